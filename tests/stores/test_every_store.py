"""The same tests on the embedded store, the Oxigraph server and Virtuoso."""

import json
from dataclasses import replace

import httpx
import pytest
from pyoxigraph import RdfFormat, parse

from muniment import Muniment
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.annotating import note
from support.serving import serving
from support.works import fill, place, rdf, work

XSD = "http://www.w3.org/2001/XMLSchema#"
NEIGHBOUR = "urn:neighbour:graph"
TITLES = "SELECT ?title { ?s a edm:ProvidedCHO ; dc:title ?title } ORDER BY ?title"
WORKS = {
    "mill": work("mill", "Mill at dawn", **place()),
    "quay": work("quay", "Quay \\u0041 &quot;神&quot; 😀", **place(latitude="52.00")),
    "dune": work("dune", "Dune", more="<dcterms:created>500 BC</dcterms:created>"),
}
ALL_TITLES = ["Dune", "Mill at dawn", 'Quay \\u0041 "神" 😀']


class Site:
    def __init__(self, store, settings, client, token):
        self.store, self.client, self.token = store, client, token
        self.url, self.folder = settings.base_url, settings.data.parent
        self.given = {"base_url": self.url, **(store.settings if store else {})}
        self.muniment = Muniment(settings.data, **self.given)
        self.notes = f"{self.url}/graph-store/notes"

    def ingest(self, dataset, *works):
        source = fill(self.folder / dataset, {"works.xml": rdf(*works)})
        self.muniment.ingest(source, dataset, allow_deletions=True)

    def send(self, query, accept="application/sparql-results+json", **parameters):
        form = {"query": query, **parameters}
        return self.client.post("/sparql", data=form, headers={"Accept": accept})

    def answer(self, query, **parameters):
        answer = self.send(query, **parameters)
        assert answer.is_success, answer.text
        return answer.json()

    def terms(self, query, **parameters):
        rows = self.answer(query, **parameters)["results"]["bindings"]
        return [term for row in rows for term in row.values()]

    def values(self, query, **parameters):
        return [term["value"] for term in self.terms(query, **parameters)]

    def update(self, text, expect=204):
        answer = self.client.post("/sparql", data={"update": text}, headers=self.token)
        assert answer.status_code == expect, answer.text
        return answer.text

    def put(self, graph, turtle):
        headers = {"Content-Type": "text/turtle", **self.token}
        body = f"PREFIX xsd: <{XSD}> {turtle}"
        return self.client.put(
            "/graph-store", params={"graph": graph}, content=body, headers=headers
        )


@pytest.fixture(scope="module", params=["embedded", "oxigraph", "virtuoso"])
def shared_site(request, tmp_path_factory):
    store = None if request.param == "embedded" else request.getfixturevalue(request.param)
    settings = Settings(data=tmp_path_factory.mktemp("site") / "data", result_max_mb=1)
    if store:
        settings = replace(settings, **store.settings)
        title = '<urn:neighbour:work> <http://purl.org/dc/elements/1.1/title> "Not ours"'
        store.update(f"INSERT DATA {{ GRAPH <{NEIGHBOUR}> {{ {title} }} }}")
    token = make_user(settings, "curator", admin=True).headers
    with (
        serving(settings) as url,
        httpx.Client(base_url=url, timeout=60, trust_env=False) as client,
    ):
        site = Site(store, replace(settings, base_url=url), client, token)
        site.ingest("museum", *WORKS.values())
        yield site


@pytest.fixture
def site(shared_site):
    shared_site.update("DROP ALL")
    return shared_site


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (TITLES, ALL_TITLES),
        ("SELECT (COUNT(*) AS ?n) { ?s dc:title ?t ; edm:type 'IMAGE' }", ["3"]),
        ("SELECT ?label { ?s ^edm:aggregatedCHO/edm:provider ?label }", ["Test Aggregator"] * 3),
        ("SELECT ?lat { ?s wgs84_pos:lat ?lat FILTER (?lat>51.5&&?lat<=52) }", ["52"]),
        ("select ?t { ?s <urn:muniment:matches> 'dawn' ; dc:title ?t } # from", ["Mill at dawn"]),
        ("SELECT ?t { ?s <urn:muniment:matches> 'absent' ; dc:title ?t }", []),
        ('SELECT ?y { ?s dc:title """Quay \\\\u0041 "神" 😀""" ; edm:type ?y }', ["IMAGE"]),
        ("SELECT ?t { <item/museum/dune> dc:title ?t }", ["Dune"]),
        ("SELECT ?t FROM <graph/dataset/museum> { ?s dc:title ?t } ORDER BY ?t", ALL_TITLES),
        ("SELECT ?t FROM <graph/entities> { ?s dc:title ?t }", []),
        ("SELECT ?t FROM NAMED <graph/dataset/museum> { ?s dc:title ?t }", []),
        ("SELECT ?t FROM <graph/dataset/museum> { GRAPH ?g { ?s dc:title ?t } }", []),
        ("SELECT (xsd:integer('7') + 1 AS ?service) {}", ["8"]),
        ("SELECT (GROUP_CONCAT(STR(?y)) AS ?all) { ?s edm:type ?y }", ["IMAGE IMAGE IMAGE"]),
        (
            "SELECT (GROUP_CONCAT(?y; separator=')') AS ?all) { ?s edm:type ?y }",
            ["IMAGE)" * 2 + "IMAGE"],
        ),
    ],
)
def test_queries_have_the_same_answers(shared_site, query, expected):
    assert shared_site.values(query) == expected


def test_every_form_of_answer(shared_site):
    site, dune = shared_site, f"{shared_site.url}/item/museum/dune"
    assert site.answer("ASK { ?s dc:title 'Dune' }")["boolean"] is True
    assert site.answer("ASK { ?s dc:title 'None' }")["boolean"] is False
    assert site.send(f"{TITLES} LIMIT 1", "text/csv").text == "title\r\nDune\r\n"
    for query in ("CONSTRUCT WHERE { ?s dc:title 'Dune' }", f"DESCRIBE <{dune}>"):
        triples = parse(site.send(query, "application/rdf+xml").content, RdfFormat.RDF_XML)
        assert (dune, "Dune") in {(each.subject.value, each.object.value) for each in triples}
    graph = site.client.get("/graph-store", params={"graph": f"{site.url}/graph/dataset/museum"})
    assert "Mill at dawn" in graph.text
    assert [str(row.title) for row in site.muniment.query(TITLES)] == ALL_TITLES


def test_no_graph_but_ours_can_be_read(shared_site):
    site, inside = shared_site, "{ ?s dc:title ?o }"
    graphs = site.values("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
    assert {graph.removeprefix(f"{site.url}/graph/") for graph in graphs} == {
        *("dataset/museum", "links/museum", "entities", "vocab", "catalog")
    }
    for query in (
        "SELECT * { <urn:neighbour:work> ?p ?o }",
        f"SELECT * FROM <{NEIGHBOUR}> {inside}",
        f"SELECT * FROM NAMED <{NEIGHBOUR}> {{ GRAPH ?g {inside} }}",
        f"SELECT * {{ GRAPH <{NEIGHBOUR}> {inside} }}",
        f"SELECT * {{ VALUES ?g {{ <{NEIGHBOUR}> }} GRAPH ?g {inside} }}",
        f"SELECT * {{ ?a dc:title ?b FILTER EXISTS {{ GRAPH <{NEIGHBOUR}> {inside} }} }}",
    ):
        assert site.values(query) == [], query
    assert site.values(f"SELECT * {inside}", **{"default-graph-uri": NEIGHBOUR}) == []
    assert "Not ours" not in site.send("DESCRIBE <urn:neighbour:work>", "text/turtle").text


def test_a_query_cannot_write_or_call_out(shared_site):
    here = f"<{shared_site.url}/sparql>"
    for query, statuses in {
        "INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }": [403],
        f"SELECT * {{ SERVICE {here} {{ ?s ?p ?o }} }}": [403],
        f"SELECT * {{ \\u0053ERVICE SILENT {here} {{ ?s ?p ?o }} }}": [403],
        f"SELECT * {{ ?s ?p trueSERVICE{here} {{ ?s ?p ?o }} }}": [400, 403],
        "SELECT (<bif:length>('a') AS ?n) {}": [400, 403],
        "PREFIX f: <sq> SELECT (f:l\\:now() AS ?n) {}": [400, 403],
        "DEFINE input:default-graph-uri <urn:g> SELECT * { ?s ?p ?o }": [400],
        "SELECT * { ?s ?p }": [400],
    }.items():
        assert shared_site.send(query).status_code in statuses, query


def test_a_large_answer_is_whole_or_refused(site):
    site.put(site.notes, " ".join(f"<urn:s> <urn:p> {n} ." for n in range(1200))).raise_for_status()
    rows, triples = (
        f"{form} FROM <{site.notes}> WHERE {{ ?s ?p ?o }}" for form in ("SELECT ?o", "CONSTRUCT")
    )
    for query, accept, lines in (
        (rows, "text/csv", 1201),
        (triples, "application/n-triples", 1200),
    ):
        answer = site.send(query, accept)
        if site.store and site.store.sql_port:
            assert (answer.status_code, "ResultSetMaxRows" in answer.text) == (422, True)
        else:
            assert len(answer.text.splitlines()) == lines
    assert len(site.values(f"{rows} LIMIT 1000")) == 1000
    long = f"SELECT ?o ('{'x' * 1500}' AS ?long) FROM <{site.notes}> {{ ?s ?p ?o }} LIMIT 900"
    assert "result_max_mb" in site.send(long).json()["detail"]
    assert site.muniment.check() == []


def test_a_shared_triple_stays_until_its_last_record_goes(site):
    def ghent(id, latitude):
        return work(id, **place("Gent", "nl-BE", latitude)).replace("place/1", "place/2")

    about = "SELECT ?lat { <https://example.org/place/2> wgs84_pos:lat ?lat }"
    site.ingest("annex", ghent("a", "51.050"), ghent("b", "51.05"))
    site.ingest("annex", work("a", "Retitled"), ghent("b", "51.05"))
    assert site.values(about) == ["51.05"]
    assert site.values("SELECT ?t { <item/annex/a> dc:title ?t }") == ["Retitled"]
    site.muniment.remove("annex")
    assert (site.values(about), site.values(TITLES)) == ([], ALL_TITLES)
    assert (site.muniment.check(), site.muniment.status()["pending_changes"]) == ([], 0)


def test_an_annotation_is_visible_to_the_next_query(site):
    made = site.client.post("/annotations/", json=note(text="Seen"), headers=site.token)
    about = f"SELECT ?text {{ <{made.headers['location']}> oa:hasBody/rdf:value ?text }}"
    assert site.values(about) == ["Seen"]
    site.client.delete(made.headers["location"], headers=site.token).raise_for_status()
    assert site.values(about) == []


LITERALS = [
    *(("true", "boolean"), ("false", "boolean"), ("yes", "boolean"), ("-7", "integer")),
    *(("abc", "integer"), ("9" * 23, "integer"), ("1.5", "decimal"), ("0.25", "double")),
    *(("0.123456789012345678", "decimal"), ("NaN", "double"), ("INF", "float")),
    *(("-0500-01-01", "date"), ("-0001-12-31", "date"), ("0000-01-01", "date"), ("1850", "date")),
    *(("1500-02-29", "date"), ("-12000-01-01", "date"), ("-0044", "gYear"), ("P1Y", "duration")),
    *(("2020-01-01T10:00:00Z", "dateTime"), ("10:00:00", "time")),
    *(("-5300-12-31", "date"), ("-4801", "gYear"), ("-9999-06", "gYearMonth")),
    *(("-0400-02-29", "date"), ("0004-12-31", "date"), ("-4800-01-01T10:00:00Z", "dateTime")),
]


def test_literals_come_back_and_can_be_deleted(site):
    expected = [{"type": "literal", "value": v, "datatype": XSD + kind} for v, kind in LITERALS]
    expected.append({"type": "literal", "value": "\0\n</b>", "xml:lang": "en-x" + "-abcdefg" * 300})
    written = [f'"{value}"^^xsd:{kind}' for value, kind in LITERALS]
    written.append(f"{json.dumps(expected[-1]['value'])}@{expected[-1]['xml:lang']}")
    turtle = " ".join(f"<urn:s:{n:02}> <urn:p> {term} ." for n, term in enumerate(written))
    rounded = '<urn:t> <urn:q> "52.3702157"^^xsd:float, "x"^^xsd:string, "5"^^xsd:long .'
    rounded += f" <urn:{'x' * 20_000}> <urn:q> <urn:{'y' * 3000}> ."
    site.put(site.notes, f"{turtle} {rounded} <urn:stays> <urn:r> 1 .").raise_for_status()
    start = f"FROM <{site.notes}> {{ ?s <urn:p>"
    assert site.terms(f"SELECT ?o {start} ?o }} ORDER BY ?s") == expected
    assert site.values(f"SELECT ?s {start} 'P1Y'^^xsd:duration }}") == ["urn:s:18"]
    built = site.send(f"CONSTRUCT {{ ?s ?s ?o }} {start} ?o }}", "application/n-triples").text
    assert all(f'"{value}"^^<{XSD}{kind}>' in built for value, kind in LITERALS)
    assert site.muniment.check() == []
    site.update(
        f"WITH <{site.notes}> DELETE {{ ?s ?p ?o }} WHERE {{ ?s ?p ?o FILTER (?p != <urn:r>) }}"
    )
    assert site.values(f"SELECT ?s FROM <{site.notes}> {{ ?s ?p ?o }}") == ["urn:stays"]


def test_parts_of_dates_among_values_that_are_no_dates(site):
    values = ['"-5300-12-31"^^xsd:date', '"1914-08-04T10:00:00Z"^^xsd:dateTime']
    values += ['"-0044"^^xsd:gYear', '"1850-01-01"', '"1850"@en', "1850", "<urn:x>"]
    turtle = " ".join(f"<urn:s:{n}> <urn:p> {value} ." for n, value in enumerate(values))
    site.put(site.notes, f"{turtle} <urn:s:9> <urn:q> 1 .").raise_for_status()
    parts = "(YEAR(?v) AS ?y) (MONTH(?v) AS ?m) (DAY(?v) AS ?d)"
    where = f"FROM <{site.notes}> {{ ?s ?p ?o OPTIONAL {{ ?s <urn:p> ?v }} }} ORDER BY ?s"
    rows = site.answer(f"SELECT {parts} {where}")["results"]["bindings"]
    found = [[row[name]["value"] for name in "ymd" if name in row] for row in rows]
    assert found == [["-5300", "12", "31"], ["1914", "8", "4"], ["-44"], *[[]] * 5]


def test_blank_nodes_stay_blank_and_can_be_deleted(site):
    site.put(
        "urn:notes", '<urn:s> <urn:p> [ <urn:q> "Dune" ], [ <urn:q> "_:b" ] .'
    ).raise_for_status()
    found = site.terms("SELECT ?b { GRAPH <urn:notes> { <urn:s> ?p ?b . ?b <urn:q> ?text } }")
    assert [term["type"] for term in found] == ["bnode", "bnode"] and found[0] != found[1]
    assert site.values("SELECT * { <urn:s> ?p ?o }") == []
    quad = "GRAPH <urn:notes> { ?b <urn:q> ?text }"
    site.update(f"DELETE {{ {quad} }} WHERE {{ {quad} ?work dc:title ?text }}")
    assert site.values(f"SELECT ?text {{ {quad} }}") == ["_:b"]


def test_updates_read_our_graphs_and_their_own_writes(site):
    notes = f"GRAPH <{site.notes}>"
    site.update(
        f"INSERT {{ {notes} {{ ?s <urn:was> ?t }} }} WHERE {{ ?s a edm:ProvidedCHO; dc:title ?t }};"
        f"INSERT {{ {notes} {{ ?s <urn:is> ?t }} }} WHERE {{ {notes} {{ ?s <urn:was> ?t }} }};"
        "COPY <graph/dataset/museum> TO <urn:copy>"
    )
    assert site.values(f"SELECT ?t {{ {notes} {{ ?s <urn:is> ?t }} }} ORDER BY ?t") == ALL_TITLES
    assert site.values(TITLES, **{"default-graph-uri": "urn:copy"}) == ALL_TITLES
    assert "read-only" in site.update("DELETE WHERE { ?s dc:title 'Dune' }", expect=403)
    assert "read-only" in site.update("DROP GRAPH <graph/entities>", expect=403)


def test_rebuild_and_restore_give_the_same_graph(site, tmp_path):
    site.put("urn:notes", "<urn:s> <urn:p> [] .").raise_for_status()
    count = "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }"
    before = site.values(count)
    site.muniment.rebuild()
    assert (site.values(count), site.muniment.check()) == (before, [])
    site.update("DROP ALL")
    before = site.values(count)
    site.muniment.backup(tmp_path / "backup")
    copy = Muniment(tmp_path / "copy", **site.given | {"base_url": "http://copy.example"})
    copy.restore(tmp_path / "backup")
    assert ([str(row.n) for row in copy.query(count)], copy.check()) == (before, [])
    assert site.values(count) == before
    assert not site.store or site.store.graphs("urn:neighbour") == {NEIGHBOUR}
