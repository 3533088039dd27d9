"""The record service that people write today: FastAPI, rdflib and pyld over an Oxigraph store.

It is treated fairly: it opens the store and reads the context once, looks triples up by subject
with no SPARQL to parse, hands pyld Python objects, and runs on the same HTTP stack as Muniment.
"""

import json
import os
from importlib.resources import files

import pyoxigraph
import rdflib
from fastapi import FastAPI, HTTPException, Response
from pyld import jsonld
from rdflib.plugins.serializers.jsonld import from_rdf

BASE_URL = os.environ["BASE_URL"]
CONTEXT_URL = f"{BASE_URL}/context/edm.jsonld"
CONTEXT = json.loads(files("muniment.vocab").joinpath("context.jsonld").read_bytes())

app = FastAPI()
store = pyoxigraph.Store.read_only(os.environ["STORE"])


def load_context(url: str, _: object) -> dict[str, object]:
    """The tag lets pyld keep the context as it processed it."""
    return {"contextUrl": None, "documentUrl": url, "document": CONTEXT, "tag": "static"}


def as_rdflib(term: object) -> rdflib.term.Identifier:
    if isinstance(term, pyoxigraph.NamedNode):
        return rdflib.URIRef(term.value)
    assert isinstance(term, pyoxigraph.Literal)
    is_plain = term.language or term.datatype.value == str(rdflib.XSD.string)
    datatype = None if is_plain else term.datatype.value
    return rdflib.Literal(term.value, term.language, datatype, normalize=False)


def described(iri: str) -> rdflib.Graph:
    """The object, its aggregation, and the entities that they lead to."""
    graph, subjects = rdflib.Graph(bind_namespaces="none"), [iri, f"{iri}#aggregation"]
    for subject in subjects:
        name = rdflib.URIRef(subject)
        for quad in store.quads_for_pattern(pyoxigraph.NamedNode(subject), None, None):
            value = as_rdflib(quad.object)
            graph.add((name, as_rdflib(quad.predicate), value))
            if value.startswith(f"{BASE_URL}/entity/") and str(value) not in subjects:
                subjects.append(str(value))
    return graph


@app.get("/item/{dataset}/{id}")
def item(dataset: str, id: str) -> Response:
    if not (graph := described(f"{BASE_URL}/item/{dataset}/{id}")):
        raise HTTPException(404)
    # Compacted only. Framing it into one tree, as Muniment does, would take longer.
    document = jsonld.compact(from_rdf(graph), CONTEXT_URL, {"documentLoader": load_context})
    return Response(json.dumps(document), media_type="application/ld+json")
