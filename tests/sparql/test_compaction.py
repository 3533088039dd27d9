from contextlib import closing, contextmanager

import pytest
from pyoxigraph import Store

from muniment import Muniment
from muniment.kg import priority
from muniment.kg.journal.database import Journal
from muniment.kg.store import compaction
from muniment.kg.store.follower import graph_writer
from muniment.kg.store.snapshots import GraphFolder
from support.records import edm


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(priority, "LOWEST", 0)
    monkeypatch.setattr(compaction, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(compaction, "_FEWEST_CHANGES", 1)


@contextmanager
def tending(settings, tmp_path):
    (tmp_path / "record.xml").write_text(edm(), "utf-8")
    Muniment(settings.data).ingest(tmp_path / "record.xml", "museum")
    with (
        Journal(settings.data) as journal,
        graph_writer(settings, journal) as writer,
        closing(compaction.Compaction(settings)) as compactor,
    ):
        yield writer, lambda: compactor.tend(writer)


def published(folder):
    with folder.lease() as lease:
        return set(Store.read_only(str(lease.path))), len(list(lease.path.glob("*.sst")))


def test_a_write_during_compaction_is_kept(settings, tmp_path, hasty, eventually):
    folder = GraphFolder(settings.data)
    with tending(settings, tmp_path) as (writer, tend):
        tend(), tend()
        eventually(lambda: any(folder.path.glob("compacting/*/compacted")))
        writer.store.update("INSERT DATA { GRAPH <urn:g> { <urn:late> a <urn:Thing> } }")
        writer.publish()
        quads, files = published(folder)
        eventually(lambda: tend() or (folder.store / "compacted").exists())
    assert published(folder)[0] == quads
    assert published(folder)[1] < files
    assert not compaction.is_due(folder, folder.state())
    assert not compaction.is_under_way(folder)


def test_closing_ends_the_worker_and_leaves_nothing(settings, tmp_path, hasty, workers, eventually):
    folder = GraphFolder(settings.data)
    with tending(settings, tmp_path) as (_, tend):
        tend(), tend()
        eventually(lambda: compaction.is_under_way(folder))
    assert not workers()
    assert not compaction.is_under_way(folder)


def test_a_server_compacts_both_its_stores_and_goes_on(open_site, hasty, monkeypatch, eventually):
    monkeypatch.setattr(compaction, "_FEWEST_CHANGES", 10**6)
    with open_site() as site:
        folder = GraphFolder(site.settings.data)
        site.put("urn:g", "<urn:a> a <urn:Thing> .").raise_for_status()
        assert site.ask("ASK { GRAPH <urn:g> { <urn:a> a <urn:Thing> } }")
        monkeypatch.setattr(compaction, "_FEWEST_CHANGES", 1)
        eventually((folder.store / "compacted").exists)
        monkeypatch.setattr(compaction, "_FEWEST_CHANGES", 10**6)
        site.put("urn:g", "<urn:b> a <urn:Thing> .", method="POST").raise_for_status()
        assert site.ask("ASK { GRAPH <urn:g> { <urn:a> a ?kind . <urn:b> a ?kind } }")
        assert site.ask("ASK { ?work dc:title ?title FILTER NOT EXISTS { ?s a <urn:Thing> } }")
        assert site.muniment.check() == []


def test_a_snapshot_that_a_reader_held_goes_with_no_further_write(
    settings, tmp_path, hasty, eventually
):
    folder = GraphFolder(settings.data)
    with tending(settings, tmp_path) as (_, tend):
        with folder.lease() as lease:
            eventually(lambda: tend() or (folder.store / "compacted").exists())
            assert lease.path.exists()
        eventually(lambda: tend() or not lease.path.exists())
    assert [path.name for path in folder.snapshots.iterdir()] == [folder.state().snapshot]
