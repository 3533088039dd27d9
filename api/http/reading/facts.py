"""A node's statements as labelled rows, in the reader's language, each with who said it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urlencode

from muniment.api.http.reading.languages import Reader, name_of, primary
from muniment.api.presentation.record import Record
from muniment.kg import iris
from muniment.kg.model import Literal, Node, Value, text_of
from muniment.kg.namespaces import expand

# In the order of a page. Any other property follows, under its own name.
_LABELS = {
    "skos:prefLabel": "Name",
    "skos:altLabel": "Also written",
    "dc:title": "Title",
    "dcterms:alternative": "Other title",
    "dc:creator": "Creator",
    "dc:contributor": "Contributor",
    "dc:description": "Description",
    "dcterms:created": "Created",
    "dcterms:issued": "Issued",
    "dc:date": "Date",
    "dc:publisher": "Publisher",
    "dc:type": "Kind of object",
    "edm:hasType": "Kind of object",
    "dcterms:medium": "Medium",
    "dc:format": "Format",
    "dcterms:extent": "Size",
    "dc:subject": "Subject",
    "dcterms:spatial": "Place",
    "dcterms:temporal": "Period",
    "edm:hasMet": "Connected with",
    "dc:language": "Language",
    "dcterms:isPartOf": "Part of",
    "dc:identifier": "Identifier",
    "rdaGr2:dateOfBirth": "Born",
    "rdaGr2:dateOfDeath": "Died",
    "wgs84_pos:lat": "Latitude",
    "wgs84_pos:long": "Longitude",
    "skos:exactMatch": "Same as",
    "owl:sameAs": "Same as",
}
_LONGEST_PHRASE = 200
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Link(NamedTuple):
    iri: str
    label: Literal


@dataclass
class Fact:
    # None where we added a link that stands for none of the values shown.
    text: Literal | None
    # The value, if it is an IRI.
    iri: str = ""
    # The entities that we linked it to.
    links: list[Link] = field(default_factory=list)
    # Of a user's accepted correction, the IRI of its evidence.
    correction: str = ""
    is_disputed: bool = False
    # The query string that finds other records with this value.
    search: str = ""


class Row(NamedTuple):
    label: str
    facts: list[Fact]
    in_other_languages: list[Literal]


def label_of(name: str) -> str:
    own = re.split("[:/#]", name)[-1] or name
    return _LABELS.get(name) or _WORD_START.sub(" ", own).capitalize()


def of_node(node: Node, reader: Reader, names: dict[str, Literal]) -> list[Row]:
    """`names` has the labels of the IRIs that the node leads to."""
    rows = []
    for name in _in_order(node.properties):
        shown, others = _by_language(node.get(name), reader)
        facts = [
            Fact(value) if isinstance(value, Literal) else Fact(names.get(value), value)
            for value in shown
        ]
        rows.append(Row(label_of(name), facts, others))
    return rows


class RecordFacts:
    def __init__(self, record: Record, nodes: list[Node], reader: Reader) -> None:
        self._record, self._reader = record, reader
        self._own = f"{record.base_url}{iris.TERMS}#"
        self._corrections = [node for node in nodes if node.kind == f"{self._own}Correction"]
        self._evidence = [node for node in nodes if node.kind == f"{self._own}Link"]
        self._entities: dict[Value, list[str]] = {}
        for link in self._evidence:
            for value in link.get(f"{self._own}written"):
                self._entities.setdefault(value, []).extend(link.links(f"{self._own}entity"))

    def rows(self, leaving_out: Iterable[str] = ()) -> list[Row]:
        names = self._record.cho.properties.keys() - set(leaving_out)
        return [self.row(name) for name in _in_order(names)]

    def row(self, name: str) -> Row:
        record = self._record
        stated = record.stated(record.cho, name)
        ours = dict.fromkeys(record.cho.links(name)).keys() - set(stated)
        corrections = [c for c in self._corrections if expand(name) in c.get(f"{self._own}field")]
        proposed = {value: each.id for each in corrections for value in each.get("rdf:value")}
        disputed = {text for each in corrections for text in each.texts(f"{self._own}replaces")}
        shown, others = _by_language([v for v in stated if v not in proposed], self._reader)
        facts = [
            Fact(
                Literal(name_of(text_of(value)))
                if name == "dc:language"
                else self._reader.best(record.names(value)),
                value if isinstance(value, str) else "",
                self._links(iri for iri in self._entities.get(value, ()) if iri in ours),
                proposed.get(value, ""),
                text_of(value) in disputed,
                self._search(name, value),
            )
            for value in dict.fromkeys([*shown, *proposed])
        ]
        left = ours - {link.iri for fact in facts for link in fact.links} - proposed.keys()
        facts += [Fact(None, links=[link]) for link in self._links(sorted(left))]
        return Row(label_of(name), facts, others)

    def evidence(self) -> list[dict[str, object]]:
        """How each link was made."""
        return [
            {
                "id": link.id,
                "written": "; ".join(
                    text_of(self._reader.best(self._record.names(value)) or value)
                    for value in link.get(f"{self._own}written")
                ),
                "entity": self._links(link.links(f"{self._own}entity"))[0],
                "method": link.texts(f"{self._own}method")[0],
                "confidence": link.texts(f"{self._own}confidence")[0],
            }
            for link in self._evidence
        ]

    def _search(self, name: str, value: Value) -> str:
        if isinstance(value, Literal):
            phrase = value.text[:_LONGEST_PHRASE].replace('"', " ")
            return urlencode({"q": f'subject:"{phrase}"'}) if name == "dc:subject" else ""
        is_record = value.startswith(f"{self._record.base_url}/item/") and "#" not in value
        return urlencode({"entity": value}) if self._record.names(value) and not is_record else ""

    def _links(self, entities: Iterable[str]) -> list[Link]:
        label, node = self._reader.label, self._record.node
        return [Link(iri, label(node(iri))) for iri in dict.fromkeys(entities)]


def _in_order(names: Iterable[str]) -> list[str]:
    given = set(names)
    return [name for name in _LABELS if name in given] + sorted(given - _LABELS.keys())


def _by_language(values: list[Value], reader: Reader) -> tuple[list[Value], list[Literal]]:
    """Those to show, and those in languages that the reader has not asked for."""
    tagged = [value for value in values if isinstance(value, Literal) and value.language]
    language = reader.language_of(tagged)
    others = dict.fromkeys(text for text in tagged if language not in ("", primary(text.language)))
    return [value for value in values if value not in others], list(others)
