import threading
from contextlib import contextmanager

import pytest

from muniment import Muniment
from muniment.ingest import depositing
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.store.follower import catch_up
from muniment.kg.store.writer import GraphWriter
from support.administering import site_at
from support.uploading import upload


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with site_at(tmp_path_factory.mktemp("withdrawal"), query_timeout=5) as running:
        yield running


@pytest.fixture
def backlog(monkeypatch):
    """In its block the graph takes interactive changes only, as behind a long harvest."""
    monkeypatch.setattr(depositing, "_SECONDS_UNTIL_SHOWN", 0.1)
    clear, step = threading.Event(), GraphWriter.step
    clear.set()

    def held(writer, *, only_interactive=False):
        return step(writer, only_interactive=only_interactive or not clear.is_set())

    @contextmanager
    def block():
        clear.clear()
        try:
            yield clear
        finally:
            clear.set()

    monkeypatch.setattr(GraphWriter, "step", held)
    return block


def is_shown(site, word):
    found = site.ask(None, "GET", f"/search?q={word}&format=json").json()["total"]
    return bool(found or site.select(f'SELECT * {{ ?s dc:title "{word}" }}'))


def is_in_journal(site, word):
    with Journal(site.settings.data) as journal:
        log = [changes.unpack(row[0]) for row in journal.db.execute("SELECT quads FROM changes")]
        sent = [changes.unpack(row[0]) for row in journal.db.execute("SELECT data FROM sources")]
        return word.lower() in str([log, sent, *journal.db.iterdump()]).lower()


def published(site, author, title):
    added = upload(site.client, author, b"A note.", title=title, public=True)
    catch_up(site.settings)
    assert is_shown(site, title)
    return added


def test_making_it_private_waits_for_a_backlog(site, author, backlog):
    added = published(site, author, "Quince")
    with backlog() as clear:
        threading.Timer(1.5, clear.set).start()
        site.ask(author, "PATCH", added["url"], json={"public": False})
        assert not is_shown(site, "Quince")


def test_a_withdrawal_is_not_acknowledged_while_it_shows(site, author, backlog):
    added = published(site, author, "Medlar")
    with backlog():
        refused = site.ask(author, "PATCH", added["url"], 503, json={"public": False})
        assert "Retry-After" in refused.headers and "still show" in refused.text
        site.ask(None, "GET", added["content_url"], 404)
        site.ask(author, "DELETE", added["url"], 503)
        assert is_shown(site, "Medlar")
    site.ask(author, "DELETE", added["url"], 204)
    assert not is_shown(site, "Medlar")


@pytest.mark.parametrize("whole_account", [False, True])
def test_the_journal_keeps_nothing_of_a_deleted_one(site, author, whole_account):
    said = {"title": "Damson CafÃ©", "creator": "Damson, Ada (1900-1980)", "public": True}
    added = upload(site.client, author, b"A note.", **said)
    site.ask(author, "PATCH", added["url"], json={"description": "Damson <p>two</p>"})
    kept = published(site, site.admin, "Rowan")
    assert is_in_journal(site, "Damson")
    site.ask(author, "DELETE", "/api/me" if whole_account else added["url"], 204)
    assert not is_shown(site, "Damson") and not is_in_journal(site, "Damson")
    site.ask(None, "GET", added["record"], 410)
    site.ask(None, "GET", kept["record"])
    assert Muniment(site.settings.data, base_url=site.settings.base_url).check() == []


def test_an_account_erased_behind_a_backlog_is_wiped_later(site, author, backlog):
    published(site, author, "Bullace")
    with backlog():
        assert "is erased" in site.ask(author, "DELETE", "/api/me", 409).text
        site.ask(author, "GET", "/api/me", 401)
    site.ask(site.admin, "DELETE", published(site, site.admin, "Sloe")["url"], 204)
    assert not is_shown(site, "Bullace") and not is_in_journal(site, "Bullace")
