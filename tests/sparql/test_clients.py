"""Other people's SPARQL clients."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from rdflib import SKOS, Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import POST, POSTDIRECTLY, URLENCODED, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import Unauthorized

COMUNICA = Path(__file__).parent / "comunica"


@pytest.mark.parametrize("method", [URLENCODED, POSTDIRECTLY])
def test_sparqlwrapper_updates_with_a_token(site, method):
    client = SPARQLWrapper(f"{site.url}/sparql")
    client.setMethod(POST)
    client.setRequestMethod(method)
    client.setQuery('INSERT DATA { GRAPH <urn:a> { <urn:s> <urn:p> "Ђорђе" } }')
    with pytest.raises(Unauthorized):
        client.query()
    client.addCustomHttpHeader("Authorization", site.admin.headers["authorization"])
    client.query().response.close()
    assert site.ask('ASK FROM <urn:a> { ?s ?p "Ђорђе" }')


def test_rdflib_edits_a_graph_with_a_token(site):
    endpoint, token = f"{site.url}/sparql", {"Authorization": site.admin.headers["authorization"]}
    store = SPARQLUpdateStore(endpoint, endpoint, headers=token)
    graph, concept = Graph(store, URIRef("urn:thesaurus")), URIRef("urn:c:1")
    graph.add((concept, SKOS.prefLabel, Literal("etching", "en")))
    graph.add((concept, SKOS.notation, Literal(7)))
    graph.set((concept, SKOS.prefLabel, Literal('Radierung\n"}', "de")))
    graph.update(
        "INSERT { ?s skos:altLabel ?o } WHERE { ?s skos:prefLabel ?o }", initNs={"skos": SKOS}
    )
    assert graph.value(concept, SKOS.altLabel) == Literal('Radierung\n"}', "de")
    graph.remove((None, SKOS.notation, None))
    assert len(graph) == 2
    store.remove_graph(graph)
    assert site.get("urn:thesaurus").status_code == 404


def test_comunica_joins_the_endpoint_with_a_document(site):
    if not shutil.which("node") or not (COMUNICA / "node_modules").exists():
        pytest.skip("Comunica is not installed: npm install --prefix tests/sparql/comunica")
    site.put(f"{site.url}/graph-store/notes", f'<{site.item}> <urn:note> "on loan" .')
    query = "SELECT * { ?s a <http://www.europeana.eu/schemas/edm/ProvidedCHO> ; <urn:note> ?note }"
    sources = [f"{site.url}/sparql", f"{site.url}/graph-store/notes"]
    command = ["node", COMUNICA / "query.js", query, *sources]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [{"s": site.item, "note": "on loan"}]
