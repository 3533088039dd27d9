"""An annotation as RDF: all of it for those who ask, and its own part for the public graph."""

import re
from collections import Counter
from functools import cache

import pyoxigraph

from muniment.kg import quads
from muniment.kg.annotations.model import terms
from muniment.kg.annotations.model.terms import Json, Term, types_of
from muniment.kg.annotations.model.triples import TYPE, Reading, Triple, fit_for_xml
from muniment.kg.graphs.names import relative
from muniment.kg.model import Value
from muniment.kg.namespaces import PREFIXES, expand

GRAPH = "/graph/annotations"

_SCHEMA = re.compile(r"http://schema\.org/[A-Za-z]+")
_ANNOTATION = expand("oa:Annotation")
# A node with one of these is a part of the annotation, whatever its `id` says.
_OWN_CONTENT = ("source", "selector", "state", "items", "exact", "start", "startSelector")
_AGENTS = ("creator", "generator")
_ONLY_OF_THE_ANNOTATION = (*terms.VOUCHED, "body", "bodyValue", "target", "motivation")


def lines(document: Json, iri: str, base_url: str) -> list[str]:
    """The quads of a checked annotation. Each is about `iri`, or about a node minted under it."""
    reading = _OwnPart(iri)
    reading.describe(iri, document)

    def term(value: Value) -> str:
        if isinstance(value, str):
            return quads.term(relative(value, base_url))
        return quads.term(value._replace(text=fit_for_xml(value.text)))

    return [
        f"<{subject}> {term(predicate)} {term(value)} <{GRAPH}> ."
        for subject, predicate, value in dict.fromkeys(reading.triples)
        if predicate != TYPE or _is_fitting_class(value, subject == iri)
    ]


def turtle(document: Json, base_url: str) -> str:
    """Everything that an annotation, a page or a container says."""
    reading = Reading(terms.bundled().with_inline(document.get("@context")))
    reading.node(document, "")
    parsed = pyoxigraph.parse(
        n_triples(reading.triples, base_url), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True
    )
    by_subject: dict[str, list[pyoxigraph.Triple]] = {}
    for quad in parsed:
        by_subject.setdefault(str(quad.subject), []).append(quad.triple)
    prefixes = {name: PREFIXES[name] for name in ("oa", "dc", "dcterms", "foaf", "rdf", "xsd")}
    written = pyoxigraph.serialize(
        [triple for its in by_subject.values() for triple in its],
        format=pyoxigraph.RdfFormat.TURTLE,
        prefixes=prefixes | {"as": "http://www.w3.org/ns/activitystreams#"},
    )
    return (written or b"").decode()


def n_triples(triples: list[Triple], base_url: str) -> str:
    def term(value: Value) -> str:
        return value if isinstance(value, str) and value.startswith("_:") else quads.term(value)

    text = "".join(f"{' '.join(map(term, triple))} .\n" for triple in dict.fromkeys(triples))
    return quads.with_base(text, base_url)


class _OwnPart(Reading):
    """Leaves out what is said of other things, and properties that are not the model's.

    Else a body with a `dc:title` or an `owl:sameAs` would turn up in queries for records.
    """

    def __init__(self, iri: str) -> None:
        super().__init__(terms.bundled())
        self._iri = iri
        self._minted: Counter[str] = Counter()

    def unnamed(self, key: str) -> str:
        name = key if key.isalpha() else "node"
        self._minted[name] += 1
        return f"{self._iri}#{name}-{self._minted[name]}"

    def node(self, node: Json, key: str) -> str:
        name = self.named(node)
        if name and not name.startswith(terms.EMBEDDED) and not _is_embedded(node, key):
            return name
        subject = self.unnamed(key)
        self.describe(subject, node)
        if name and not name.startswith(terms.EMBEDDED):
            # Mirador puts a selector straight on the canvas.
            selects = "source" not in node and ("selector" in node or "state" in node)
            link = "oa:hasSource" if selects else "oa:via"
            self.triples.append(Triple(subject, expand(link), name))
        return subject

    def meaning(self, subject: str, key: str) -> Term | None:
        if subject != self._iri and key in _ONLY_OF_THE_ANNOTATION:
            return None
        term = self.terms.term(key)
        # Only the model's own spelling counts, so that `dcterms:creator` forges nothing.
        return term if term and (":" not in key or _SCHEMA.fullmatch(term.iri)) else None


def _is_embedded(node: Json, key: str) -> bool:
    if key in _AGENTS:
        return False
    has_text = "value" in node and (key != "body" or "TextualBody" in types_of(node))
    return has_text or any(name in node for name in _OWN_CONTENT)


def _is_fitting_class(kind: Value, is_the_annotation: bool) -> bool:
    if is_the_annotation or kind == _ANNOTATION:
        return is_the_annotation and kind == _ANNOTATION
    return kind in _known()


@cache
def _known() -> frozenset[str]:
    return terms.bundled().properties()
