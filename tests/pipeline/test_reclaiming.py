"""Superseded versions go, and nobody who reads the journal is the worse for it."""

import shutil
from dataclasses import replace

import httpx
import pytest

from muniment import Muniment
from muniment.kg import reclaiming
from muniment.kg.dumps.writing import dump
from muniment.kg.journal import datasets, ledger
from muniment.kg.journal.database import Journal
from muniment.kg.store.follower import catch_up
from support.accounts import make_user
from support.processes import wait_for
from support.serving import serving
from support.works import BASE, fill, in_journal, numbered, rdf, stored, titles, work

SUPERSEDED = "SELECT count(*) FROM changes WHERE seq IN (SELECT previous FROM changes)"
OF_RECORDS = f"{SUPERSEDED} AND iri GLOB '/item/*'"
CC_BY = "http://creativecommons.org/licenses/by/4.0/"


def edition(year, ids="ab"):
    """Each has other titles, and another period for its entity."""
    dated = f"<dcterms:created>{year}</dcterms:created>"
    return {f"{id}.xml": rdf(work(id, f"State{year}", more=dated)) for id in ids}


def rows(data):
    with Journal(data) as journal:
        tables = journal.db.execute("SELECT name FROM sqlite_schema WHERE type = 'table'")
        return {name: journal.value(f"SELECT count(*) FROM {name}") for (name,) in tables}


def test_a_journal_that_is_updated_over_and_over_stays_level(deliver, data, monkeypatch):
    monkeypatch.setattr(ledger, "_KEPT_RUNS", 2)
    sizes = []
    for turn in range(8):
        deliver(edition(1700 + turn % 3, numbered(40)) | {"bad.xml": b"<broken %d" % turn})
        sizes.append((rows(data), in_journal(data, "PRAGMA page_count")))
    assert sizes[-1][0] == sizes[3][0]
    assert sizes[-1][0]["changes"] == sizes[-1][0]["sources"] == 41
    assert sizes[-1][1] <= sizes[3][1] + 2


def test_an_index_that_was_switched_off_is_made_again(deliver, muniment, data, tmp_path):
    deliver(edition(1700))
    # The index's last change is not replaced, so only the reclaimed ones tell that it is behind.
    deliver({"z.xml": rdf(work("z"))}, "other")
    Muniment(data, search_index=False).ingest(fill(tmp_path / "art", edition(1800)), "art")
    assert in_journal(data, SUPERSEDED) == 0
    assert muniment.check() == []
    assert [muniment.search(f"State{year}")["total"] for year in (1700, 1800)] == [0, 2]


def test_a_graph_from_before_is_made_again(deliver, muniment, data, tmp_path):
    deliver(edition(1700))
    shutil.copytree(data / "graph", tmp_path / "graph")
    deliver(edition(1800))
    shutil.rmtree(data / "graph")
    shutil.move(tmp_path / "graph", data)
    assert muniment.check() == []
    assert titles(data) == ["State1800"] * 2


def test_nothing_goes_until_graph_and_index_have_passed_it(deliver, muniment, settings, data):
    deliver(edition(1700))
    with Journal(data) as journal:  # as by a run that was killed straight afterwards
        datasets.withdraw(journal, "art", ["a"])
    reclaiming.at_once(settings)
    assert in_journal(data, SUPERSEDED) == 1
    catch_up(replace(settings, search_index=False), wait=False)
    reclaiming.at_once(settings)
    assert in_journal(data, SUPERSEDED) == 1
    assert muniment.check() == []
    assert in_journal(data, SUPERSEDED) == 0


def test_a_dump_under_way_keeps_its_view(deliver, settings, data):
    deliver(edition(1700, numbered(20)))
    whole = b"".join(dump(settings, None, "nquads"))
    pieces = dump(settings, None, "nquads")
    first = next(pieces)
    deliver(edition(1800, numbered(20)))
    assert in_journal(data, SUPERSEDED) == 0
    assert first != whole == first + b"".join(pieces)


def test_a_server_reclaims_and_goes_on_answering(deliver, muniment, settings, data, monkeypatch):
    monkeypatch.setattr(reclaiming, "GRACE_SECONDS", 0.5)
    deliver(edition(1700))
    subjects = {quad.subject.value for quad in stored(data)}
    [period] = (iri for iri in subjects if "/entity/" in iri and "1700" in iri)
    author = make_user(settings, "author")
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, headers=author.headers, timeout=120) as web,
    ):
        listing = "/oai?verb=ListRecords&metadataPrefix=oai_dc"
        assert web.get(listing).text.count("State1700") == 2
        note = {"type": "Annotation", "bodyValue": "First", "target": f"{BASE}/item/art/a"}
        posted = web.post("/annotations/", json=note | {"motivation": "tagging"})
        address = posted.headers["location"].removeprefix(BASE)
        web.put(address, json=posted.json() | {"bodyValue": "Second"}).raise_for_status()
        deliver(edition(1750))
        deliver(edition(1800, "a"))
        wait_for(lambda: not in_journal(data, OF_RECORDS) and not rows(data)["released_parts"])

        assert in_journal(data, SUPERSEDED) == 1
        assert rows(data)["annotation_versions"] == 2
        assert muniment.search("Second")["total"] == 1
        assert not in_journal(data, "SELECT 1 FROM parts WHERE NOT uses")
        gone = ("/item/art/b", period.removeprefix(BASE))
        assert [web.get(path).status_code for path in gone] == [410, 410]
        assert web.get("/entity/timespan/none").status_code == 404
        listed = web.get(listing).text
        assert (listed.count("State1800"), listed.count('status="deleted"')) == (1, 1)
        deliver(edition(1700))
        assert [web.get(path).status_code for path in gone] == [200, 200]
    assert muniment.check() == []


@pytest.mark.parametrize("last_rights", [None, CC_BY])
def test_a_small_update_does_not_read_the_whole_dataset(deliver, monkeypatch, last_rights):
    """Counted in steps of SQLite's machine, which do not depend on how busy ours is."""
    steps, prepare = [], Journal._prepare

    def counting(journal):
        prepare(journal)
        with_writes = []
        journal.db.set_trace_callback(lambda sql: "INTO runs" in sql and with_writes.append(1))
        journal.db.set_progress_handler(lambda: steps.extend(with_writes), 10)

    monkeypatch.setattr(Journal, "_prepare", counting)
    costs, options = [], {"keep_missing": True, "linking": False}
    for name, size in (("small", 5), ("large", 300)):
        last = work("z", rights=last_rights) if last_rights else work("z")
        whole = rdf(*map(work, numbered(size)), last)
        deliver({"all.xml": whole}, name, **options)
        steps.clear()
        assert deliver({"one.xml": rdf(work("w1", "New"))}, name, **options).updated == 1
        costs.append(len(steps))
    assert 0 < costs[1] < 1.2 * costs[0]
