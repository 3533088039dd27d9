"""The W3C's SPARQL 1.1 Protocol tests, read from their manifest."""

from pathlib import Path

import pytest
from rdflib import RDFS, Graph, Namespace

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")


@pytest.fixture(scope="module")
def manifest(corpus):
    return Graph().parse(corpus / "sparql-protocol/protocol/manifest.ttl")


@pytest.fixture(scope="module")
def client(start, corpus, manifest):
    folder = corpus / "sparql-protocol/protocol"
    files = {manifest.value(data, RDFS.label): file for data, file in manifest[: UT.graph :]}
    graphs = [f"<{iri}> {{ {(folder / Path(f).name).read_text()} }}" for iri, f in files.items()]
    with start("\n".join(graphs)) as client:
        yield client


def run_cases(manifest, client, prefix):
    """The name, the expectations and the response of each case's first request."""
    for case in manifest.items(next(manifest.objects(None, MF.entries))):
        if not case.fragment.startswith(prefix):
            continue
        request = next(manifest.items(manifest.value(case, MF.action / HT.requests)))
        headers = {
            str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
            for header in manifest.items(manifest.value(request, HT.headers))
        }
        content = None
        if body := manifest.value(request, HT.body):
            encoding = manifest.value(body, CNT.characterEncoding)
            content = manifest.value(body, CNT.chars).encode(encoding)
        method, path = (str(manifest.value(request, p)) for p in (HT.methodName, HT.absolutePath))
        response = client.request(method, path, headers=headers, content=content)
        yield case.fragment, manifest.value(request, HT.resp), response


def test_every_query_case_gets_the_expected_answer(manifest, client):
    cases = list(run_cases(manifest, client, "query_"))
    assert len(cases) == 13
    for name, expected, response in cases:
        assert response.status_code == 200, name
        media_type = response.headers["content-type"].split(";")[0]
        kind = str(manifest.value(expected, MF.expectedFormat))
        if kind == "RDF":
            Graph().parse(data=response.content, format=media_type)
            continue
        assert media_type == "application/sparql-results+json", name
        assert {"boolean": "boolean", "tabular": "results"}[kind] in response.json(), name
        if (truth := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert response.json()["boolean"] is truth.toPython(), name


def test_every_bad_request_is_a_client_error(manifest, client):
    cases = list(run_cases(manifest, client, "bad_"))
    assert len(cases) == 14
    for name, _, response in cases:
        assert response.is_client_error, name
        assert response.headers["content-type"] == "application/problem+json", name


def test_every_update_case_is_refused(manifest, client):
    cases = list(run_cases(manifest, client, "update_"))
    assert len(cases) == 7
    for name, _, response in cases:
        assert response.status_code == 403, name
        assert "read-only" in response.json()["detail"], name
