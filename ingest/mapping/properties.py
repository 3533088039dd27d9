"""The names that a mapping may use for EDM properties, and their values in a record."""

import re

from muniment.ingest.mapping.options import Options, nearest, plain
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value, of_kind, text_of

_TABLE = edm.CLASSES[edm.AGGREGATION] | edm.CLASSES[edm.CHO]
del _TABLE["edm:aggregatedCHO"]
_EVERYDAY = {
    "page": "edm:isShownAt",
    "image": "edm:isShownBy",
    "media": "edm:isShownBy",
    "thumbnail": "edm:object",
    "licence": "edm:rights",
    "license": "edm:rights",
    "place": "dcterms:spatial",
    "period": "dcterms:temporal",
}
# Of two properties with one local name, such as dc:type and edm:type, it means Dublin Core's.
_NAMES = (
    {name.partition(":")[2]: name for name in sorted(_TABLE, reverse=True)}
    | _EVERYDAY
    | {name: name for name in _TABLE}
)
_BY_PLAIN = {plain(written): name for written, name in _NAMES.items()}
_VERY_CLOSE = 0.8
_ADDRESS = re.compile(r"https?://\S+", re.IGNORECASE)


def find(written: str) -> str:
    """The property's prefixed name, or "" if there is none."""
    return _BY_PLAIN.get(plain(written), "")


def resolve(written: str, options: Options, key: str = "", others: tuple[str, ...] = ()) -> str:
    """`others` are further words that would be right in this place."""
    if name := find(written):
        return name
    close = nearest(written, [*_NAMES, *others])
    advice = f"Did you mean {close}?" if close else "Use one such as title or dcterms:medium."
    if key == "field" and not nearest(written, _NAMES, _VERY_CLOSE):
        advice += (
            " Filters and modifiers see the mapped record, not the source's fields: map this one "
            "to a property, and name that."
        )
    raise options.mistake(key, f"{written} is no EDM property. {advice}")


def takes_link(name: str) -> bool:
    return name in _TABLE and _TABLE[name].takes == edm.Takes.LINK


def value_for(name: str, text: str, language: str = "") -> Value:
    """A web address becomes a link wherever EDM allows one."""
    may_link = name in _TABLE and _TABLE[name].takes != edm.Takes.TEXT
    if may_link and (_ADDRESS.fullmatch(text) or (takes_link(name) and _ADDRESS.match(text))):
        return text
    return Literal(text, language)


def holders(nodes: list[Node], name: str) -> list[Node]:
    """The object, the aggregation or both: whichever may have this property."""
    found = nodes[:1] if name in edm.CLASSES[edm.CHO] else []
    if name in edm.CLASSES[edm.AGGREGATION]:
        found += of_kind(nodes, edm.AGGREGATION)[:1]
    return found


def wordings(nodes: list[Node], value: Value) -> list[str]:
    """A text; or the labels of what a link leads to, and then the link."""
    if isinstance(value, Literal):
        return [value.text]
    linked = (node for node in nodes if node.id == value)
    return [*(t for node in linked for t in node.texts("skos:prefLabel", "skos:altLabel")), value]


def values(nodes: list[Node], name: str) -> list[Value]:
    return [value for node in holders(nodes, name) for value in node.get(name)]


def texts(nodes: list[Node], name: str) -> list[str]:
    """One text for each value. A resource goes by its label."""
    return [
        text_of(value) if takes_link(name) else wordings(nodes, value)[0]
        for value in values(nodes, name)
    ]
