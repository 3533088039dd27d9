"""Read a document's JSON as triples.

A general JSON-LD processor would fetch contexts, drop faulty values in silence and take several
times as long. Here a faulty value stays, as text, for the shapes to find.
"""

import re
from typing import Any, NamedTuple

from muniment.kg.annotations.model import terms
from muniment.kg.annotations.model.terms import Json, Term, Terms, id_of, types_of
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import expand

TYPE = expand("rdf:type")
_FIRST, _REST, _NIL = expand("rdf:first"), expand("rdf:rest"), expand("rdf:nil")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LANGUAGE = re.compile(r"[a-zA-Z]{2,3}(-[a-zA-Z]{4})?(-[a-zA-Z]{2}|-[0-9]{3})?")


class Triple(NamedTuple):
    subject: str
    predicate: str
    value: Value


class Reading:
    """Nodes without an IRI are blank, and begin with "_:". Subclasses may name them otherwise."""

    def __init__(self, vocabulary: Terms) -> None:
        self.terms = vocabulary
        self.triples: list[Triple] = []
        self._count = 0

    def unnamed(self, key: str) -> str:
        self._count += 1
        return f"_:n{self._count}"

    def node(self, node: Json, key: str) -> str:
        subject = self.named(node) or self.unnamed(key)
        self.describe(subject, node)
        return subject

    def named(self, node: Json) -> str | None:
        name = id_of(node)
        return self.terms.iri(name) if isinstance(name, str) else None

    def describe(self, subject: str, node: Json) -> None:
        for name in types_of(node):
            if isinstance(name, str) and (kind := self.terms.word(name)):
                self.triples.append(Triple(subject, TYPE, kind))
        for key, said in node.items():
            if term := self.meaning(subject, key):
                values = [self._value(each, key, term) for each in as_list(said)]
                found = [value for value in values if value is not None]
                for value in [self._list(found)] if term.is_list else found:
                    self.triples.append(Triple(subject, term.iri, value))

    def meaning(self, subject: str, key: str) -> Term | None:
        return self.terms.term(key)

    def _list(self, members: list[Value]) -> str:
        cells = [*(self.unnamed("list") for _ in members), _NIL]
        for cell, member, rest in zip(cells, members, cells[1:], strict=False):
            self.triples += [Triple(cell, _FIRST, member), Triple(cell, _REST, rest)]
        return cells[0]

    def _value(self, said: Any, key: str, term: Term) -> Value | None:
        if isinstance(said, dict):
            return self._value_object(said) if "@value" in said else self.node(said, key)
        datatype = "" if term.kind.startswith("@") else term.kind
        if not isinstance(said, str):
            return _scalar(said, datatype)
        if term.kind == "@id":
            return self.terms.iri(said) or Literal(said)
        if term.kind == "@vocab":
            return self.terms.word(said) or Literal(said)
        if term.kind == "@field":
            return terms.field_iri(said)
        return Literal(said, datatype=datatype)

    def _value_object(self, said: Json) -> Value | None:
        text, language, kind = said["@value"], said.get("@language", ""), said.get("@type")
        datatype = (isinstance(kind, str) and self.terms.iri(kind)) or ""
        if datatype.startswith(expand("rdf:")):
            # Some of these are legal only beside a language.
            datatype = ""
        if not isinstance(text, str):
            return _scalar(text, datatype)
        return Literal(text, language) if is_language(language) else Literal(text, "", datatype)


def fit_for_xml(text: str) -> str:
    """One control character would spoil every RDF/XML document and XML result that had it."""
    return _NOT_XML.sub("\ufffd", text)


def is_language(tag: object) -> bool:
    return isinstance(tag, str) and _LANGUAGE.fullmatch(tag) is not None


def _scalar(said: object, datatype: str) -> Literal | None:
    if isinstance(said, bool):
        return Literal(str(said).lower(), datatype=datatype or expand("xsd:boolean"))
    if isinstance(said, int):
        return Literal(str(said), datatype=datatype or expand("xsd:integer"))
    if isinstance(said, float):
        return Literal(repr(said), datatype=datatype or expand("xsd:double"))
    return None
