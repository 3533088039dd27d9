"""Pages that are written before they are asked for, whichever server process is asked."""

import marshal
from dataclasses import replace

import pytest

from muniment.api.oai import ahead, lists, spool
from muniment.kg.journal import changes, superseded
from muniment.kg.journal.database import Journal
from support.oai_client import providing
from support.processes import wait_for
from support.works import numbered, work

IDS = numbered(8)


@pytest.fixture
def paged(settings, publish, monkeypatch):
    monkeypatch.setattr(ahead, "FEWEST_RECORDS", 3)
    publish(*(work(id, id) for id in IDS))
    return replace(settings, oai_page_size=2)


def prepared(settings):
    """The files of the three pages after the first, once they are written."""

    def files():
        found = sorted((settings.data / "tmp" / "oai").iterdir())
        return len(found) == 3 and all(file.stat().st_size for file in found) and found

    wait_for(files)
    return files()


def rest(first, *servers):
    """The titles from the second page on. The servers take turns."""
    page, titles = first, []
    while page.token:
        page = servers[0].ask("ListRecords", resumptionToken=page.token)
        servers = (*servers[1:], servers[0])
        titles += [record.title for record in page.records]
    return titles


def test_any_process_gives_prepared_pages_but_nothing_stale(paged, publish):
    with providing(paged) as one, providing(paged) as other:
        first = one.ask("ListRecords", metadataPrefix="oai_dc")
        for file in prepared(paged):
            # Marked, to tell them from records that a request writes.
            bodies = marshal.loads(file.read_bytes()).items()
            file.write_bytes(
                marshal.dumps({k: v.replace(b"title>w", b"title>W") for k, v in bodies})
            )
        publish(*(work(id, "new" if id == "w3" else id) for id in IDS if id != "w4"))
        assert rest(first, other, one) == ["W2", "new", None, "W5", "W6", "W7"]
        assert rest(first, one, other) == ["w2", "new", None, "w5", "w6", "w7"]
    assert not any((paged.data / "tmp" / "oai").iterdir())


def test_a_page_that_is_cut_short_or_lost_is_written_again(paged):
    with providing(paged) as oai:
        first = oai.ask("ListRecords", metadataPrefix="edm")
        cut, lost, _ = prepared(paged)
        cut.write_bytes(cut.read_bytes()[:100])
        lost.unlink()
        assert rest(first, oai) == IDS[2:]


def test_lists_need_no_room_for_pages_and_take_little(paged, monkeypatch):
    monkeypatch.setattr(spool, "MOST_FILES", 4)
    folder = paged.data / "tmp" / "oai"
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("in the way")
    with providing(paged) as oai:
        assert list(oai.records()) == IDS
        folder.unlink()
        for _ in range(3):
            oai.ask("ListRecords", metadataPrefix="ese")
        assert len(list(folder.iterdir())) == 4


def test_a_version_that_is_reclaimed_once_listed_gives_way_to_the_next(
    settings, publish, monkeypatch
):
    publish(work("a", "Dawn"))
    listed = lists.page

    def overtaken(*arguments):
        monkeypatch.setattr(lists, "page", listed)
        page = listed(*arguments)
        publish(work("a", "Dusk"))
        with Journal(settings.data) as journal:
            superseded.delete_some(journal, changes.head(journal))
        return page

    monkeypatch.setattr(lists, "page", overtaken)
    with providing(settings) as oai:
        assert oai.records()["a"].title == "Dusk"
