import gzip
import threading
from datetime import UTC, datetime

import pytest

from muniment import Muniment
from muniment.ingest.crawl import Survey, sitemaps, survey
from support.web_server import Answer
from support.web_site import SITEMAPS, edm, entry, index, manifest, page, sitemap

PLAIN = sitemap("/m/a", "/m/b")
HEAD = PLAIN[: PLAIN.index("<url>")]
FORMS = {
    "plain": PLAIN,
    "blank before the declaration": "\ufeff \n" + PLAIN,
    "https namespace": PLAIN.replace(SITEMAPS, SITEMAPS.replace("http", "https")),
    "no namespace": PLAIN.replace(f'xmlns="{SITEMAPS}"', ""),
    "bad lastmod": sitemap(entry("/m/a", "0000-00-00"), entry("/m/b", "last week")),
    "head repeated": HEAD + PLAIN,
    "two in a row": sitemap("/m/a") + sitemap("/m/b"),
    "bare ampersand": sitemap("/m/a?x=1&y=2", "/m/b"),
    "text": "\ufeff~/m/a\r\n\r\n~/m/b\r\n",
    "rss": "<rss><channel><link>~/</link><item><link>~/m/a</link></item>"
    "<item><guid>~/m/b</guid></item></channel></rss>",
    "atom": '<feed xmlns="http://www.w3.org/2005/Atom"><entry><link href="~/m/a"/></entry>'
    '<entry><link rel="edit" href="~/edit"/><link href="/m/b"/></entry></feed>',
}


@pytest.fixture(autouse=True)
def manifests(site):
    site.add_manifests("a", "b", "c")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_sitemap_gives_the_same_records(site, crawl, titles, form):
    site["/list"] = FORMS[form]
    summary = crawl("/list")
    assert (summary.complete, summary.failed, titles()) == (True, 0, ["a", "b"])


@pytest.mark.parametrize("form", ["plain", "two in a row", "bare ampersand", "cut short"])
def test_a_long_sitemap_is_streamed_to_the_same_records(site, crawl, titles, monkeypatch, form):
    monkeypatch.setattr(sitemaps, "MAX_HELD_MARKS", 1)
    site["/list"] = FORMS.get(form) or PLAIN.replace("</urlset>", "<url><loc>~/m/c")
    assert (crawl("/list").complete, titles()) == (form in FORMS, ["a", "b"])


@pytest.mark.parametrize(
    ("start", "filling", "times", "limit"),
    [
        (b"<urlset>", b"<a/>", 5_000_000, "5,000,000 tags"),
        (b"<urlset>", b"<url/>", 500_001, "500,000 entries"),
        (b'{"type": "Collection", "items": [', b"{},", 1_500_000, "3,000,000 values"),
        (b"Sitemap: /a", b"\n", 500_001, "500,000 lines"),
    ],
)
def test_a_dense_list_is_refused_unread(site, crawl, start, filling, times, limit):
    site["/list"] = gzip.compress(start + filling * times, 1)
    assert f"/list: It has over {limit}" in crawl("/list").error


def test_gzip_is_told_by_its_bytes(site, crawl, titles):
    site["/sitemap.xml"] = gzip.compress(site.filled(index("/plain.xml.gz", "/packed.txt")))
    site["/plain.xml.gz"] = Answer(site.filled(PLAIN), headers={"Content-Encoding": "gzip"})
    site["/packed.txt"] = gzip.compress(site.filled("~/m/c"))
    assert crawl("/sitemap.xml").complete
    assert titles() == ["a", "b", "c"]


def test_sitemap_that_unpacks_past_the_limit_is_refused(site, settings):
    site["/sitemap.xml"] = index("/large")
    site["/large"] = gzip.compress(site.filled(PLAIN) + b" " * 2**21)
    summary = Muniment(settings.data, max_document_mb=1).ingest(f"{site.origin}/sitemap.xml", "x")
    assert "/large: It is larger than 1 MB" in summary.error


@pytest.mark.parametrize("start", ["", "/", "/robots.txt"])
def test_sitemaps_are_found_through_robots_txt_and_loops_end(site, crawl, titles, start):
    site["/"] = page()
    site["/robots.txt"] = "User-agent: *\nSitemap: ~/robots.txt\nsitemap: /outer\n"
    site["/outer"], site["/inner"], site["/1"] = index("/inner"), index("/outer", "/1"), PLAIN
    assert crawl(start).complete
    assert titles() == ["a", "b"]


def test_site_without_robots_txt_is_tried_in_the_usual_places(site, crawl, request_for):
    site["/"] = page()
    assert "the site has no sitemap" in crawl("/").error
    site["/sitemap.xml"] = PLAIN
    assert crawl("/").created == 2
    assert survey(request_for("/")) == Survey("sitemap", 2, size_is_exact=True)


@pytest.mark.parametrize(
    "fault", [Answer(status=500), page(), sitemap("/m/a", "/m/b").rpartition("/m/b")[0], ""]
)
def test_unreadable_child_sitemap_deletes_nothing(site, crawl, fault):
    site["/sitemap.xml"], site["/1"], site["/2"] = index("/1", "/2"), PLAIN, sitemap("/m/c")
    crawl("/sitemap.xml")
    site["/1"] = fault
    summary = crawl("/sitemap.xml")
    assert (summary.complete, summary.deleted) == (False, 0)
    assert f"{site.origin}/1" in summary.error


def test_lastmod_spares_requests_for_manifests_pages_and_pages_without_records(site, crawl):
    site["/work"], site["/about"] = page("Work"), page()
    dated = [entry(path, "2020-05") for path in ("/m/a", "/work", "/about", "/scan.pdf")]
    site["/sitemap.xml"] = sitemap(*dated, entry("/m/b", "2020-01-01T10:00+01:00"))
    first = crawl("/sitemap.xml")
    assert (first.created, first.failed) == (3, 0)
    assert "hold no record were passed over (2)" in first.notices[0]
    site.asked()
    assert crawl("/sitemap.xml").unchanged == 3
    assert set(site.asked()) == {"/sitemap.xml"}
    site["/m/b"] = manifest("b", "new")
    site["/sitemap.xml"] = sitemap(*dated[1:], entry("/m/b", "2021"))
    third = crawl("/sitemap.xml")
    assert (third.updated, third.deleted, site.asked("/m/")) == (1, 1, {"/m/b": 200})


def test_dates_are_set_aside_now_and_then(site, crawl, settings):
    site["/sitemap.xml"] = sitemap(entry("/m/a", "2020"))
    crawl("/sitemap.xml")
    site["/m/a"] = manifest("a", "changed in silence")
    often = Muniment(settings.data, full_harvest_days=1e-12)
    assert often.ingest(f"{site.origin}/sitemap.xml", "crawled").updated == 1


def test_date_that_is_not_over_spares_nothing(site, crawl):
    site["/sitemap.xml"] = sitemap(entry("/m/a", str(datetime.now(UTC).year)))
    crawl("/sitemap.xml")
    site["/m/a"] = manifest("a", "again")
    assert crawl("/sitemap.xml").updated == 1


def test_see_also_that_was_missed_is_fetched_without_the_manifest(site, crawl, titles):
    site.add_manifests("a", seeAlso="~/record.xml")
    site["/sitemap.xml"], site["/record.xml"] = sitemap(entry("/m/a", "2020")), Answer(status=500)
    crawl("/sitemap.xml")
    site["/record.xml"] = edm("Late")
    site.asked()
    crawl("/sitemap.xml")
    assert "Late" in titles()
    assert site.asked("/m/") == {}


def test_feed_deletes_nothing_that_has_left_it(site, crawl):
    site["/feed"] = FORMS["rss"]
    crawl("/feed")
    site["/feed"] = FORMS["rss"].replace("/m/a", "/m/c")
    summary = crawl("/feed")
    assert (summary.created, summary.deleted) == (1, 0)


def test_robots_txt_is_obeyed_and_disallowed_is_not_deleted(site, crawl, titles):
    site["/old"] = Answer(status=302, headers={"Location": "/m/hidden"})
    site["/sitemap.xml"] = sitemap("/m/a", "/m/b", "/m/c", "/old")
    crawl("/sitemap.xml")
    site.asked()
    site["/robots.txt"] = (
        "User-agent: *\nDisallow: /\n\nUser-agent: muniment\nDisallow: /m/\nAllow: /m/*a$\n"
    )
    summary = crawl("/sitemap.xml")
    assert set(site.asked("/m/")) == {"/m/a"}
    assert (summary.complete, summary.failed, titles()) == (True, 0, ["a", "b", "c"])
    assert "robots.txt disallows" in summary.notices[0]


def test_failing_robots_txt_forbids_everything(site, crawl):
    site["/sitemap.xml"], site["/robots.txt"] = PLAIN, Answer(status=500)
    assert "Without its robots.txt" in crawl("/sitemap.xml").error
    assert site.asked("/m/") == {}


def test_crawl_delay_spaces_requests(site, crawl, monkeypatch):
    waits, wait = [], threading.Event.wait

    def note(event, timeout=None):
        if not threading.current_thread().name.startswith("crawl"):
            return wait(event, timeout)
        return waits.append(round(timeout / 200))

    monkeypatch.setattr(threading.Event, "wait", note)
    site["/sitemap.xml"] = sitemap("/m/a", "/m/b", "/m/c")
    site["/robots.txt"] = "User-agent: *\nCrawl-delay: 200"
    assert crawl("/sitemap.xml").created == 3
    assert sorted(waits) == [0, 1, 2]
    site["/robots.txt"] = "User-agent: *\nCrawl-delay: 86400"
    assert "http_max_wait" in crawl("/sitemap.xml").error


@pytest.mark.parametrize(
    "extension",
    [
        "<iiif:Manifest>~/m/a</iiif:Manifest><dcterms:isPartOf>~/all</dcterms:isPartOf>",
        '<rs:ln rel="alternate" href="~/m/a" dcterms:conformsTo='
        '"http://iiif.io/api/presentation/2.1/"/><rs:ln rel="collection" href="~/all"/>',
    ],
)
def test_extensions_lead_to_the_manifest_without_the_page(site, crawl, titles, extension):
    site["/sitemap.xml"] = sitemap(entry("/view/a", more=extension))
    crawl("/sitemap.xml")
    assert titles() == ["a"]
    assert set(site.asked()) == {"/sitemap.xml", "/robots.txt", "/m/a"}


def test_image_and_video_sitemaps_lead_to_records_and_fill_in_their_media(
    site, crawl, titles, muniment
):
    video = (
        "<video:video><video:thumbnail_loc>~/still.jpg</video:thumbnail_loc>"
        "<video:player_loc>~/player</video:player_loc><video:duration>00:02:51.04</video:duration>"
        '</video:video><rs:ln rel="describedby" href="~/film.xml" '
        'dcterms:conformsTo="http://www.europeana.eu/schemas/edm/"/>'
    )
    image = "<image:image><image:loc>~/picture</image:loc></image:image>"
    site["/sitemap.xml"] = sitemap(entry("/film", more=video), entry("/work", more=image))
    site["/film.xml"], site["/work"] = edm("Film"), page("Work")
    crawl("/sitemap.xml")
    media = muniment.query(
        "SELECT ?title ?file { ?a edm:aggregatedCHO/dc:title ?title ; "
        "edm:isShownBy|edm:object ?file }"
    )
    assert {(str(title), file.rpartition("/")[2]) for title, file in media} == {
        ("Film", "player"),
        ("Film", "still.jpg"),
        ("Work", "picture"),
    }
    assert titles() == ["Film", "Work"]
    assert "/picture" not in site.asked()


def negotiated(asked):
    wants_rdf = "application/rdf+xml" in asked.headers["Accept"]
    return Answer((edm("a") if wants_rdf else page()).encode())


def negotiated_in_vain(asked):
    wants_json = "json" in asked.headers["Accept"]
    return Answer(b'{"page": 1}' if wants_json else page("a").encode())


@pytest.mark.parametrize(
    "work",
    [
        page("a"),
        "<!-- generated -->" + page("a", body="<br>"),
        page(head='<link rel="alternate" type="application/rdf+xml" href="record">'),
        page(head='<link rel="describedby" href="~/record">'),
        page(head='<link rel="alternate" type="application/ld+json" href="/m/a">'),
        page(body='<a href="/viewer?manifest=~/m/a">IIIF</a>'),
        Answer(page().encode(), headers={"Link": '</x>; rel="up", </record>; rel=describedby'}),
        negotiated,
        negotiated_in_vain,
    ],
)
def test_page_leads_to_its_record(site, crawl, titles, work):
    site["/sitemap.xml"], site["/work"], site["/record"] = sitemap("/work"), work, edm("a")
    crawl("/sitemap.xml")
    assert titles() == ["a"]
    assert crawl("/sitemap.xml").unchanged == 1


def test_record_may_change_behind_an_unchanged_page(site, crawl):
    site["/sitemap.xml"], site["/record"] = sitemap("/work"), edm("a")
    site["/work"] = page(head='<link rel="describedby" href="/record">')
    crawl("/sitemap.xml")
    site["/record"] = edm("b")
    assert crawl("/sitemap.xml").updated == 1
    assert site.asked()["/work"] == 304


def test_feeds_translations_and_result_lists_are_no_records(site, crawl):
    head = '<link rel="alternate" type="application/rss+xml" href="/m/a">'
    head += '<link rel="alternate" hreflang="fr" href="/m/b">'
    body = '<a href="/1/manifest">1</a><a href="/2/manifest">2</a>'
    site["/sitemap.xml"], site["/news"] = sitemap("/news"), page(head=head, body=body)
    assert crawl("/sitemap.xml").read == 0
    assert set(site.asked()) == {"/sitemap.xml", "/robots.txt", "/news"}


def test_pages_and_the_manifest_they_link_to_are_one_record(site, crawl):
    site["/en"] = site["/fr"] = page(head='<link rel="describedby" href="/m/a">')
    for paths in (["/en", "/fr", "/m/a"], ["/en", "/fr"], ["/fr"]):
        site["/sitemap.xml"] = sitemap(*(entry(path, "2020") for path in paths))
        assert crawl("/sitemap.xml").read == 1
        site.asked()
        assert crawl("/sitemap.xml").read == 1
        assert set(site.asked()) == {"/sitemap.xml"}


def test_page_that_loses_its_record_is_a_failure_and_no_deletion(site, crawl, titles):
    site["/sitemap.xml"], site["/work"] = sitemap("/work", "/m/a"), page("Work")
    crawl("/sitemap.xml")
    site["/work"] = page(body="Down for maintenance")
    assert (crawl("/sitemap.xml").failed, titles()) == (1, ["Work", "a"])


def change(path, kind, day):
    return entry(path, more=f'<rs:md change="{kind}" datetime="2020-01-0{day}T00:00:00Z"/>')


def test_resourcesync_is_discovered_and_its_changes_outrank_its_snapshot(site, crawl, titles):
    offers = [
        entry(f"/{name}", more=f'<rs:md capability="{name}"/>')
        for name in ("resourcelist", "resourcedump", "changelist")
    ]
    site["/"] = page()
    site["/.well-known/resourcesync"] = sitemap("/offers", capability="description")
    site["/offers"] = sitemap(*offers, capability="capabilitylist")
    site["/resourcelist"] = index("/r1", capability="resourcelist")
    hashed = [entry(f"/m/{name}", more='<rs:md hash="md5:00"/>') for name in "ab"]
    site["/r1"] = sitemap(*hashed, capability="resourcelist")
    site["/changelist"] = sitemap(capability="changelist")
    assert crawl("/").created == 2
    site["/changelist"] = index("/c1", "/c2", capability="changelist")
    older = change("/m/b", "updated", 1), change("/m/c", "deleted", 2)
    site["/c1"] = sitemap(*older, capability="changelist")
    newer = change("/m/c", "created", 3), change("/m/b", "deleted", 4)
    site["/c2"] = sitemap(*newer, capability="changelist")
    site.asked()
    assert crawl("/").deleted == 1
    assert (titles(), site.asked("/m/")) == (["a", "c"], {"/m/c": 200})


def test_change_list_alone_deletes_only_what_it_names(site, crawl, titles):
    site["/changes"] = sitemap(
        *(change(f"/m/{n}", "created", 1) for n in "abc"), capability="changelist"
    )
    crawl("/changes")
    site["/changes"] = sitemap(change("/m/a", "deleted", 2), capability="changelist")
    crawl("/changes")
    assert titles() == ["b", "c"]


def test_resourcesync_dump_names_the_way_out(site, crawl):
    site["/dump"] = sitemap("/all.zip", capability="resourcedump")
    assert "ingest the ZIP files" in crawl("/dump").error
