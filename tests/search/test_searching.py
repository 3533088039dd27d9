"""One small collection behind one server."""

import json
from collections import Counter

import httpx
import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st

from muniment import Muniment
from muniment.kg import search
from muniment.kg.settings import Settings
from support.cli import Cli
from support.records import described, link, resource, text
from support.serving import serving

CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
PAINTER = "https://museum.example/people/1"


def work(title, **values):
    return text("dc:title", title) + "".join(text(f"dc:{n}", value) for n, value in values.items())


WORKS = {
    "bridge": work(
        "Bridge", creator="Hokusai", date="1830", identifier="https://doi.org/10.1234/abc"
    ),
    "old-bridge": work("The old bridge at night", date="1850-1870", subject="river"),
    "mill": work("Mill", description="Seen from the bridge, by the old river", date="1900")
    + text("dc:identifier", "http://museum.example/art/17"),
    "latin": work("Đorđe Petrović", language="sr"),
    "typed": work("Djordje"),
    "cyrillic": work("Ђорђе"),
    "greek": work("Αθήνα"),
    "umlaut": work("Müller in der Straße"),
    "kanji": work("神奈川沖浪裏"),
    "russian": work("Чехов"),
    "two": work("Red") + text("dcterms:alternative", "Wine"),
    "markup": work("&lt;blinky&gt;1 &amp; 2 trap", creator="&lt;blinky&gt;"),
    "placed": work("View") + text("dcterms:spatial", "Vienna, Austria"),
    "hague": work("Beach") + text("dcterms:spatial", "The Hague"),
    "serbian": work("Map") + text("dcterms:spatial", "Serbia"),
    "linked": work("Self-portrait") + link("dc:creator", PAINTER),
    "free": described(work("Gift"), link("edm:rights", CC0), "dc:title edm:rights", "free"),
    "invalid": described(work("Orphan"), without="dc:title edm:rights", id="invalid"),
}
PRINTS = {
    f"p{n}": work(f"Print {'sheet ' * (n % 3)}", creator=f"Workshop {n % 7}", date=1700 + n % 5)
    for n in range(60)
}
AGENT = resource(
    "edm:Agent",
    PAINTER,
    text("skos:prefLabel", "El Greco", "en"),
    text("skos:altLabel", "Δομήνικος Θεοτοκόπουλος", "el"),
)


@pytest.fixture(scope="module")
def installed(tmp_path_factory, publish):
    settings = Settings(data=tmp_path_factory.mktemp("search") / "data", query_workers=1)
    publish(Muniment(settings.data), WORKS, rest=AGENT)
    publish(Muniment(settings.data), PRINTS, "prints")
    return settings


@pytest.fixture(scope="module")
def client(installed):
    with serving(installed, keep_base_url=True) as url, httpx.Client(base_url=url) as client:
        client.timeout = 60
        yield client


def get(client, path="/search", **params):
    return client.get(path, params=params).raise_for_status().json()


def ids(found):
    return [item["id"].rpartition("/")[2] for item in found["items"]]


@pytest.mark.parametrize(
    ("q", "expected"),
    [
        ("old bridge", "old-bridge mill"),
        ('"old bridge"', "old-bridge"),
        ("“old bridge”", "old-bridge"),
        ('"red wine"', ""),
        ("bridge AND night", "old-bridge"),
        ("mill OR gift", "mill free"),
        ("bridge NOT old", "bridge"),
        ("bridge -(night OR mill)", "bridge"),
        ("title:bridge", "bridge old-bridge"),
        ("title:(mill OR river)", "mill"),
        ("creator:hokusai", "bridge"),
        ("brid*", "bridge old-bridge mill"),
        ("bridge year:1860..1950", "old-bridge mill"),
        ("reuse:open valid:true gift", "free"),
        ('bridge" (night: ', "old-bridge"),
        ("?!", ""),
        *[(q, "latin typed cyrillic") for q in ("Djordje", "Đorđe", "Ђорђе", "DORDE")],
        *[(q, "greek") for q in ("ΑΘΗΝΑ", "athina")],
        *[(q, "umlaut") for q in ("muller", "Mueller", "Mu\u0308ller", "strasse")],
        *[(q, "russian") for q in ("chekhov", "Čehov")],
        ("奈川", "kanji"),
        ("川奈", ""),
        ("place:vienna", "placed"),
        *[(q, "placed") for q in ("Wien", "view wien", "place:Bécs")],
        ("view -wien", ""),
        # Vine is one of Vienna's names in GeoNames.
        ("vine", ""),
        ("place:vine", "placed"),
        ("title:wien", ""),
        *[(q, "hague") for q in ("Den Haag", '"den haag" beach')],
        *[(q, "serbian") for q in ("Serbia", "Србија")],
        ("Аустрија", ""),
        *[(f"language:{code}", "latin") for code in ("sr", "SR", "srp", "scc")],
        ("https://museum.example/art/17", "mill"),
        ("art", ""),
        ("10.1234/abc", "bridge"),
        ("theotokopoulos", "linked"),
    ],
)
def test_a_query_finds_exactly(client, q, expected):
    found = get(client, q=q)
    assert sorted(ids(found)) == sorted(expected.split())
    assert found["total"] == len(expected.split())


def test_an_entity_is_found_by_a_name_that_only_the_gazetteer_has(client):
    def labels(**params):
        return [item["label"] for item in get(client, "/search/entities", **params)["items"]]

    assert labels(q="Wien") == labels(q="Vine", kind="place") == ["Vienna"]
    assert labels(q="Vine") == labels(q="Wien", kind="agent") == []


def test_titles_come_first_and_the_closest_of_them(client):
    found = get(client, q="bridge")
    assert ids(found) == ["bridge", "old-bridge", "mill"]
    assert found["items"][2]["highlights"] == {
        "description": ["Seen from the <mark>bridge</mark>, by the old river"]
    }
    assert get(client, q='"old bridge" nig*')["items"][0]["highlights"] == {
        "title": ["The <mark>old bridge</mark> at <mark>night</mark>"]
    }
    cyrillic = next(i for i in get(client, q="djordje")["items"] if i["title"] == "Ђорђе")
    assert cyrillic["highlights"]["title"] == ["<mark>Ђорђе</mark>"]


def test_each_facets_count_is_what_its_filter_finds(client):
    facets = get(client, facet_limit=100)["facets"]
    assert {each["value"]: each["count"] for each in facets["dataset"]} == {
        "works": len(WORKS),
        "prints": len(PRINTS),
    }
    assert {"value": "Austria", "count": 1} in facets["country"]
    assert {"value": "false", "count": 1} in facets["valid"]
    for name, counted in facets.items():
        for each in counted:
            narrowed = get(client, limit=0, facets="none", **{name: each["value"]})
            assert narrowed["total"] == each["count"], (name, each)


def test_filters_take_any_of_their_values_and_years_overlap(client):
    assert get(client, year=[1700, 1701], dataset="prints")["total"] == 24
    assert ids(get(client, year_from=1860, year_to=1865)) == ["old-bridge"]


@pytest.mark.parametrize("sort", ["relevance", "title", "-title", "year", "-year"])
def test_pages_have_each_record_once_and_in_order(client, sort):
    whole = get(client, q="print OR bridge", sort=sort, limit=100)
    page, seen = get(client, q="print OR bridge", sort=sort, limit=7), []
    while page["next"]:
        seen += ids(page)
        page = client.get(page["next"]).json()
    assert seen + ids(page) == ids(whole)
    assert len(set(ids(whole))) == 63
    if sort != "relevance":
        keys = [item[sort.lstrip("-")] for item in whole["items"]]
        assert keys == sorted(keys, reverse=sort[0] == "-")


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("datset=works", "dataset"),
        ("sort=size", "relevance"),
        ("limit=many", "limit"),
        ("limit=1001", "1,000"),
        ("facets=colour", "creator"),
        ("year=soon", "1850"),
        ("reuse=free", "open"),
        ("cursor=abc", "first page"),
        ("q=" + "a+" * 101, "100"),
        ("q=" + "a" * 2001, "2,000"),
    ],
)
def test_a_wrong_parameter_is_explained(client, query, named):
    answer = client.get(f"/search?{query}")
    assert (answer.status_code, answer.headers["content-type"]) == (400, "application/problem+json")
    assert named in answer.json()["detail"]
    page = client.get(f"/search?{query}&format=html")
    assert page.status_code == 400
    assert named in lxml.html.fromstring(page.text).find(".//*[@role='alert']").text


PIECES = [*'"“()[]{}*?:-+~^\\/!&|.,; ', " AND ", " OR ", "NOT ", " TO ", "..", "bridge", "1850"]
PIECES += ["title:", "year:", "reuse:", "tag:", "entity:", "浪", "ʼ", "\x00", "\ud800", "²", "þ"]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=25).map("".join))
def test_no_text_is_an_error(installed, q):
    found = search.ask(installed, q, facets=["dataset"], limit=3)
    assert sum(each["count"] for each in found["facets"]["dataset"]) == found["total"]
    assert len(search.suggest(installed, q)) <= 10


@given(st.text("\"()[]{}?:+~^\\/!&|.,;'", max_size=4), st.text("\"()[]?:+~^\\/!.,;'", max_size=4))
def test_stray_punctuation_loses_nothing(installed, before, after):
    assert ids(search.ask(installed, f"{before}hokusai{after}", facets=[])) == ["bridge"]


def test_the_page_keeps_text_as_text_and_its_links_work(client):
    def page(url):
        return lxml.html.fromstring(client.get(url, headers={"Accept": "text/html"}).text)

    def items(shown):
        return set(shown.xpath("//a[starts-with(@href, '/item/')]/@href"))

    trap = page('/search?q=trap+OR+gift+OR+"><script>x')
    assert not trap.xpath("//script[not(@src)] | //blinky")
    assert "<blinky>1 & 2 trap" in [each.text_content() for each in trap.xpath("//section//a")]
    first = page("/search?q=print")
    second = page(first.find(".//a[@rel='next']").get("href"))
    assert items(first) and items(second) and items(first).isdisjoint(items(second))
    assert client.get(min(items(first))).status_code == 200
    facet = first.xpath("//a[contains(@href, 'creator=')][contains(., 'Workshop 0')]/@href")
    assert len(items(page(facet[0]))) == 9


def test_suggestions_entities_similar_records_and_places(client):
    completed = get(client, "/search/suggest", q="old bri")["items"]
    assert [each["text"] for each in completed] == ["The old bridge at night"]
    [vienna] = get(client, "/search/entities", q="vienna", kind="place")["items"]
    assert (vienna["label"], vienna["records"]) == ("Vienna", 1)
    assert ids(get(client, entity=vienna["id"])) == ["placed"]
    assert get(client, "/search/places", q="view")["items"][0]["id"] == vienna["id"]
    like = get(client, "/search/similar", id="http://localhost:8000/item/works/bridge")
    assert ids(like)[0] == "old-bridge"
    assert "bridge" not in ids(like)
    assert client.get("/search/similar?id=nothing").status_code == 404


def sparql(client, query):
    return client.post("/sparql", data={"query": query})


@pytest.mark.parametrize(
    "pattern",
    [
        '?item <urn:muniment:matches> "bridge -mill" . ?item dc:title ?title',
        '?item m:matches "title:bridge" ; dc:title ?title ; a ?kind',
        '?item m:matches "title:bridge" ; . ?item m:matches "bridge";; dc:title ?title',
        '?item dc:title ?title . ?item m:matches "title:bridge" ;',
        "?item dc:title ?title.?item m:matches 'title:bridge'.",
        '?item m:matches # "mill"\n """bridge""" . ?item m:matches "-mill" {?item dc:title ?title}',
        '?item m:matches "\\"old bridge\\" OR hokusai" OPTIONAL { ?item dc:title ?title } '
        "FILTER(?title != '?x m:matches \"y\"')",
    ],
)
def test_sparql_joins_a_text_search(client, pattern):
    answer = sparql(client, f"PREFIX m: <urn:muniment:> SELECT ?title {{ {pattern} }}")
    titles = Counter(row["title"]["value"] for row in answer.json()["results"]["bindings"])
    assert titles == {"Bridge": 1, "The old bridge at night": 1}


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("ASK { ?s <urn:muniment:matches> ?words }", "pattern of its own"),
        ('ASK { ?s <urn:muniment:matches> "mill", "old" }', "pattern of its own"),
        ('ASK { ?s a ?t ; <urn:muniment:matches> "mill" }', "pattern of its own"),
        ('CONSTRUCT WHERE { ?s <urn:muniment:matches> "mill" }', "pattern of its own"),
        ('ASK { ?s <urn:muniment:matches> "print" .\n ?s ?p }', "line 2"),
    ],
)
def test_sparql_explains_a_misplaced_search(client, query, named):
    answer = sparql(client, query)
    assert answer.status_code == 400
    assert named in answer.text


def test_commands_warn_if_their_addresses_are_not_the_servers(installed, client, monkeypatch):
    assert sparql(client, "ASK {}").status_code == 200
    cli = Cli(installed.data)
    assert "base_url" not in cli.run("search", "bridge").stderr
    monkeypatch.setenv("MUNIMENT_BASE_URL", "https://elsewhere.example")
    for command in (["search", "bridge"], ["export"]):
        assert cli.run(*command).stderr.count(f"last built for {installed.base_url}.") == 1


def test_the_command(installed):
    cli = Cli(installed.data)
    first = cli.run("search", "old", "bridge", "--limit", 1, "--facets", "year")
    assert "The old bridge at night" in first.stdout
    assert "1900" in first.stdout
    following = cli.run("search", "old bridge", "--json", "--cursor", first.stderr.split()[-1])
    assert ids(json.loads(following.stdout)) == ["mill"]
    assert cli.json("search", "--filter", "dataset=prints")["total"] == len(PRINTS)
    assert "NAME=VALUE" in cli.run("search", "--filter", "prints", expect=2).stderr
