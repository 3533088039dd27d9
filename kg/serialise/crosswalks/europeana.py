"""EDM as Europeana takes it: flat, in its schema's order, and with nothing that it lacks.

What makes a provider's record invalid stays in it, since choosing one of two rights statements,
say, is not for us to do.
"""

import re
from functools import lru_cache
from itertools import chain
from operator import itemgetter

from muniment.kg import edm, iris
from muniment.kg.model import Value
from muniment.kg.namespaces import expand
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks.reading import OUR_NOTES, Statements
from muniment.kg.serialise.xml_text import element, escaped

SCHEMA = "http://www.europeana.eu/schemas/edm/EDM.xsd"

_KINDS = {expand(kind): kind for kind in edm.CLASSES}
_CLASS_ORDER = {kind: place for place, kind in enumerate(edm.CLASSES)}
_SINGLE = {
    kind: {name for name, rule in table.items() if rule.single}
    for kind, table in edm.CLASSES.items()
}
_WHOLE = r"\+?[0-9]{1,18}"
# The schema fixes the datatype of these, and refuses the record if the text does not fit it.
_TYPED = {
    name: (expand(f"xsd:{datatype}"), re.compile(pattern))
    for names, datatype, pattern in (
        ("ebucore:fileByteSize", "long", _WHOLE),
        ("ebucore:width ebucore:height ebucore:sampleSize ebucore:sampleRate", "integer", _WHOLE),
        ("ebucore:bitRate ebucore:audioChannelNumber", "nonNegativeInteger", _WHOLE),
        ("edm:spatialResolution", "nonNegativeInteger", _WHOLE),
        ("ebucore:frameRate", "double", r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?"),
        ("edm:componentColor", "hexBinary", "[0-9A-Fa-f]{6}"),
        ("ebucore:orientation", "string", ".+"),
        ("cc:deprecatedOn", "date", r"[0-9]{4}-[0-9]{2}-[0-9]{2}(Z|[+-][0-9]{2}:[0-9]{2})?"),
    )
    for name in names.split()
}
_COLOUR_SPACES = re.compile(
    "CMYK?|grayscale|HCLp?|HS[BILV]|HWB|Lab|LCH(ab|uv)|LMS|Log|Luv|OHTA|Rec(601|709)(Luma|YCbCr)"
    "|(s|sc)?RGB|XYZ|xyY|YCbCr|YDbDr|YCC|YIQ|YPbPr|YUV|other"
)
_WITHOUT_LANGUAGE = frozenset(
    {"edm:pid", "edm:codecName", "edm:hasColorSpace", "ebucore:hasMimeType", "ebucore:duration"}
)


def write(lines: list[str], base_url: str) -> str:
    written = []
    prefixes: set[str] = set()
    described = _STATEMENTS.by_subject(lines, OUR_NOTES)
    _drop_nameless_entities(described)
    for iri, elements in described.items():
        for kind in elements.get("class", ()):
            if iri.startswith(iris.ENTITIES):
                _settle(kind, elements)
            names, used = _layout(kind, tuple(elements))
            prefixes |= used
            inside = "".join(chain.from_iterable(map(elements.__getitem__, names)))
            text = f'<{kind} rdf:about="{escaped(iri)}">\n{inside}</{kind}>\n'
            written.append((_CLASS_ORDER[kind], text))
    written.sort(key=itemgetter(0))
    # Quotation marks in text are escaped, so only our own IRIs begin like this.
    body = "".join([text for _, text in written]).replace('="/', f'="{base_url}/')
    return f"{_root(frozenset(prefixes))}{body}</rdf:RDF>"


def _drop_nameless_entities(described: dict[str, dict[str, list[str]]]) -> None:
    """Of such an entity we know only what the provider gave, and Europeana would warn of it."""
    nameless = [
        iri
        for iri, elements in described.items()
        if "skos:prefLabel" not in elements and iri.startswith(iris.ENTITIES)
    ]
    if not nameless:
        return
    for iri in nameless:
        del described[iri]
    endings = {f'"{escaped(iri)}"/>\n' for iri in nameless}
    for elements in described.values():
        for name, written in elements.items():
            elements[name] = [e for e in written if e.partition("resource=")[2] not in endings]


def _settle(kind: str, elements: dict[str, list[str]]) -> None:
    """Two names in one record can lead to one entity, and each brings its own words."""
    for name in _SINGLE[kind].intersection(elements):
        del elements[name][1:]
    if len(labels := elements.get("skos:prefLabel", [])) < 2:
        return
    preferred: dict[str, str] = {}
    for label in labels:
        opening_tag = label.partition(">")[0].lower()
        if preferred.setdefault(opening_tag, label) != label:
            other = label.replace("<skos:pref", "<skos:alt").replace("</skos:pref", "</skos:alt")
            elements["skos:altLabel"] = list(
                dict.fromkeys([*elements.get("skos:altLabel", ()), other])
            )
    elements["skos:prefLabel"] = list(preferred.values())


@lru_cache(maxsize=4096)
def _layout(kind: str, present: tuple[str, ...]) -> tuple[list[str], set[str]]:
    """The properties to write, in order, and the prefixes that the element then needs."""
    names = [name for name in edm.CLASSES[kind] if name in present]
    return names, {name.partition(":")[0] for name in (kind, *names)}


@lru_cache(maxsize=256)
def _root(prefixes: frozenset[str]) -> str:
    """Without xsi:schemaLocation, which is not legal RDF/XML."""
    declared = xml_text.declarations("rdf", *sorted(prefixes))
    return f"<rdf:RDF{declared}>\n"


def _statement(name: str, value: Value) -> tuple[str, str]:
    if name == "rdf:type" and isinstance(value, str) and value in _KINDS:
        return "class", _KINDS[value]
    return name, _element(name, value)


def _element(name: str, value: Value) -> str:
    if isinstance(value, str):
        return f' <{name} rdf:resource="{escaped(value)}"/>\n'
    text, language, datatype = value
    if name == "edm:hasColorSpace" and not _COLOUR_SPACES.fullmatch(text):
        text = "Lab" if text == "CIELab" else "other"  # the schema has a closed list
    if name in _TYPED:
        datatype, pattern = _TYPED[name]
        text = text.removeprefix("#")  # as Europeana's own API writes colours
        if not pattern.fullmatch(text):
            return ""
    elif not (datatype and name == "skos:notation"):
        return f" {element(name, text, '' if name in _WITHOUT_LANGUAGE else language)}\n"
    return f' <{name} rdf:datatype="{escaped(datatype)}">{escaped(text)}</{name}>\n'


_STATEMENTS = Statements(_statement)
