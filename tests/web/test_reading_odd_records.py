"""Records that are hostile, broken or corrected, and sources that are elsewhere."""

from contextlib import closing
from dataclasses import replace
from xml.sax.saxutils import escape

import httpx
import pytest
from lxml import html
from playwright.sync_api import expect

from muniment import Muniment
from muniment.api.http.reading import histogram, rights
from muniment.kg.settings import Settings
from support.browser import accessible, phone
from support.feedback import Site, proposal
from support.search_apis import stand_ins, tables
from support.serving import serving
from support.works import fill, rdf, work

# Ingest takes common HTML tags out of a text, and leaves these.
MARKUP = '</script><svg onload="alert(1)"><use href="javascript:alert(1)"/> trap </svg>{{ 7*7 }}'
HTML = {"Accept": "text/html"}
TEXT = escape(MARKUP)
HOSTILE = f"""<dc:creator>{TEXT}</dc:creator><dc:subject>{TEXT}</dc:subject>
<dc:description>{TEXT} {"long" * 200}</dc:description>
<dc:relation rdf:resource="javascript:alert(1)"/>
<dcterms:spatial rdf:resource="https://example.org/place/1"/>"""
PLACE = f"""<edm:Place rdf:about="https://example.org/place/1"><skos:prefLabel>{TEXT}</skos:prefLabel>
<wgs84_pos:lat>90</wgs84_pos:lat><wgs84_pos:long>-180</wgs84_pos:long></edm:Place>"""


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    settings = Settings(data=folder / "data", query_workers=1)
    with serving(settings) as url, httpx.Client(base_url=url, timeout=60) as client:
        site = Site(settings, client)
        hostile = work("trap", TEXT, more=HOSTILE, beside=PLACE, rights="javascript:alert(1)")
        source = fill(folder / "in", {"odd.xml": rdf(hostile, work("plain"))})
        site.muniment.ingest(source, "odd", title=MARKUP)
        yield site


def test_markup_script_urls_and_svg_show_as_text(odd, page):
    entities = odd.client.get("/search/entities?q=trap").json()["items"]
    assert {entity["kind"] for entity in entities} == {"agent", "place"}
    paths = ["/", "/dataset/odd", "/search?q=trap&view=list", "/search?view=places"]
    phone(page)
    for url in [*(odd.url + p for p in [*paths, "/item/odd/trap"]), *(e["id"] for e in entities)]:
        page.goto(url)
        assert MARKUP[:60] in page.locator("main").text_content(), url
        assert page.locator("[onload], [href^=javascript], [src^=javascript]").count() == 0, url
        assert page.evaluate("document.documentElement.scrollWidth") == 360, url
    page.get_by_role("combobox").fill("trap")
    expect(page.get_by_role("option").last).to_contain_text(MARKUP[:60])


def test_a_missing_image_leaves_a_placeholder(odd, page):
    page.goto(f"{odd.url}/item/odd/plain")
    expect(page.get_by_text("image cannot be loaded")).to_be_visible()
    expect(page.locator("#main-image")).to_be_hidden()
    assert "https://example.org/plain.jpg" in page.watch.media
    accessible(page)


def test_an_entity_without_a_name_goes_by_its_authoritys_iri(odd):
    item = odd.record('<dc:subject rdf:resource="http://vocab.getty.edu/aat/300008372"/>')
    (link,) = html.fromstring(odd.client.get(f"{item}.html").text).xpath("//li/a[@class='linked']")
    entity = html.fromstring(odd.client.get(link.get("href"), headers=HTML).text)
    assert link.findtext("span") == entity.findtext(".//h1") == "vocab.getty.edu/aat/300008372"


def test_the_providers_words_our_links_and_a_users_correction_are_told_apart(odd, page):
    item = odd.record(
        "<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator><dc:subject>Rino</dc:subject>"
    )
    odd.judge(odd.post(item, **proposal("dc:subject", "Rhinoceros", replaces="Rino")))
    page.goto(item)
    values = page.locator(".described li")
    maker = values.filter(has_text="Dürer, Albrecht (1471-1528)")
    expect(maker.get_by_role("link")).to_have_text("Albrecht Dürer (linked by Muniment)")
    expect(values.filter(has_text="Corrected by a user")).to_contain_text("Rino")
    expect(values.filter(has_text="From a user")).to_contain_text("Rhinoceros")


@pytest.mark.parametrize(
    "path",
    [
        "/item/odd/trap?file=%C2%B2&lang=%00",
        "/search?view=none&entity=%00&dataset=..&rights=x&language=&q=%22",
        "/search?entity=/link/odd/x&view=places&limit=0",
        "/dataset/odd?after=zzz",
        "/search/everywhere",
    ],
)
def test_odd_parameters_still_give_a_page(odd, path):
    answer = odd.client.get(path, headers=HTML | {"Accept-Language": ";;q=x,-,*"})
    assert answer.status_code == 200
    assert "script-src 'self';" in answer.headers["content-security-policy"]


def test_pages_work_with_no_data_and_with_no_index(settings, tmp_path):
    settings = replace(settings, search_index=False)
    with serving(settings) as url, httpx.Client(base_url=url, headers=HTML, timeout=60) as client:
        assert "no datasets yet" in client.get("/").text
        source = {"a.xml": rdf(work("a", more="<dc:creator>Hokusai (1760-1849)</dc:creator>"))}
        Muniment(settings.data, base_url=url, search_index=False).ingest(
            fill(tmp_path / "in", source), "art"
        )
        record = html.fromstring(client.get("/item/art/a").text)
        agent = record.xpath("//a[contains(@href, '/entity/agent/')]/@href")[0]
        for path in ("/dataset/art", agent):
            assert 'href="/item/art/a"' in client.get(path).text
        assert 'href="/dataset/art"' in client.get("/").text


def test_federated_results_come_mixed_or_by_source(corpus, settings, page):
    with stand_ins(corpus, "europeana", "dpla") as apis:
        sources = tables(apis) | {"trove": {}}  # which has no key
        with serving(replace(settings, search_sources=sources)) as url, closing(page):
            page.goto(f"{url}/search?q=map")
            page.get_by_role("link", name="Other sources too").click()
            badges = page.locator(".card .badge:first-child")
            expect(badges.nth(1)).to_be_visible()
            assert len(set(badges.all_text_contents()[:2])) == 2
            expect(page.locator(".notice.warn")).to_contain_text("is left out")
            accessible(page)
            page.get_by_role("link", name="By source").click()
            expect(page.locator(".section-head h2")).to_have_count(2)
            page.get_by_label("Europeana").check()
            page.get_by_role("button", name="Apply").click()
            expect(page.locator(".section-head h2")).to_have_text(["Europeana"])


@pytest.mark.parametrize(
    ("written", "name", "words", "reuse"),
    [
        (
            "https://creativecommons.org/licenses/by/4.0/",
            "CC BY 4.0",
            "if you credit its maker.",
            "open",
        ),
        (
            "http://creativecommons.org/licenses/by-nc-nd/3.0/de/",
            "CC BY-NC-ND 3.0 DE",
            "commercially and do not share changed",
            "restricted",
        ),
        ("http://rightsstatements.org/vocab/InC/1.0/", "In copyright", "permission", "permission"),
        ("Free for all", "The provider's own terms", "Ask", "permission"),
        ("", "No rights statement", "Ask", "permission"),
    ],
)
def test_rights_in_plain_words(written, name, words, reuse):
    explained = rights.explained(written)
    assert (explained.name, explained.reuse) == (name, reuse)
    assert words in explained.meaning


def test_one_fossil_does_not_flatten_the_histogram():
    found = histogram.binned({-400_000: 1} | dict.fromkeys(range(1801, 1900), 5))
    assert (found.bars[0].first, found.bars[-1].last, found.left_out) == (1800, 1899, 1)
    assert sum(bar.records for bar in found.bars) == 495
