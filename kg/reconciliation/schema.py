"""The types and properties that clients may ask for. Their ids are prefixed names."""

import re

from muniment.kg import edm
from muniment.kg.linking.model import AGENT, CONCEPT, PLACE, TIME_SPAN
from muniment.kg.namespaces import shorten

TYPES = {
    edm.CHO: "Object",
    AGENT: "Agent (person or organisation)",
    PLACE: "Place",
    CONCEPT: "Concept",
    TIME_SPAN: "Time span",
}
BIRTH, DEATH = "rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath"
# Those of an object's aggregation count as its own.
OF_AGGREGATION = [name for name in edm.CLASSES[edm.AGGREGATION] if name != "edm:aggregatedCHO"]
PROPERTIES = {kind: list(edm.CLASSES[kind]) for kind in TYPES}
# The likeliest first, since clients show only so many.
_USUAL = {
    edm.CHO: "dc:title dc:creator dc:date dc:identifier dc:type edm:isShownAt edm:isShownBy",
    AGENT: f"{BIRTH} {DEATH} owl:sameAs",
    PLACE: "wgs84_pos:lat wgs84_pos:long dcterms:isPartOf owl:sameAs",
    CONCEPT: "skos:exactMatch skos:broader",
    TIME_SPAN: "edm:begin edm:end skos:notation",
}
PROPERTIES[edm.CHO] += OF_AGGREGATION
PROPERTIES = {
    kind: list(dict.fromkeys([*_USUAL[kind].split(), *names])) for kind, names in PROPERTIES.items()
}
ALL_PROPERTIES = list(dict.fromkeys(name for names in PROPERTIES.values() for name in names))
_PLAINER = {
    "wgs84_pos:lat": "latitude",
    "wgs84_pos:long": "longitude",
    "wgs84_pos:alt": "altitude",
    "skos:prefLabel": "preferred name",
    "skos:altLabel": "other name",
    "edm:type": "media type",
    "edm:rights": "rights statement",
    "edm:isShownAt": "web page",
    "edm:isShownBy": "media file",
    "edm:object": "thumbnail",
}


def words_for(name: str) -> str:
    return _PLAINER.get(name) or re.sub("(?=[A-Z])", " ", name.partition(":")[2] or name).lower()


_BY_WORDS = {words_for(name): name for name in reversed(ALL_PROPERTIES)}
_BY_WORDS |= {"birth": BIRTH, "death": DEATH}


def property_id(written: str) -> str:
    """OpenRefine sends what the user typed, if they took no suggestion."""
    return _BY_WORDS.get(written.strip().lower()) or shorten(written)


def type_json(kind: str) -> dict[str, str]:
    return {"id": kind, "name": TYPES[kind]}


def property_json(name: str) -> dict[str, str]:
    return {"id": name, "name": words_for(name)}
