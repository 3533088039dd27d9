import csv
import io
import json
from urllib.parse import urlencode

import lxml.html
import pytest
from playwright.sync_api import expect
from rdflib import Graph

from muniment.api.http.web.developing.console import examples
from support.browser import accessible, dark, phone, watched_page

BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}


def outcome(site, query, status=200):
    response = site.client.get("/console", params={"query": query})
    assert response.status_code == status
    return lxml.html.fromstring(response.text).get_element_by_id("outcome")


def download(site, query, ending):
    return site.client.get("/console", params={"query": query, "download": ending})


@pytest.mark.parametrize("example", examples(), ids=lambda example: example["title"])
def test_each_example_has_rows_on_the_demo(site, example):
    rows = outcome(site, example["query"]).xpath(".//tbody/tr")
    assert len(rows) >= 2
    assert any(all(cell.text_content().strip() for cell in row) for row in rows)


def test_answers_of_every_form(site):
    assert outcome(site, "ASK { ?s ?p ?o }").findtext(".//h2").strip() == "Yes"
    assert outcome(site, "ASK { <urn:x> ?p ?o }").findtext(".//h2").strip() == "No"
    assert "Nothing matches" in outcome(site, "SELECT * { <urn:x> ?p ?o }").text_content()
    assert outcome(site, "SELECT * {}").findtext(".//h2").strip() == "1 row"
    many = outcome(site, "SELECT ?p { ?s ?p ?o } LIMIT 1200")
    assert (many.findtext(".//h2").strip(), len(many.xpath(".//tbody/tr"))) == ("1,200 rows", 500)
    assert "update" in outcome(site, "CLEAR ALL", 403).text_content()


def test_values_stay_text(site):
    query = r"""SELECT * { VALUES (?a ?b ?c ?d ?e) {
      ("</textarea><script>\"x\"\t\\n\u00e9"@en <javascript:alert(1)> UNDEF "=1+1" -2.5) } }"""
    cells = outcome(site, query).xpath(".//td")
    assert cells[0].findtext("bdi") == '</textarea><script>"x"\t\\né'
    assert [link.get("href")[:9] for link in cells[1].iter("a")] == ["/console?"]
    assert list(
        csv.reader(io.StringIO(download(site, query, "csv").content.decode("utf-8-sig")))
    ) == [
        ["a", "b", "c", "d", "e"],
        ['</textarea><script>"x"\t\\né', "javascript:alert(1)", "", "'=1+1", "-2.5"],
    ]


def test_a_graph_downloads_in_each_syntax(site):
    query = "CONSTRUCT WHERE { ?work edm:type ?type } LIMIT 7"
    for ending, syntax in (("ttl", "turtle"), ("jsonld", "json-ld"), ("nt", "nt"), ("rdf", "xml")):
        assert len(Graph().parse(data=download(site, query, ending).text, format=syntax)) == 7
    assert download(site, query, "csv").status_code == 406
    assert download(site, query, "exe").status_code == 400


def test_a_browser_at_the_endpoint_is_sent_to_the_console(site, prefixed_site):
    assert prefixed_site.client.get("/sparql", headers=BROWSER).headers["Location"] == (
        "/heritage/console"
    )
    assert site.client.get("/sparql").status_code == 200
    assert site.client.get("/sparql?query=ASK{}", headers=BROWSER).json()["boolean"] is True


def test_write_run_download_share_and_follow(page, site):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{site.url}/console")
    query = page.get_by_label("Query", exact=True)
    query.fill("")
    page.keyboard.type("SELECT ?work { ?wo")
    page.keyboard.press("Tab")
    page.keyboard.type(" a ed")
    expect(page.get_by_role("option")).to_contain_text(["edm:"])
    page.keyboard.press("Tab")
    page.keyboard.type("Provi")
    page.keyboard.press("ArrowDown")
    accessible(page)
    page.keyboard.type("\n } LIMIT 3")
    expect(query).to_have_value("SELECT ?work { ?work a edm:ProvidedCHO } LIMIT 3")
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Run query")).to_be_focused()
    page.get_by_role("button", name="Declare prefixes").click()
    assert query.input_value().startswith("PREFIX edm: <http://www.europeana.eu/schemas/edm/>\n")
    page.keyboard.press("Control+Enter")
    expect(page.locator("tbody tr")).to_have_count(3)

    with page.expect_download() as saved:
        page.get_by_role("button", name="Download JSON").click()
    assert len(json.loads(saved.value.path().read_text())["results"]["bindings"]) == 3
    written = query.input_value()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("The link is copied.")).to_be_visible()
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(query).to_have_value(written)

    page.get_by_role("link", name="Statements about").first.click()
    expect(page.get_by_role("link", name="rdf:type", exact=True)).to_be_visible()
    page.go_back()
    expect(query).to_have_value(written)
    page.locator("tbody a").first.click()
    expect(page.locator("#annotations")).to_be_visible()


def test_an_error_shows_its_place(page, site):
    page.watch.statuses.add(400)
    page.goto(f"{site.url}/console")
    query = page.get_by_label("Query", exact=True)
    query.fill('SELECT * {\n  ?s ?p "𝄞" . ?s ?p ?o %\n}')
    page.get_by_role("button", name="Run query").click()
    expect(page.locator(".fault")).to_contain_text("Syntax error at or before line")
    page.get_by_role("button", name="Go to line").click()
    expect(query).to_be_focused()
    before = query.evaluate("input => input.value.slice(0, input.selectionStart)")
    line, column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
    expect(page.locator(".fault strong")).to_contain_text(f"line {line}, column {column}:")
    assert line > 1
    accessible(page)


def test_it_is_a_plain_form_without_scripts(browser, site):
    with watched_page(browser, java_script_enabled=False) as page:
        page.goto(f"{site.url}/console")
        page.get_by_label("Query", exact=True).fill("SELECT ?n {\n VALUES ?n { 1 2 } }")
        page.get_by_role("button", name="Run query").click()
        expect(page.locator("tbody td")).to_have_text(["1", "2"])
        with page.expect_download() as saved:
            page.get_by_role("button", name="Download CSV").click()
        assert saved.value.path().read_text("utf-8-sig").split() == ["n", "1", "2"]


def test_examples_and_a_long_query_on_a_dark_phone_behind_a_proxy(page, prefixed_site):
    phone(page)
    dark(page)
    prefixed_site.sign_in(page, "programmer")
    page.goto(f"{prefixed_site.url}/console")
    page.get_by_role("link", name="Dürer in every dataset").click()
    expect(page.locator("tbody")).to_contain_text("Sample Print Room")
    assert page.url == f"{prefixed_site.url}/console?{urlencode({'query': examples()[1]['query']})}"
    assert page.locator("tbody a").first.get_attribute("href").startswith("/heritage/item/")
    accessible(page)

    page.get_by_label("Query", exact=True).fill(f"# {'long ' * 2000}\nSELECT (7 AS ?n) {{}}")
    page.get_by_role("button", name="Run query").click()
    expect(page.get_by_text("too long for a link")).to_be_visible()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download CSV").click()
    assert saved.value.path().read_text("utf-8-sig").split() == ["n", "7"]
