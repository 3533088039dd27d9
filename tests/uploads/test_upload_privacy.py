import time
from dataclasses import replace
from datetime import UTC, datetime

from muniment import Muniment
from muniment.kg import private_records, uploads
from muniment.kg.access import STRANGER, Level, Thing, grants, subjects
from muniment.kg.journal.database import Journal
from muniment.kg.uploads import files, personal, stored
from support.administering import site_at
from support.media_files import picture
from support.uploading import upload


def places_showing(site, word):
    library = Muniment(site.settings.data, base_url=site.settings.base_url)
    harvest = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
    found = site.ask(None, "GET", f"/search?q={word}", headers={"Accept": "application/json"})
    places = {
        "sparql": site.select(f'SELECT * {{ ?s ?p ?o FILTER CONTAINS(STR(?o), "{word}") }}'),
        "search": found.json()["total"],
        "oai": word in site.ask(None, "GET", "/oai", params=harvest).text,
        "dump": word in "".join(library.export()),
    }
    return {name for name, shows in places.items() if shows}


EVERYWHERE = {"sparql", "search", "oai", "dump"}


def test_it_shows_only_while_it_is_public(site, author):
    added = upload(site.client, author, title="Quince", creator="Quince, Ada (1900-1980)")
    record = f"/item/uploads/{added['id']}"
    assert not places_showing(site, "Quince")
    site.ask(None, "GET", record, 404)
    for _ in range(2):
        site.ask(author, "PATCH", added["url"], json={"public": True})
        assert places_showing(site, "Quince") == EVERYWHERE
        assert site.ask(None, "GET", added["thumbnail_url"]).content.startswith(b"\xff\xd8")
        site.ask(author, "PATCH", added["url"], json={"public": False})
        assert not places_showing(site, "Quince")
    library = Muniment(site.settings.data, base_url=site.settings.base_url)
    assert library.harvest("uploads", full=True).complete
    assert not places_showing(site, "Quince")
    site.ask(None, "GET", record, 410)
    for url in ("url", "content_url", "thumbnail_url"):
        site.ask(None, "GET", added[url], 404)


def test_a_private_one_has_a_record_for_its_readers_alone(site, author):
    said = {"title": "Walnut", "creator": "Walnut, Ada (1900-1980)", "date": "c. 1921"}
    added, reader = upload(site.client, author, **said), site.newcomer()
    record, turtle = added["record"], {"Accept": "text/turtle"}
    absent = site.ask(None, "GET", record[:-32] + "0" * 32, 404).text.replace("0" * 32, added["id"])
    assert [site.ask(who, "GET", record, 404).text for who in (None, reader)] == [absent] * 2
    site.ask(author, "PUT", f"{added['url']}/grants/users/{reader.name}", json={"level": "READ"})
    site.ask(author, "PATCH", added["url"], json={"title": "Walnut <b>tree"})
    private = site.ask(reader, "GET", record, headers=turtle)
    assert private.headers["cache-control"] == "private, no-store"
    for stated in ("Walnut <b>tree", "ebucore:width", "/entity/agent/", "/entity/timespan/", "dqv"):
        assert stated in private.text
    assert site.ask(reader, "GET", record + ".jsonld").json()["@id"] == record
    page = site.ask(reader, "GET", record + ".html").text
    assert "Private record" in page and "Tier " in page and "<b>tree" not in page
    assert not places_showing(site, "Walnut")
    with Journal(site.settings.data) as journal:
        assert not journal.value("SELECT 1 FROM changes WHERE iri GLOB ?", f"*{added['id']}")
        assert not journal.value("SELECT 1 FROM parts WHERE quads GLOB '*Walnut*'")

    site.ask(author, "PATCH", added["url"], json={"public": True})
    assert site.ask(None, "GET", record, headers=turtle).text == private.text
    site.ask(author, "PATCH", added["url"], json={"public": False})
    assert site.ask(reader, "GET", record, headers=turtle).text == private.text
    site.ask(None, "GET", record, 410)
    site.ask(author, "DELETE", added["url"], 204)
    site.ask(site.admin, "GET", record, 410)


def test_a_private_records_page_has_its_findings(site, author):
    page = site.ask(author, "GET", upload(site.client, author, b"A note.")["record"] + ".html").text
    assert "Not valid for Europeana" in page and "dc:language" in page


def test_a_change_is_published_and_a_deletion_withdraws(site, author):
    added = upload(site.client, author, b"A note.", title="Medlar", public=True)
    site.ask(author, "PATCH", added["url"], json={"title": "Damson <b>"})
    assert (places_showing(site, "Medlar"), places_showing(site, "Damson")) == (set(), EVERYWHERE)
    site.ask(author, "DELETE", added["url"], 204)
    assert not places_showing(site, "Damson")


def test_access_to_the_media_ends_with_the_grant(site, author):
    added, reader = upload(site.client, author), site.newcomer()
    ends = int(time.time()) + 4
    grant = {"level": "WRITE", "ends": datetime.fromtimestamp(ends, UTC).isoformat()}
    site.ask(author, "PUT", f"{added['url']}/grants/users/{reader.name}", json=grant)
    urls = [added[name] for name in ("url", "content_url", "thumbnail_url")]
    for url in urls:
        site.ask(reader, "GET", url)
    site.ask(reader, "PATCH", added["url"], json={"title": "Retitled"})
    site.ask(reader, "PATCH", added["url"], 403, json={"public": True})
    time.sleep(max(ends - time.time(), 0))
    for url in urls:
        site.ask(reader, "GET", url, 404)


def test_a_loan_opens_it_to_those_with_a_grant_and_cannot_be_passed_on(site, author):
    id = upload(site.client, author, b"A note.")["id"]
    reader, friend = site.newcomer(), site.newcomer()
    shows = {
        "own": Thing("show", "own", author.actor.id, Level.READ),
        "copy": Thing("show", "copy", reader.actor.id),
    }
    subjects.register("show", lambda journal, name: subjects.Titled(shows[name], name, "/"))
    with Journal(site.settings.data) as journal:

        def readers():
            actors = {"reader": reader.actor, "friend": friend.actor, "stranger": STRANGER}
            return [who for who, actor in actors.items() if uploads.readable(journal, actor, id)]

        uploads.lend(journal, author.actor, shows["own"], [id])
        assert readers() == []
        grants.give(journal, shows["own"], reader.actor.holder, Level.READ)
        grants.give(journal, shows["copy"], friend.actor.holder, Level.READ)
        uploads.lend(journal, reader.actor, shows["copy"], [id])
        assert readers() == ["reader"]
        uploads.lend(journal, author.actor, shows["own"], [])
        assert readers() == []


def test_a_users_uploads_are_exported_and_erased(site, author):
    added = upload(site.client, author, picture(20, 20, "teal"), title="Sloe", public=True)
    upload(site.client, author, b"A private note.")
    with Journal(site.settings.data) as journal:
        exported = personal.export_of(journal, author.actor, site.settings.base_url)["uploads"]
        assert [each["title"] for each in exported] == ["Harbour at dusk", "Sloe"]
        thumbnail = uploads.find(journal, added["id"]).thumbnail
        for _ in range(2):
            personal.erase(journal, author.actor)
        assert not any(private_records.find(journal, f"/item/uploads/{e['id']}") for e in exported)
    library = Muniment(site.settings.data, base_url=site.settings.base_url)
    assert library.harvest("uploads").complete
    assert not places_showing(site, "Sloe")
    assert library.check() == []
    for digest in (thumbnail, *(each["sha256"] for each in exported)):
        assert not files.path_of(site.settings.data, digest).exists()


def test_a_restored_copy_at_another_address_mends_its_records(tmp_path):
    with site_at(tmp_path / "first") as first:
        kept = upload(first.client, first.admin, b"Kept.", public=True)
        hidden = upload(first.client, first.admin, b"Hidden.", title="Rowan", public=True)
        private = upload(first.client, first.admin, b"Private.")
        # As if the server had died between the change and the withdrawal.
        with Journal(first.settings.data) as journal:
            stored.update(journal, replace(uploads.find(journal, hidden["id"]), public=False))
        Muniment(first.settings.data).backup(tmp_path / "backup")
        Muniment(tmp_path / "second").restore(tmp_path / "backup")
        with site_at(tmp_path / "second") as second:
            (found,) = second.select("SELECT ?file { ?a edm:isShownBy ?file }")
            assert found["file"] == f"{second.settings.base_url}/api/uploads/{kept['id']}/content"
            assert second.ask(None, "GET", found["file"]).content == b"Kept."
            assert not places_showing(second, "Rowan")
            for id in (private["id"], hidden["id"]):
                record = second.ask(second.admin, "GET", f"/item/uploads/{id}.nt").text
                assert f"<{second.settings.base_url}/api/uploads/{id}/content>" in record


def test_a_private_upload_is_accepted_once_even_if_its_record_cannot_be_made(tmp_path):
    with site_at(tmp_path) as site:
        author = site.newcomer()
        (tmp_path / "datasets").mkdir(exist_ok=True)
        (tmp_path / "datasets" / "uploads.toml").write_text("not = [toml")
        added = upload(site.client, author)
        assert site.ask(author, "GET", added["content_url"]).content
