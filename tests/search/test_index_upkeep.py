"""The index follows the journal through changes, crashes and damage."""

import shutil
import time

import httpx
import pytest

from muniment import Muniment
from muniment.kg import search
from muniment.kg.errors import QueryError
from muniment.kg.search import feeds
from muniment.kg.search.folder import IndexFolder
from support.records import text
from support.serving import serving


def titled(**titles):
    return {id: text("dc:title", title) for id, title in titles.items()}


def ids(found):
    return sorted(item["id"].rpartition("/")[2] for item in found["items"])


def indexed(settings, q=""):
    """What the index has as it stands, without catching up."""
    return ids(search.records(settings, search.Search(q, limit=100)))


def test_updates_and_deletions_are_in_when_ingest_returns(muniment, settings, publish):
    vienna = {"c": text("dc:title", "Gate") + text("dcterms:spatial", "Vienna, Austria")}
    publish(muniment, titled(a="Harbour", b="Mill") | vienna)
    assert indexed(settings, "harbour OR mill") == ["a", "b"]
    assert [entity.label for entity in search.entities(settings, "vienna")] == ["Vienna"]
    publish(muniment, titled(a="Lighthouse", b="Mill"))
    assert (indexed(settings, "harbour OR gate"), indexed(settings, "lighthouse")) == ([], ["a"])
    assert search.entities(settings, "vienna") == []
    assert muniment.check() == []
    muniment.remove("works")
    assert indexed(settings) == []
    assert muniment.check() == []


@pytest.mark.parametrize("sort", ["relevance", "title"])
def test_a_cursor_survives_a_harvest(muniment, publish, sort):
    records = titled(**{f"r{n:02}": f"Print {n}" for n in range(50)})
    publish(muniment, records)
    first = muniment.search("print", sort=sort, limit=25)
    left = {id: xml for id, xml in records.items() if id not in ids(first)}
    publish(muniment, left)
    assert ids(muniment.search("print", sort=sort, limit=50, cursor=first["next"])) == sorted(left)


def test_a_crash_between_commit_and_state_file_heals(muniment, settings, publish, monkeypatch):
    publish(muniment, titled(a="Harbour", b="Mill"))
    publish(Muniment(settings.data, search_index=False), titled(a="Lighthouse", c="Gate"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(IndexFolder, "announce", interrupted)
        muniment.search()
    assert ids(muniment.search()) == ["a", "c"]
    assert muniment.check() == []


def test_a_crash_after_the_commits_for_long_records_heals(muniment, settings, publish, monkeypatch):
    monkeypatch.setattr(feeds, "_CHARACTERS_A_COMMIT", 0)
    publish(muniment, titled(a="Harbour", b="Mill"))
    publish(Muniment(settings.data, search_index=False), titled(a="Gate " * 9000, b="Gate"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(IndexFolder, "announce", interrupted)
        muniment.search()
    assert ids(muniment.search("gate")) == ["a", "b"]
    assert muniment.check() == []


def interrupted(*_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("pattern", ["state.json", "*/meta.json", "*/*.term", "*/*.fast"])
@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_text("x")])
def test_a_lost_or_cut_file_is_made_again(muniment, settings, publish, pattern, harm):
    publish(muniment, titled(a="Harbour"), linking=False)
    copy = shutil.copytree(settings.data, settings.data.with_name("copy"))
    harm(next((copy / "search" / "records").glob(pattern)))
    assert ids(Muniment(copy).search("harbour")) == ["a"]


def test_check_sees_damage_and_rebuild_mends_it(muniment, settings, publish):
    publish(muniment, titled(a="Harbour"))
    positions = next((settings.data / "search" / "records").glob("*/*.pos"))
    with positions.open("r+b") as file:
        file.write(b"\xff\xff")
    assert "search index is damaged" in muniment.check()[0]
    muniment.rebuild()
    assert (muniment.check(), indexed(settings, "harbour")) == ([], ["a"])


def test_check_sees_an_index_that_is_behind_its_state_file(muniment, settings, publish, tmp_path):
    publish(muniment, titled(a="Harbour"))
    [generation] = (settings.data / "search" / "records").glob("*/")
    shutil.copytree(generation, tmp_path / "old")
    publish(muniment, titled(a="Lighthouse", b="Mill"))
    shutil.rmtree(generation)
    shutil.copytree(tmp_path / "old", generation, copy_function=shutil.copy)
    lacking, extra = muniment.check()
    assert "lacks 2" in lacking
    assert "has 1 that the journal has not" in extra


def test_it_can_be_turned_off_and_on_again(muniment, settings, publish):
    without = Muniment(settings.data, search_index=False)
    publish(without, titled(a="Harbour"))
    without.rebuild()
    assert without.check() == []
    assert not (settings.data / "search").exists()
    with pytest.raises(search.TurnedOff):
        without.search("harbour")
    with pytest.raises(QueryError, match="search_index"):
        without.query('ASK { ?s <urn:muniment:matches> "harbour" }')
    assert ids(muniment.search("harbour")) == ["a"]


def test_a_server_indexes_what_another_process_wrote(settings, publish):
    with serving(settings, keep_base_url=True) as url:
        assert httpx.get(f"{url}/search").json()["total"] == 0
        publish(Muniment(settings.data, search_index=False), titled(a="Harbour"))
        deadline = time.monotonic() + 30
        while ids(httpx.get(f"{url}/search?q=harbour").json()) != ["a"]:
            assert time.monotonic() < deadline
            time.sleep(0.05)
