"""EDM as Europeana takes it: flat, in its schema's order, and with nothing that it lacks.

What makes a provider's record invalid stays in it, since choosing one of two rights statements,
say, is not for us to do.
"""

import re
from functools import lru_cache

from muniment.kg import edm, iris
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import expand
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks.reading import Properties, absolute, resources
from muniment.kg.serialise.xml_text import element, escaped

SCHEMA = "http://www.europeana.eu/schemas/edm/EDM.xsd"

_KINDS: dict[Value, str] = {expand(kind): kind for kind in edm.CLASSES}
_CLASS_ORDER = {kind: place for place, kind in enumerate(edm.CLASSES)}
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
_WITHOUT_LANGUAGE = frozenset(
    {"edm:pid", "edm:codecName", "edm:hasColorSpace", "ebucore:hasMimeType", "ebucore:duration"}
)


def write(lines: list[str], base_url: str) -> str:
    written = []
    prefixes: set[str] = set()
    for iri, properties in resources(lines, with_links=True).items():
        if iri.startswith(iris.ENTITIES):
            _settle(properties)
        for class_iri in properties.get("rdf:type", ()):
            if kind := _KINDS.get(class_iri):
                names, used = _layout(kind, tuple(properties))
                prefixes |= used
                inside = "".join(
                    [_value(name, value, base_url) for name in names for value in properties[name]]
                )
                about = escaped(absolute(iri, base_url))
                written.append((kind, f'<{kind} rdf:about="{about}">\n{inside}</{kind}>\n'))
    written.sort(key=lambda pair: _CLASS_ORDER[pair[0]])
    return f"{_root(frozenset(prefixes))}{''.join([text for _, text in written])}</rdf:RDF>"


def _settle(entity: Properties) -> None:
    """Two names in one record can lead to one entity, and each brings its own words."""
    labels = entity.get("skos:prefLabel", [])
    if len(labels) > 1:
        preferred: dict[str, Value] = {}
        for label in labels:
            language = label.language.lower() if isinstance(label, Literal) else ""
            if preferred.setdefault(language, label) != label:
                others = entity.setdefault("skos:altLabel", [])
                others += [] if label in others else [label]
        entity["skos:prefLabel"] = list(preferred.values())
    table = edm.CLASSES.get(_KINDS.get(entity.get("rdf:type", [""])[0], ""), {})
    for name, values in entity.items():
        if len(values) > 1 and name in table and table[name].single:
            del values[1:]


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


def _value(name: str, value: Value, base_url: str) -> str:
    if isinstance(value, str):
        return f' <{name} rdf:resource="{escaped(absolute(value, base_url))}"/>\n'
    text, language, datatype = value
    if name in _TYPED:
        datatype, pattern = _TYPED[name]
        if not pattern.fullmatch(text):
            return ""
    elif not (datatype and name == "skos:notation"):
        return f" {element(name, text, '' if name in _WITHOUT_LANGUAGE else language)}\n"
    datatype = escaped(absolute(datatype, base_url))
    return f' <{name} rdf:datatype="{datatype}">{escaped(text)}</{name}>\n'
