"""Write RDF/XML in the one layout that Europeana accepts: flat, typed, and in schema order."""

import re
from collections.abc import Iterable
from xml.sax.saxutils import escape, quoteattr

from muniment.kg import edm
from muniment.kg.model import Node, Value
from muniment.kg.namespaces import PREFIXES, expand, shorten

HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF'
    + "".join(f'\n    xmlns:{prefix}="{namespace}"' for prefix, namespace in PREFIXES.items())
    + ">\n"
)
TAIL = "</rdf:RDF>\n"

_NAME_AT_END = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*\Z")
_SYNTAX_TERMS = re.compile("rdf:(RDF|ID|about|parseType|resource|nodeID|datatype|Description|li)")
_CLASS_ORDER = {kind: index for index, kind in enumerate(edm.CLASSES)}


def can_write(name: str) -> bool:
    """Not every IRI can be an element's name."""
    return bool(_NAME_AT_END.search(expand(name))) and not _SYNTAX_TERMS.fullmatch(name)


def body(nodes: Iterable[Node]) -> str:
    ordered = sorted(nodes, key=lambda node: _CLASS_ORDER.get(node.kind, len(_CLASS_ORDER)))
    return "".join(map(_node, ordered))


def _node(node: Node) -> str:
    properties = node.properties
    is_typed = bool(node.kind) and can_write(node.kind)
    if node.kind and not is_typed:
        properties = properties | {"rdf:type": [expand(node.kind), *node.get("rdf:type")]}
    tag, declaration = element(node.kind) if is_typed else ("rdf:Description", "")
    table = edm.CLASSES.get(node.kind, {})
    names = [name for name in table if name in properties]
    names += [name for name in properties if name not in table]
    inside = "".join(_property(name, value) for name in names for value in properties[name])
    return f"  <{tag}{declaration} rdf:about={quoteattr(node.id)}>\n{inside}  </{tag}>\n"


def _property(name: str, value: Value) -> str:
    tag, attributes = element(name)
    if isinstance(value, str):
        return f"    <{tag}{attributes} rdf:resource={quoteattr(value)}/>\n"
    if value.language:
        attributes += f' xml:lang="{value.language}"'
    elif value.datatype:
        attributes += f" rdf:datatype={quoteattr(value.datatype)}"
    text = escape(value.text).replace("\r", "&#13;")
    return f"    <{tag}{attributes}>{text}</{tag}>\n"


def element(name: str) -> tuple[str, str]:
    """The element's name, and the namespace declaration that it needs, if any."""
    iri = expand(name)
    if shorten(iri) != iri:
        return shorten(iri), ""
    local = _NAME_AT_END.search(iri)
    assert local, "such names are left out on the way in"
    return f"ns:{local[0]}", f" xmlns:ns={quoteattr(iri[: local.start()])}"
