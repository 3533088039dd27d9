import io
import warnings

import pytest
import SPARQLWrapper as wrapper
from rdflib import DC, Dataset, Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

TITLE = Literal("神奈川沖浪裏", lang="ja")
SELECT = "SELECT ?t { <urn:w:3> dc:title ?t }"
CONSTRUCT = "CONSTRUCT WHERE { <urn:w:3> dc:title ?t }"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


def get(client, query, accept="*/*", **parameters):
    parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
    return client.get("/sparql", params={"query": query, **parameters}, headers={"Accept": accept})


def media_type(response):
    return response.headers["content-type"].split(";")[0]


def rows(response):
    assert response.status_code == 200, response.text
    return response.json()["results"]["bindings"]


@pytest.mark.parametrize(
    ("accept", "parser"),
    [
        ("application/sparql-results+json", "json"),
        ("application/json", "json"),
        ("application/sparql-results+xml", "xml"),
        ("application/xml", "xml"),
        ("text/csv", "csv"),
        ("text/tab-separated-values", "tsv"),
    ],
)
def test_solutions_come_in_the_format_asked_for(client, accept, parser):
    response = get(client, SELECT, accept)
    assert media_type(response) == accept
    assert "Accept" in response.headers["vary"]
    result = Result.parse(io.BytesIO(response.content), format=parser)
    assert [str(row[0]) for row in result] == [str(TITLE)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "accept",
    ["text/turtle"]
    + [f"application/{name}" for name in ("n-triples", "rdf+xml", "ld+json", "n-quads", "trig")],
)
def test_graphs_come_in_the_format_asked_for(client, accept):
    response = get(client, CONSTRUCT, accept)
    assert media_type(response) == accept
    dataset = Dataset()
    dataset.parse(data=response.content, format=accept)
    assert [quad[2] for quad in dataset.quads()] == [TITLE]


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (SELECT, "application/json;q=0.2, text/csv;q=0.7, text/turtle", "text/csv"),
        (CONSTRUCT, "*/*, text/turtle;q=0", "application/n-triples"),
        (SELECT, BROWSER, "application/json"),
        (CONSTRUCT, BROWSER, "text/plain"),
    ],
)
def test_the_best_acceptable_format_wins(client, query, accept, expected):
    assert media_type(get(client, query, accept)) == expected


@pytest.mark.parametrize(
    ("query", "accept", "way_out"),
    [
        (SELECT, "text/turtle", "text/csv"),
        (CONSTRUCT, "text/csv", "text/turtle"),
        ("CONSTRUCT { <urn:a> <urn:p:1> 1 } {}", "application/rdf+xml", "text/turtle"),
    ],
)
def test_a_format_that_cannot_hold_the_answer_is_not_acceptable(client, query, accept, way_out):
    response = get(client, query, accept)
    assert response.status_code == 406
    assert way_out in response.json()["detail"]


def test_head_has_the_headers_of_get(client):
    head = client.head("/sparql", params={"query": SELECT})
    assert (head.status_code, head.content) == (200, b"")
    assert int(head.headers["content-length"]) == len(get(client, SELECT).content)


def test_unknown_and_blank_parameters_are_ignored(client):
    assert len(rows(get(client, SELECT, format="nonsense", default_graph_uri=""))) == 1


def test_pages_on_other_sites_may_query(client):
    origin = {"Origin": "https://example.org"}
    preflight = client.options(
        "/sparql", headers=origin | {"Access-Control-Request-Method": "POST"}
    )
    failure = client.post("/sparql", data={"query": "ASK {"}, headers=origin)
    assert (preflight.status_code, failure.status_code) == (200, 400)
    assert failure.headers["access-control-allow-origin"] == "*"


def test_a_bare_get_describes_the_service(client):
    graph = Graph().parse(data=client.get("/sparql").text, format="turtle")
    endpoint = URIRef("http://www.w3.org/ns/sparql-service-description#endpoint")
    assert list(graph.objects(None, endpoint)) == [URIRef("http://localhost:8000/sparql")]
    languages = graph.objects(None, URIRef(endpoint.replace("endpoint", "supportedLanguage")))
    assert {language.fragment for language in languages} == {"SPARQL11Query", "SPARQL11Update"}


def test_relative_iris_resolve_against_the_endpoint(client):
    [row] = rows(get(client, "SELECT (<item/a/1> AS ?x) {}"))
    assert row["x"]["value"] == "http://localhost:8000/item/a/1"


@pytest.mark.parametrize(
    ("head", "titles"),
    [
        ("SELECT *", 3),
        ("SELECT * FROM <urn:g:prints>", 1),
        ("SELECT*from<urn:g:prints>", 1),
        ("PREFIX g: <urn:g:> SELECT*FROMg:prints", 1),
        (r"SELECT * \u0046RO\U0000004D <urn:g:prints>", 1),
        ("SELECT (IF(1<2,'>','') AS ?x) FROM <urn:g:prints>", 1),
        ("SELECT * FROM NAMED <urn:g:prints>", 0),
        ("SELECT * # FROM <urn:g:prints>\n", 3),
        ("SELECT ('FROM <urn:g:prints>' AS ?from) ('\\from' AS ?FROM)", 3),
        ("PREFIX from: <urn:a%2From> SELECT (from:from AS ?x)", 3),
    ],
)
def test_the_default_graph_is_the_union_unless_the_query_has_from(client, head, titles):
    assert len(rows(get(client, head + "{ ?s dc:title ?t }"))) == titles


@pytest.mark.parametrize("parameter", ["default_graph_uri", "named_graph_uri"])
def test_a_dataset_in_the_request_replaces_all_of_the_querys(client, parameter):
    query = """SELECT ?s FROM <urn:g:paintings> FROM NAMED <urn:g:paintings>
        { { ?s dc:title ?t } UNION { GRAPH ?g { ?s dc:title ?t } } }"""
    found = rows(get(client, query, **{parameter: "urn:g:prints"}))
    assert [row["s"]["value"] for row in found] == ["urn:w:3"]


@pytest.mark.parametrize(
    ("query", "status", "said"),
    [
        ("ASK {}\n\nLIMIT ?", 400, "line 3, column 7"),
        ("ASK {}\n\nLIMI\\u0054 ?", 400, "line 3, column 12"),
        ("ASK { ?s nope:title ?t }", 400, "nope: is not declared"),
        ("ASK { FILTER(<urn:f>(1)) }", 400, "<urn:f> is not supported"),
        ("", 400, "expected PREFIX"),
        ("PREFIX a: <urn:a> INSERT DATA { a: a: a: }", 403, "read-only"),
    ],
)
def test_an_error_says_what_is_wrong_and_where(client, query, status, said):
    response = get(client, query)
    assert (response.status_code, media_type(response)) == (status, "application/problem+json")
    assert said in response.json()["detail"]


@pytest.mark.parametrize("tail", ["ASK{}%23%FF", "ASK{}&default-graph-uri=no+iri"])
def test_malformed_parameters_are_bad_requests(client, tail):
    assert client.get(f"/sparql?query={tail}").status_code == 400


@pytest.mark.parametrize(
    ("method", "encoding"),
    [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")],
)
@pytest.mark.parametrize(
    ("query", "return_format"),
    [(SELECT, name) for name in ("json", "xml", "csv", "tsv")]
    + [(CONSTRUCT, name) for name in ("xml", "turtle", "n3", "rdf", "rdf+xml", "json-ld")],
)
def test_sparqlwrapper_works_unchanged(client, method, encoding, query, return_format):
    endpoint = wrapper.SPARQLWrapper(f"{client.base_url}/sparql", returnFormat=return_format)
    endpoint.setMethod(method)
    endpoint.setRequestMethod(encoding)
    endpoint.setQuery(query)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        # It warns when it gets another format than it wanted. For "rdf" it asks for */*.
        warnings.simplefilter("ignore" if return_format == "rdf" else "error", RuntimeWarning)
        result = endpoint.queryAndConvert()
    if isinstance(result, Graph):
        result = result.serialize(format="nt")
    elif hasattr(result, "toxml"):
        result = result.toxml()
    assert TITLE in (result.decode() if isinstance(result, bytes) else str(result))


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflibs_sparql_store_works_unchanged(client, method):
    store = SPARQLStore(f"{client.base_url}/sparql", method=method)
    prints = Graph(store, identifier=URIRef("urn:g:prints"))
    assert len(prints) == 1
    assert list(prints.objects(None, DC.title)) == [TITLE]
    assert [triple[2] for triple in prints.query(CONSTRUCT)] == [TITLE]
    assert URIRef("urn:g:paintings") in set(store.contexts())


def test_another_method_is_told_which_are_allowed(client):
    response = client.put("/sparql")
    assert response.status_code == 405
    assert set(response.headers["allow"].split(", ")) == {"GET", "HEAD", "POST"}
