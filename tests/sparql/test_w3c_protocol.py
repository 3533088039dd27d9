"""The W3C's SPARQL 1.1 Protocol, Graph Store and result format tests, from their manifests.

Two folders are left out. http-rdf-update/ is prose, and its manifest says that
graph-store-protocol/ replaces it. service-description/ has names and no requests;
test_endpoint.py checks what they name.
"""

import csv
import io
import json
import re
from http import HTTPStatus
from pathlib import Path

import pytest
from rdflib import RDF, RDFS, Graph, Namespace
from rdflib.compare import isomorphic

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
QT = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")

EXCLUDED_RESULTS = {
    "csv03": 'The store gives typed literals in canonical form: "1.0E6" comes back as "1000000".',
    "tsv03": "The same, and it turns xsd:negativeInteger into xsd:integer.",
}


@pytest.fixture(scope="module")
def folder(corpus):
    return corpus / "sparql-protocol"


def headers_of(manifest, message):
    return {
        str(manifest.value(header, HT.fieldName)).lower(): str(
            manifest.value(header, HT.fieldValue)
        )
        for header in manifest.items(manifest.value(message, HT.headers))
    }


def body_of(manifest, message):
    if body := manifest.value(message, HT.body):
        return manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding))
    return None


def play(manifest, case, site):
    """Send a case's requests as an administrator, and hold each response to its expectations."""
    location = ""
    for request in manifest.items(manifest.value(case, MF.action / HT.requests)):
        path = re.sub("^/gsp", "/graph-store", manifest.value(request, HT.absolutePath))
        response = site.admin.request(
            str(manifest.value(request, HT.methodName)),
            path.replace("$LOCATION$", location),
            headers=headers_of(manifest, request),
            content=body_of(manifest, request),
        )
        expected = manifest.value(request, HT.resp)
        status = HTTPStatus(response.status_code)
        its_names = {status.phrase.replace(" ", ""), f"StatusCode{status // 100}xx"}
        allowed = {iri.fragment for iri in manifest.objects(expected, MF.expectedStatus)}
        assert its_names & allowed, (case, response.text)
        if manifest.value(expected, MF.expectedLocation):
            location = response.headers["location"]
        for name, value in headers_of(manifest, expected).items():
            assert response.headers[name] == value, case
        if body := body_of(manifest, expected):
            assert isomorphic(Graph().parse(data=body), Graph().parse(data=response.text)), case
        kind = str(manifest.value(expected, MF.expectedFormat))
        if kind == "RDF":
            Graph().parse(data=response.text, format=response.headers["content-type"].split(";")[0])
        elif kind in ("boolean", "tabular"):
            assert {"boolean": "boolean", "tabular": "results"}[kind] in response.json(), case
        if (truth := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert response.json()["boolean"] is truth.toPython(), case


def test_every_protocol_case_passes(folder, site):
    manifest = Graph().parse(folder / "protocol/manifest.ttl")
    cases = list(manifest.items(next(manifest.objects(None, MF.entries))))
    assert len(cases) == 34
    for case in cases:
        for data in manifest.objects(case, UT.graphData):
            file = folder / "protocol" / Path(manifest.value(data, UT.graph)).name
            site.put(str(manifest.value(data, RDFS.label)), file.read_text()).raise_for_status()
        play(manifest, case, site)


def test_every_graph_store_case_passes(folder, site):
    manifest = Graph()
    for kind in ("direct", "indirect"):
        manifest.parse(folder / f"graph-store-protocol/manifest-{kind}.ttl")
    cases = sorted(manifest.subjects(RDF.type, MF.GraphStoreProtocolTest))
    assert len(cases) == 14
    for case in cases:
        site.update("DROP ALL").raise_for_status()
        play(manifest, case, site)


def comparable(text, suffix):
    """Blank nodes' labels are the store's to choose."""
    if suffix == ".srj":
        text = re.sub(r'("bnode"\s*,\s*"value"\s*:\s*)"\w+"', r'\1""', text)
        found = json.loads(text.replace("typed-literal", "literal"))
        return set(found["head"].get("vars", [])), found.get("results"), found.get("boolean")
    delimiter = "," if suffix == ".csv" else "\t"
    rows = csv.DictReader(io.StringIO(re.sub(r"_:\w+", "_:", text)), delimiter=delimiter)
    return list(rows)


def test_results_are_written_as_the_format_cases_expect(folder, site):
    types = {".srj": "application/json", ".csv": "text/csv", ".tsv": "text/tab-separated-values"}
    passed = {}
    for suite in (folder / "json-res", folder / "csv-tsv-res"):
        manifest = Graph().parse(suite / "manifest.ttl")
        for case in manifest.items(next(manifest.objects(None, MF.entries))):
            data, query, result = (
                suite / Path(manifest.value(case, step)).name
                for step in (MF.action / QT.data, MF.action / QT.query, MF.result)
            )
            site.put("urn:g:case", data.read_text()).raise_for_status()
            answer = site.anybody.get(
                "/sparql",
                params={"query": query.read_text(), "default-graph-uri": "urn:g:case"},
                headers={"Accept": types[result.suffix]},
            )
            expected = comparable(result.read_text(), result.suffix)
            passed[case.fragment] = comparable(answer.text, result.suffix) == expected
    assert len(passed) == 10
    assert {name for name in passed if not passed[name]} == set(EXCLUDED_RESULTS)
