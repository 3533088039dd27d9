"""One Muniment reads another by sitemap, by collection and by stream."""

import logging
from contextlib import contextmanager

import httpx
import pytest
from lxml import etree
from protego import Protego

from muniment import Muniment
from muniment.api.presentation import listings
from muniment.kg import iris, quads
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.records import PICTURE, described, link, rdf, text
from support.serving import serving

WAYS = {"sitemap": "/", "collection": "/iiif/collection", "stream": "/iiif/activity"}


def work(id, note="", *, media=True):
    said = text("dc:identifier", id) + text("dc:creator", "Dürer, Albrecht (1471-1528)")
    return described(
        said + (text("dc:description", note, "en") if note else ""),
        link("edm:hasView", f"https://museum.example/{id}.pdf") if media else "",
        "" if media else "edm:isShownBy",
        id,
    )


FIRST = [*map(work, "abcde"), work("f", media=False), work("g", media=False)]
# b changes, c loses its media, d and g go, f gets media, h is new.
SECOND = [work("a"), work("b", "Cleaned"), work("c", media=False), *map(work, "efh")]


class Upstream:
    def __init__(self, folder, web):
        self.data, self.web, self._file = folder / "upstream", web, folder / "works.xml"
        self.muniment = Muniment(self.data, base_url=str(web.base_url))

    def publish(self, works):
        self._file.write_text(rdf(*works))
        self.muniment.ingest(self._file, "art", allow_deletions=True)

    def activities(self):
        found, page = [], self.web.get("/iiif/activity").json()["first"]
        while page:
            whole = self.web.get(page["id"]).json()
            found, page = found + whole["orderedItems"], whole.get("next")
        assert [one["endTime"] for one in found] == sorted(one["endTime"] for one in found)
        return [(one["type"], one["object"]["id"].split("/")[-2]) for one in found]


@pytest.fixture
def upstream(tmp_path, monkeypatch):
    monkeypatch.setattr(listings, "PAGE_SIZE", 3)
    with serving(Settings(data=tmp_path / "upstream")) as url, httpx.Client(base_url=url) as web:
        yield Upstream(tmp_path, web)


@contextmanager
def requests_for_records(caplog):
    """The status of each, from the server's log."""
    found = []
    caplog.clear()
    with caplog.at_level(logging.INFO, "uvicorn.access"):
        yield found
    logged = [entry.args for entry in caplog.records if entry.name == "uvicorn.access"]
    assert logged
    found += [(path, status) for _, _, path, _, status in logged if "/item/" in path]


def statements(data, dataset, *, with_media_only=False):
    """By identifier, what the provider said of each record."""
    found = {}
    with Journal(data) as journal:
        for record in records.published(journal, dataset):
            nodes = quads.to_nodes(record.lines, "")
            said = {
                # With the kind of graph, which tells the provider's words from our own.
                line.replace(iris.item(dataset, record.id), "").replace(f"/{dataset}>", ">")
                for line in record.lines
                if "sameAs" not in line and "</entity/" not in line and "</link/" not in line
            }
            if not with_media_only or any(PICTURE in line for line in said):
                found[nodes[0].texts("dc:identifier")[0]] = said
    return found


@pytest.mark.parametrize("way", WAYS)
def test_the_same_records_then_updates_and_deletions(way, upstream, muniment, settings, caplog):
    def expected():
        return statements(upstream.data, "art", with_media_only=way != "sitemap")

    def harvest():
        return muniment.ingest(f"{upstream.web.base_url}{WAYS[way]}", "copy", allow_deletions=True)

    upstream.publish(FIRST)
    assert harvest().created == (7 if way == "sitemap" else 5)
    assert statements(settings.data, "copy") == expected()

    with requests_for_records(caplog) as asked:
        again = harvest()
    assert (again.complete, again.created, again.updated, again.deleted) == (True, 0, 0, 0)
    # A collection has no dates, so it is the server that must say that nothing changed.
    assert [status for _, status in asked] == ([304] * 10 if way == "collection" else [])

    upstream.publish(SECOND)
    with requests_for_records(caplog) as asked:
        later = harvest()
    assert (later.complete, later.failed, later.deleted) == (True, 0, 2)
    assert statements(settings.data, "copy") == expected()
    fetched = {path.split("/art/")[1][0] for path, status in asked if status != 304}
    assert fetched == set("bcfh" if way == "sitemap" else "bfh")


def test_the_stream_tells_the_history_of_manifests(upstream):
    assert upstream.activities() == []
    upstream.publish(FIRST)
    created = upstream.activities()
    assert created == [("Create", id) for id in "abcde"]
    full_page = upstream.web.get("/iiif/activity/1").content
    upstream.publish(SECOND)
    with Journal(upstream.data) as journal:  # as if old versions had been reclaimed
        journal.db.execute(
            "DELETE FROM changes WHERE iri GLOB '/item/*' AND seq IN (SELECT previous FROM changes)"
        )
    assert upstream.activities()[5:] == [
        *(("Update", "b"), ("Delete", "c"), ("Create", "f"), ("Create", "h"), ("Delete", "d"))
    ]
    assert upstream.web.get("/iiif/activity/1").content == full_page
    statuses = [upstream.web.get(f"/iiif/item/art/{id}/manifest").status_code for id in "bcdg"]
    assert statuses == [200, 410, 410, 410]


def test_the_stream_keeps_only_the_last_update(upstream):
    for state in range(5):
        upstream.publish([work("a", f"State {state}"), work("b", f"State {state}"), work("c")])
        told = upstream.activities()
    assert told == [*(("Create", id) for id in "abc"), ("Update", "a"), ("Update", "b")]
    assert upstream.web.get("/iiif/activity").json()["totalItems"] == len(told)
    emptied, following = (upstream.web.get(f"/iiif/activity/{n}").json() for n in (2, 4))
    assert emptied["orderedItems"] == []
    assert emptied["next"]["id"] == following["id"]
    assert following["prev"]["id"].endswith("/activity/1")


def test_sitemap_pages_keep_their_records(upstream):
    def pages():
        index = etree.fromstring(upstream.web.get("/sitemap.xml").content)
        found = [
            etree.fromstring(upstream.web.get(loc.text).content) for loc in index.iter("{*}loc")
        ]
        return ["".join(loc.text[-1] for loc in page.iter("{*}loc")) for page in found]

    upstream.publish(FIRST)
    assert pages() == ["abc", "def", "g"]
    upstream.publish(SECOND)
    assert pages() == ["abc", "ef", "h"]
    robots = Protego.parse(upstream.web.get("/robots.txt").text)
    assert list(robots.sitemaps) == [f"{upstream.web.base_url}/sitemap.xml"]
    assert not robots.can_fetch(f"{upstream.web.base_url}/sparql?query=x", "any")
    upstream.muniment.remove("art")
    assert pages() == []
    assert upstream.web.get("/iiif/collection").json()["items"] == []
    for path in ("/sitemap.art.1.xml", "/iiif/collection/art"):
        assert upstream.web.get(path).status_code == 410


def test_a_long_backlog_is_worked_off_over_several_requests(upstream, monkeypatch):
    monkeypatch.setattr(listings, "_BATCH", 3)
    monkeypatch.setattr("muniment.api.http.listed._PATIENCE_SECONDS", 0)
    upstream.publish(FIRST)
    assert upstream.web.get("/sitemap.xml").headers["retry-after"] == "1"
    assert any(upstream.web.get("/sitemap.xml").is_success for _ in range(10))
    assert len(upstream.activities()) == 5
