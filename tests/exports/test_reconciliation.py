import json
from urllib.parse import quote

import httpx
import pytest
from jsonschema import Draft7Validator
from lxml import html
from referencing import Registry
from referencing.jsonschema import DRAFT7

from muniment import Muniment
from muniment.kg.reconciliation import finding
from muniment.kg.settings import Settings
from support.records import link, text
from support.serving import serving
from support.works import CC0, fill, place, rdf, work

AGENT, OBJECT, BIRTH = "edm:Agent", "edm:ProvidedCHO", "rdaGr2:dateOfBirth"
WIKIDATA = "http://www.wikidata.org/entity/Q5580"
WORKS = {
    "hare": ("Young Hare in Profile", "Albrecht Dürer (1471-1528)", "1502"),
    "wedding": ("Landscape", "Pieter Brueghel (1525-1569)", "1565"),
    "census": ("Landscape", "Pieter Brueghel (1564-1638)", "c. 1610"),
    "tyger": ("Tyger", "Blake, William, 1757-1827", "1794"),
    "sleep": ("Sleep &amp; &quot;Death&quot; 1 &lt; 2", "William Blake Richmond", "1870"),
}
VIEW = work("view", more=text("dcterms:spatial", "Vienna"))


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reconciliation")
    works = [
        work(
            id,
            title,
            more=text("dc:creator", maker)
            + text("dc:date", date)
            + text("dc:identifier", f"INV-{id}")
            + (link("dc:creator", WIKIDATA) if id == "hare" else ""),
        )
        for id, (title, maker, date) in WORKS.items()
    ]
    installation = Muniment(folder / "data")
    installation.ingest(
        fill(folder / "in", {"a.xml": rdf(*works, VIEW, work("map", **place()))}), "art"
    )
    installation.ingest(fill(folder / "in", {"a.xml": rdf(work("1", "A Withdrawn Work"))}), "old")
    installation.remove("old")
    with serving(Settings(data=folder / "data")) as url, httpx.Client(base_url=url) as client:
        yield client


def post(client, **fields):
    return client.post("/reconcile", data={key: json.dumps(value) for key, value in fields.items()})


def ask(client, query, type=None, **properties):
    sent = {"query": query, "properties": [{"pid": k, "v": v} for k, v in properties.items()]}
    sent |= {"type": type, "type_strict": "should"} if type else {}
    return post(client, queries={"q0": sent}).raise_for_status().json()["q0"]["result"]


def matched(results):
    return [(found["name"], found["description"][:4]) for found in results if found["match"]]


@pytest.mark.parametrize(
    ("query", "properties", "expected"),
    [
        ("Dürer, Albrecht", {}, ("Albrecht Dürer", "1471")),
        ("ALBRECHT DURER", {}, ("Albrecht Dürer", "1471")),
        ("https://www.wikidata.org/wiki/Q5580", {}, ("Albrecht Dürer", "1471")),
        ("Dürer", {BIRTH: 1471.0}, ("Albrecht Dürer", "1471")),
        ("William Blake", {}, ("William Blake", "1757")),
        ("Brueghel, Pieter", {BIRTH: "1564"}, ("Pieter Brueghel", "1564")),
        ("Pieter Brueghel", {"date of death": "9 September 1569"}, ("Pieter Brueghel", "1525")),
        ("Brueghel, Pieter, 1525-1569", {}, ("Pieter Brueghel", "1525")),
        ("delft", {}, ("Delft", "")),
        ("Wien", {}, ("Vienna", "Aust")),
        ("Wien, Österreich", {}, ("Vienna", "Aust")),
        ("ca. 1610", {}, ("1610~", "1610")),
        ("Young hare in profile", {}, ("Young Hare in Profile", "Albr")),
        ("INV-tyger", {}, ("Tyger", "Blak")),
        ("", {"dc:identifier": "INV-tyger"}, ("Tyger", "Blak")),
        ("Tyger", {"dc:creator": "William Blake"}, ("Tyger", "Blak")),
    ],
)
def test_what_is_beyond_doubt_is_matched(client, query, properties, expected):
    [(name, description)] = matched(ask(client, query, **properties))
    assert name == expected[0]
    assert description.startswith(expected[1])


@pytest.mark.parametrize(
    ("query", "properties", "first"),
    [
        ("Pieter Brueghel", {}, "Pieter Brueghel"),
        ("Albrecht Dürer", {BIRTH: 1427}, "Albrecht Dürer"),
        ("Albrecht Dürer the Elder", {}, "Albrecht Dürer"),
        ("Circle of Albrecht Dürer", {}, "Albrecht Dürer"),
        ("Albrect Durrer", {}, "Albrecht Dürer"),
        ("Dürer", {}, "Albrecht Dürer"),
        ("Delft, Texas", {}, "Delft"),
        ("Tyger", {}, "Tyger"),
        ("Landscape", {"dc:creator": "Brueghel"}, "Landscape"),
        ("Young Hare in Profile", {"dc:creator": "Blake"}, "Young Hare in Profile"),
    ],
)
def test_what_may_be_another_is_offered_and_not_matched(client, query, properties, first):
    results = ask(client, query, **properties)
    assert (results[0]["name"], matched(results)) == (first, [])
    scores = [found["score"] for found in results]
    assert scores == sorted(scores, reverse=True)


def test_a_date_or_a_reconciled_creator_tells_like_titles_apart(client):
    [younger, *_] = ask(client, "Pieter Brueghel", AGENT, birth=1564)
    creator = {"id": younger["id"], "name": younger["name"]}
    for properties in ({"dc:creator": creator}, {"dc:date": ["1700", "1600-1620"]}):
        best, other = ask(client, "Landscape", OBJECT, **properties)
        assert (best["id"], best["match"], other["match"]) == ("item/art/census", True, False)


def test_no_match_while_namesakes_may_be_unseen(client, monkeypatch):
    monkeypatch.setattr(finding, "MOST_FOUND", 1)
    [only] = ask(client, "Pieter Brueghel", AGENT)
    assert not only["match"]


def test_types_and_deletions_keep_candidates_out(client):
    assert ask(client, "Albrecht Dürer", "edm:Place") == ask(client, "Delft", "Q5") == []
    assert "A Withdrawn Work" not in [found["name"] for found in ask(client, "A Withdrawn Work")]
    assert ask(client, "item/old/1", OBJECT) == ask(client, '"*:(') == []


def test_the_manifests_addresses_lead_to_a_candidate(client):
    manifest = client.get("/reconcile").json()
    [found, *_] = ask(client, "INV-sleep")
    view, preview = (
        manifest[key]["url"].replace("{{id}}", quote(found["id"], safe=""))
        for key in ("view", "preview")
    )
    iri = manifest["identifierSpace"] + found["id"]
    assert client.get(view, follow_redirects=True).json()["@id"] == iri
    assert ask(client, iri)[0] == found
    answer = client.get(preview)
    page = html.fromstring(answer.text)
    assert page.findtext(".//a") == 'Sleep & "Death" 1 < 2'
    assert page.find(".//img").get("src") == "https://example.org/sleep.jpg"
    assert "x-frame-options" not in answer.headers
    assert "frame-ancestors" not in answer.headers["content-security-policy"]
    assert client.get("/reconcile/preview?id=item/old/1").status_code == 404


def test_suggestions_complete_names_types_and_properties(client):
    def ids(sort, **parameters):
        found = client.get(f"/reconcile/suggest/{sort}", params=parameters).json()["result"]
        return [one["id"] for one in found]

    assert ids("entity", prefix="albrecht du") == ["entity/agent/wikidata-Q5580"]
    assert len(ids("entity", prefix="lands")) == 2
    assert ids("entity", prefix="lands", cursor=1) == ids("entity", prefix="lands")[1:]
    assert ids("entity", prefix="lands", type=AGENT) == ids("entity", prefix="") == []
    assert ids("type", prefix="pers") == [AGENT]
    assert ids("property", prefix="date of b") == [BIRTH]


def test_extension_gives_entities_in_place_of_their_words(client):
    wanted = [{"id": name} for name in ("dc:creator", "dc:date", "edm:rights", BIRTH)]
    durer = "entity/agent/wikidata-Q5580"
    sent = {"ids": ["item/art/hare", durer, "none"], "properties": wanted}
    rows = post(client, extend=sent).json()["rows"]
    assert [*rows["item/art/hare"].values()] == [
        *([{"id": durer, "name": "Albrecht Dürer"}], [{"str": "1502"}], [{"str": CC0}], [])
    ]
    assert rows[durer][BIRTH] == [{"str": "1471"}]
    assert not any(rows["none"].values())


@pytest.mark.parametrize(
    ("fields", "status", "said"),
    [
        ({}, 400, "queries"),
        ({"queries": "{"}, 400, "The field queries is not JSON"),
        ({"queries": "[" * 5000}, 400, "nested"),
        ({"queries": "[]"}, 400, "must be an object"),
        ({"queries": '{"a": {}}'}, 400, "queries.a"),
        ({"queries": '{"a": {"query": "x", "limit": "9"}}'}, 400, "queries.a.limit"),
        ({"queries": '{"a": {"query": "x", "type": [{}]}}'}, 400, "queries.a.type"),
        ({"queries": '{"a": {"properties": [1]}}'}, 400, "queries.a.properties"),
        ({"queries": json.dumps({n: {"query": "x"} for n in range(51)})}, 413, "up to 50"),
        ({"extend": '{"ids": [1], "properties": []}'}, 400, "extend must be"),
    ],
)
def test_a_wrong_request_is_told_where(client, fields, status, said):
    answer = client.post("/reconcile", data=fields, headers={"Origin": "http://127.0.0.1:3333"})
    assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (status, "*")
    assert said in answer.json()["detail"]


def test_every_answer_is_valid_against_the_specifications_schemas(client, corpus):
    folder = corpus / "reconciliation" / "0.2"
    schemas = {path.stem: json.loads(path.read_bytes()) for path in folder.glob("schemas/*.json")}
    registry = Registry().with_resources(
        (schema["$id"], DRAFT7.create_resource(schema)) for schema in schemas.values()
    )
    batch = {"a": {"query": "Brueghel"}, "b": {"query": "Landscape", "limit": 1}}
    proposed = client.get("/reconcile/properties?type=edm:ProvidedCHO&limit=50")
    extension = {
        "ids": ["item/art/map", "item/art/hare"],
        "properties": proposed.json()["properties"],
    }
    examples = sorted(folder.glob("examples/reconciliation-query-batch/valid/*.json"))
    assert examples
    answers = [
        ("manifest", client.get("/reconcile")),
        (
            "reconciliation-result-batch",
            client.get("/reconcile", params={"queries": json.dumps(batch)}),
        ),
        *(
            ("reconciliation-result-batch", post(client, queries=json.loads(path.read_bytes())))
            for path in examples
        ),
        ("data-extension-property-proposal", proposed),
        ("data-extension-response", post(client, extend=extension)),
        ("suggest-entities-response", client.get("/reconcile/suggest/entity?prefix=bla")),
        ("suggest-types-response", client.get("/reconcile/suggest/type")),
        ("suggest-properties-response", client.get("/reconcile/suggest/property?prefix=d")),
    ]
    for name, answer in answers:
        Draft7Validator(schemas[name], registry=registry).validate(answer.raise_for_status().json())
