"""The vocabulary graph: the EDM hierarchy of vocab/edm.ttl with its RDFS closure."""

import hashlib
from functools import cache
from importlib.resources import files

from muniment.kg import iris, quads
from muniment.kg.model import Literal, Node, Value

# Those that Europeana adds to the Web Annotation vocabulary's.
MOTIVATIONS = ("transcribing", "translating", "captioning", "subtitling")
_TERMS = {
    "Link": "How a value in a dataset's records was taken to name an entity.",
    "written": "The value, as the provider gave it.",
    "entity": "The agent, place, time span or concept.",
    "method": "The evidence, in a few words; 'curator' for a link that a person accepted.",
    "confidence": "About how often such a link is right, from 0 to 1.",
    "Correction": "A value that a user proposed for a record, and a moderator accepted.",
    "record": "The record that is corrected.",
    "field": "The property of a record that a value is proposed for.",
    "replaces": "The value that a proposal holds to be wrong.",
}


def source() -> bytes:
    return files("muniment.vocab").joinpath("edm.ttl").read_bytes()


def own_terms() -> list[Node]:
    """The terms that describe links, after the vocabulary itself."""
    nodes = [Node(iris.TERMS, "owl:Ontology", {"dcterms:title": [Literal("Links", "en")]})]
    for name, meaning in _TERMS.items():
        node = Node(f"{iris.TERMS}#{name}", "rdfs:Class" if name.istitle() else "rdf:Property")
        node.add("rdfs:comment", Literal(meaning, "en"))
        nodes.append(node)
    return nodes + [Node(f"{iris.TERMS}#{name}", "oa:Motivation") for name in MOTIVATIONS]


@cache
def fingerprint() -> str:
    return hashlib.blake2b(source() + repr(own_terms()).encode(), digest_size=8).hexdigest()


@cache
def lines() -> tuple[str, ...]:
    import owlrl  # slow to import, and needed once for each new graph
    import rdflib

    graph = rdflib.Graph().parse(data=source(), format="turtle")
    stated, terms = set(graph), set(graph.subjects())
    owlrl.DeductiveClosure(owlrl.RDFS_Semantics).expand(graph)
    hierarchy = (rdflib.RDFS.subClassOf, rdflib.RDFS.subPropertyOf)
    nodes = own_terms()
    for triple in graph:
        subject, predicate, value = triple
        # The rest of the closure says only that everything is a resource.
        if triple in stated or (predicate in hierarchy and subject in terms and value in terms):
            found: Value = str(value)
            if isinstance(value, rdflib.Literal):
                found = Literal(str(value), value.language or "")
            nodes.append(Node(str(subject), properties={str(predicate): [found]}))
    return tuple(sorted(quads.lines(nodes, iris.VOCAB_GRAPH)))
