import shutil

import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store

from muniment import Muniment, MunimentError
from muniment.kg.store.snapshots import GraphFolder
from support.works import BASE, files, in_journal, place, rdf, stored, timeless, titles, work

TITLE = "http://purl.org/dc/elements/1.1/title"


@pytest.fixture
def graph(deliver, data):
    deliver(files("a") | {"b.xml": rdf(work("b", **place()))})
    return timeless(data)


def test_check_says_when_it_finds_no_installation(cli):
    assert "no journal" in cli.run("check").stderr
    assert "no journal" not in cli.run("check").stderr


def test_check_fails_on_a_damaged_graph_and_rebuild_heals_it(cli, graph, data):
    store = Store(data / "graph/store")
    store.remove(stored(data, TITLE)[0])
    store.add(Quad(NamedNode("urn:stray"), NamedNode(TITLE), Literal("Stray")))
    del store
    told = cli.run("check", expect=1).stdout
    assert "lacks 1 quads" in told and "has 1 quads" in told and "muniment rebuild" in told
    cli.run("rebuild")
    cli.run("check")
    assert timeless(data) == graph


@pytest.mark.parametrize(
    ("sql", "problem"),
    [
        ("UPDATE shared SET uses = 2", "counts of shared statements"),
        ("DELETE FROM sources", "2 records lack"),
        ("UPDATE changes SET quads = x'00' WHERE seq = 1", "cannot be read"),
    ],
)
def test_check_finds_damage_to_the_journal(muniment, graph, data, sql, problem):
    in_journal(data, sql)
    assert problem in muniment.check()[0]


@pytest.mark.parametrize("lost", ["graph", "graph/store", "graph/snapshots"])
def test_lost_graph_is_made_again_unasked(muniment, graph, data, lost):
    shutil.rmtree(data / lost)
    assert muniment.check() == []
    assert timeless(data) == graph


def test_rebuild_heals_corrupt_store_files(muniment, graph, data):
    for path in (data / "graph/store").glob("*.sst"):
        path.write_bytes(bytes(path.stat().st_size))
    muniment.rebuild()
    assert timeless(data) == graph


def test_graph_of_another_journal_is_not_trusted(deliver, graph, data):
    for path in data.glob("journal.*"):
        path.unlink()
    deliver(files("v", "w", "x", "y", "z"))
    assert titles(data) == [f"Work {id}" for id in "vwxyz"]


def test_snapshot_is_kept_while_it_is_read_and_no_longer(deliver, graph, data):
    folder = GraphFolder(data)
    (folder.snapshots / ".DS_Store").touch()
    with folder.lease() as lease:
        deliver(files("a"))
        assert len(Store.read_only(str(lease.path))) > len(stored(data))
    deliver(files("a", "c"))
    assert sum(path.is_dir() for path in folder.snapshots.iterdir()) == 1


def test_new_base_url_moves_every_iri_and_changes_no_record(graph, data):
    base = "https://data.example.org/heritage"
    changes = in_journal(data, "SELECT count(*) FROM changes")
    assert Muniment(data, base_url=base).harvest("art").unchanged == 2
    assert timeless(data) == {quad.replace(BASE, base) for quad in graph}
    assert in_journal(data, "SELECT count(*) FROM changes") == changes


def test_newer_journal_is_refused_untouched(muniment, cli, graph, data, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in data.rglob("*") if path.is_file()}

    in_journal(data, "PRAGMA user_version = 99")
    before = contents()
    (people := tmp_path / "people.jsonl").write_text('{"qid": "Q1", "labels": {"en": "A B"}}')
    assert "format 99" in cli.run("peer", "join", "museums", expect=1).stderr
    for call in (
        *(muniment.status, muniment.rebuild, muniment.check),
        lambda: muniment.ingest(tmp_path / "art", "art", title="New"),
        lambda: muniment.remove("art"),
        lambda: muniment.query("ASK {}"),
        lambda: muniment.load_authorities(people),
    ):
        with pytest.raises(MunimentError, match=r"format 99.*Upgrade"):
            call()
    assert contents() == before
