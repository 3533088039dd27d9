"""The vocabulary graph: the EDM hierarchy of vocab/edm.ttl with its RDFS closure."""

import hashlib
from functools import cache
from importlib.resources import files

from muniment.kg import iris, quads
from muniment.kg.model import Literal, Node, Value


def source() -> bytes:
    return files("muniment.vocab").joinpath("edm.ttl").read_bytes()


@cache
def fingerprint() -> str:
    return hashlib.blake2b(source(), digest_size=8).hexdigest()


@cache
def lines() -> tuple[str, ...]:
    import owlrl  # slow to import, and needed once for each new graph
    import rdflib

    graph = rdflib.Graph().parse(data=source(), format="turtle")
    stated, terms = set(graph), set(graph.subjects())
    owlrl.DeductiveClosure(owlrl.RDFS_Semantics).expand(graph)
    hierarchy = (rdflib.RDFS.subClassOf, rdflib.RDFS.subPropertyOf)
    nodes = []
    for triple in graph:
        subject, predicate, value = triple
        # The rest of the closure says only that everything is a resource.
        if triple in stated or (predicate in hierarchy and subject in terms and value in terms):
            found: Value = str(value)
            if isinstance(value, rdflib.Literal):
                found = Literal(str(value), value.language or "")
            nodes.append(Node(str(subject), properties={str(predicate): [found]}))
    return tuple(sorted(quads.lines(nodes, iris.VOCAB_GRAPH)))
