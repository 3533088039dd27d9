"""How far `probe` goes, and what it says of streams, catalogues and databases."""

import sqlite3
from contextlib import closing

import pytest

from muniment.ingest.http import transport
from support.web_server import Answer, WebServer
from support.web_site import WebSite, collection, page, sitemap


@pytest.fixture
def site():
    with WebSite() as site:
        yield site


def test_site_without_records_costs_a_bounded_number_of_requests(muniment, site):
    paths = [f"/p/{number}" for number in range(600)]
    for path in paths:
        site[path] = page()
    site["/sitemap.xml"] = sitemap(*paths)
    found = muniment.probe(f"{site.origin}/sitemap.xml")
    assert len(site.asked("/p/")) < 150
    assert "no sample" in found["notices"][-1] and not found["command"]


def test_member_is_fetched_no_more_than_its_survey_and_sample_need(muniment, site):
    site["/top.json"], site["/part"] = collection("/part"), collection("/m/a")
    site.add_manifests("a")
    assert muniment.probe(f"{site.origin}/top.json")["members"][0]["sample"]["records"] == 1
    # Once more for the inventory's own sample, and never as an OAI-PMH or SRU server.
    assert sum(asked.path == "/part" for asked in site.requests) == 3


def test_members_host_is_not_trusted_as_the_inventorys_is(muniment, site, monkeypatch):
    """The member's name passes for public at first, and is then seen to be this machine."""
    real = transport.public_addresses
    monkeypatch.setattr(
        transport,
        "public_addresses",
        lambda host: ["127.0.0.1"] if site.log.count(("/p", 200)) < 2 else real(host),
    )
    member = {"id": site.origin.replace("127.0.0.1", "localhost") + "/p", "type": "Collection"}
    site["/top.json"], site["/p"] = {"type": "Collection", "items": [member]}, collection()
    (found,) = muniment.probe(f"{site.origin}/top.json")["members"]
    assert "private address" in found["error"] and site.log.count(("/p", 200)) == 2


def test_stream_counts_each_living_manifest_once(muniment, site):
    site.add_manifests("a", "b")
    history = [("Create", "a"), ("Create", "b"), ("Create", "c"), ("Update", "a"), ("Delete", "c")]
    activities = [{"type": t, "object": {"id": f"~/m/{n}", "type": "Manifest"}} for t, n in history]
    site["/page"] = {"type": "OrderedCollectionPage", "orderedItems": activities}
    site["/all.json"] = {
        "@context": "http://iiif.io/api/discovery/1/context.json",
        "type": "OrderedCollection",
        "last": {"id": "~/page"},
    }
    found = muniment.probe(f"{site.origin}/all.json")
    assert (found["protocol"], found["size"]) == ("IIIF Change Discovery", 2)
    assert sorted(site.asked("/m/")) == ["/m/a", "/m/b"]


def test_catalogue_is_sampled_from_its_first_pages(muniment):
    def respond(asked):
        start, namespace = int(asked.params.get("startRecord", 0)), "http://www.loc.gov/zing/srw/"
        if not start:
            return Answer(f'<explainResponse xmlns="{namespace}"/>'.encode())
        records = "".join(
            '<record><recordData><mods xmlns="http://www.loc.gov/mods/v3"><titleInfo>'
            f"<title>Map {number}</title></titleInfo></mods></recordData></record>"
            for number in range(start, start + 5)
        )
        return Answer(
            f'<searchRetrieveResponse xmlns="{namespace}"><numberOfRecords>900</numberOfRecords>'
            f"<records>{records}</records></searchRetrieveResponse>".encode()
        )

    with WebServer(respond) as server:
        found = muniment.probe(f"{server.origin}/catalogue", query="maps", sample=7)
        assert len(server.requests) < 10
    assert (found["protocol"], found["size"], found["sample"]["records"]) == ("SRU", 900, 7)
    assert "--query maps" in found["command"]


def test_database_table_is_sampled(muniment, tmp_path):
    pytest.importorskip("sqlalchemy")
    with closing(sqlite3.connect(tmp_path / "a.db")) as database, database:
        database.execute("CREATE TABLE works (id, title)")
        database.executemany("INSERT INTO works VALUES (?, 'Map')", [(n,) for n in range(1, 31)])
    found = muniment.probe(f"sqlite:///{tmp_path}/a.db", table="works", sample=4)
    assert (found["protocol"], found["sample"]["structured"]) == ("SQL database", 4)
    assert "--table works" in found["command"]
