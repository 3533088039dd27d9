import pytest
from pyoxigraph import QueryResultsFormat, RdfFormat, Store

from muniment.kg.namespaces import PREFIXES
from muniment.kg.sparql import statistics
from muniment.kg.sparql.evaluation import Question

BASE = "http://example.org/sparql"
STORE = Store()
STORE.load(
    """PREFIX dc: <http://purl.org/dc/elements/1.1/>
    <g1> { <a> a <Print>, <Work>; dc:title "A", "Aa"; dc:subject <b> . <b> a <Work>, "tab\\t\\n)" }
    <g2> { <a> a <Work> . <c> a <Work>, 1.5; dc:title "C"; <from#service> <a> }""",
    RdfFormat.TRIG,
    base_iri=BASE,
)


def ask(query):
    found = STORE.query(query, base_iri=BASE, prefixes=PREFIXES, use_default_graph_as_union=True)
    return found.serialize(format=QueryResultsFormat.TSV)


def plan_for(query, graphs=()):
    return statistics.rewriting(Question(query, "text/csv", None, graphs, ()), BASE)


def agrees(query, plan):
    return sorted(ask(plan.query(ask(plan.table.query))).split(b"\n")) == sorted(
        ask(query).split(b"\n")
    )


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }",
        "select (count(?x)as?count){?x ?y ?z.} # all",
        "SELECT DISTINCT ?type { ?s rdf:type ?type }",
        "PREFIX x: <http://purl.org/dc/elements/1.1/> SELECT (COUNT(?t) AS ?n) { ?s x:title ?t }",
        "SELECT (COUNT(?s) AS ?n) { ?s a <Work> }",
        "SELECT (COUNT(?s) AS ?n) { ?s <from#service> ?o }",
        "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g",
        "SELECT (COUNT(DISTINCT ?p) AS ?n) { GRAPH <g2> { ?s ?p ?o } }",
        "SELECT ?p { ?s ?p ?o } GROUP BY ?p HAVING (COUNT(*) > 1) ORDER BY DESC(COUNT(?o)) LIMIT 1",
    ],
)
def test_common_counts_come_from_a_table(query):
    assert agrees(query, plan_for(query))


def test_whatever_is_rewritten_keeps_its_answer():
    triples = ["?s ?p ?o", "?s a ?o", "?s a <Work>", "?s a <None>", "?s dc:title ?o", "?s ?p ?s"]
    triples += ["?s dc:subject <b>", "?s ?p <Work>", "?s dc:date ?o", "?s a ?s", "?s a ?g"]
    places = ["%s", "GRAPH ?g { %s }", "GRAPH <g1> { %s }", "GRAPH <none> { %s }"]
    counted = [
        "*",
        "?s",
        "?o",
        "?g",
        "?unbound",
        *(f"DISTINCT {x}" for x in ("*", "?s", "?o", "?p")),
    ]
    forms = [f"SELECT (COUNT({what}) AS ?n) {{ %s }}" for what in counted]
    forms += ["SELECT * { %s }", "SELECT DISTINCT * { %s }", "SELECT (SUM(1) AS ?n) { %s }"]
    for key in ("?s", "?p", "?o", "?g", "?g ?o"):
        forms += [f"SELECT {key} {{ %s }}", f"SELECT DISTINCT {key} {{ %s }}"]
        forms += [f"SELECT {key} (COUNT(*) AS ?n) {{ %s }} GROUP BY {key}"]
    queries = [form % (place % triple) for form in forms for place in places for triple in triples]
    plans = {query: plan for query in queries if (plan := plan_for(query))}
    assert len(plans) > 300
    assert [query for query, plan in plans.items() if not agrees(query, plan)] == []


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (COUNT(*) AS ?n) FROM <g1> { ?s ?p ?o }",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER isIRI(?o) }",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o } VALUES ?p { dc:title }",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o . . }",
        "PREFIX rdf: <urn:other:> SELECT DISTINCT ?o { ?s rdf:type ?o }",
    ],
)
def test_other_queries_are_left_to_the_store(query):
    assert plan_for(query) is None


def test_a_dataset_in_the_request_is_left_to_the_store():
    assert plan_for("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", ("urn:g",)) is None
