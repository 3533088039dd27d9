"""One annotation as Turtle, with its parts named as the graph names them, so that they resolve."""

from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, parse, serialize

from muniment.kg import quads
from muniment.kg.annotations import model
from muniment.kg.annotations.stored import Annotation
from muniment.kg.namespaces import PREFIXES

_PREFIXES = {name: PREFIXES[name] for name in ("oa", "dc", "dcterms", "foaf", "rdf", "xsd")}


def of(annotation: Annotation, base_url: str) -> str:
    """What the graph has of it, then what it says of other things, which the graph leaves out."""
    document = annotation.document(base_url)
    own = quads.with_base("\n".join(model.lines(document, annotation.iri, base_url)), base_url)
    triples = [quad.triple for quad in parse(own, RdfFormat.N_QUADS)]
    described = {triple.subject for triple in triples}
    said: dict[object, list[Triple]] = {}
    for quad in parse(model.turtle(document, base_url), RdfFormat.TURTLE, lenient=True):
        said.setdefault(quad.subject, []).append(quad.triple)
    others: list[object] = [s for s in said if isinstance(s, NamedNode) and s not in described]
    for subject in others:
        for triple in said.pop(subject, ()):
            triples.append(triple)
            if isinstance(triple.object, BlankNode):
                others.append(triple.object)
    return (serialize(triples, format=RdfFormat.TURTLE, prefixes=_PREFIXES) or b"").decode()
