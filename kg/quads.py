"""The journal's form of RDF: N-Quads in which our own IRIs are relative, as in </item/a/1>.

Literals never contain "</" unescaped, so one text replacement puts the base URL in.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from functools import lru_cache
from json.encoder import encode_basestring

import pyoxigraph

from muniment.kg import iris
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand, shorten

_TYPE = f"<{expand('rdf:type')}>"
_XSD_TYPED = "^^<http://www.w3.org/2001/XMLSchema#"
_SHARED_END = f" <{iris.ENTITIES_GRAPH}> ."
_LINK_START = f"<{iris.LINKS}"
_LINE = re.compile(
    r'^<([^>]*+)> <([^>]*+)> (?:<([^>]*+)>|(".*")(?:@(\S++)|\^\^<([^>]*+)>)?) <[^ ]*> \.$',
    re.MULTILINE,
)


def term(value: Value) -> str:
    if isinstance(value, str):
        return f"<{value}>"
    text = encode_basestring(value.text).replace("</", "<\\u002F")
    if value.language:
        return f"{text}@{value.language}"
    return f"{text}^^<{value.datatype}>" if value.datatype else text


def statements(node: Node) -> list[str]:
    """Subject, predicate and object of each of the node's triples."""
    subject = f"<{node.id}>"
    found = [f"{subject} {_TYPE} <{expand(node.kind)}>"] if node.kind else []
    for name, values in node.properties.items():
        start = f"{subject} <{expand(name)}> "
        found += [start + term(value) for value in values]
    return found


def lines(nodes: Iterable[Node], graph: str) -> list[str]:
    end = f" <{graph}> ."
    return [statement + end for node in nodes for statement in statements(node)]


def with_base(text: str, base_url: str) -> str:
    return text.replace("</", f"<{base_url}/")


def graph_of(line: str) -> str:
    return line[line.rindex("<") + 1 : -3]


def is_shared(line: str) -> bool:
    """Whether other records may state the same quad."""
    return line.endswith(_SHARED_END) or is_about_a_link(line)


def to_nodes(quad_lines: Iterable[str], base_url: str) -> list[Node]:
    """Read lines back, in their order and with absolute IRIs. Graph names are left out."""
    nodes: dict[str, Node] = {}
    for subject, predicate, iri, text, language, datatype in _parts(list(quad_lines), base_url):
        node = nodes.get(subject) or nodes.setdefault(subject, Node(subject))
        name = shorten(predicate)
        if text:
            plain = json.loads(text) if "\\" in text else text[1:-1]
            node.properties.setdefault(name, []).append(Literal(plain, language, datatype))
        elif name == "rdf:type" and not node.kind:
            node.kind = shorten(iri)
        else:
            node.properties.setdefault(name, []).append(iri)
    return list(nodes.values())


def as_stored(line: str) -> str:
    """The line as the store sees it, which takes "1.50" for 1.5 and en-GB for en-gb."""
    if '"^^<' not in line and '"@' not in line:
        return line
    # By the quotes, since the subject may be a blank node in an administrator's graph.
    start, end, graph = line.index('"'), line.rindex('"') + 1, line.rindex(" <")
    text, tail = line[start:end], line[end:graph]
    if tail.startswith(_XSD_TYPED):
        return line[:start] + _stored_literal(text, tail[3:-1]) + line[graph:]
    return line[:end] + tail.lower() + line[graph:] if tail.startswith("@") else line


@lru_cache(maxsize=16384)
def shared_key(line: str) -> bytes:
    return hashlib.blake2b(as_stored(line).encode(), digest_size=16).digest()


def is_about_a_link(line: str) -> bool:
    return line.startswith(_LINK_START)


def _parts(quad_lines: list[str], base_url: str) -> list[tuple[str, ...]]:
    found = _LINE.findall(with_base("\n".join(quad_lines), base_url))
    if len(found) != len(quad_lines):
        odd = (line for line in quad_lines if "\n" in line or not _LINE.fullmatch(line))
        raise ValueError(f"Not a journal quad: {next(odd)}")
    return found


@lru_cache(maxsize=4096)
def _stored_literal(text: str, datatype: str) -> str:
    store, anything = pyoxigraph.Store(), pyoxigraph.NamedNode("urn:x")
    literal = pyoxigraph.Literal(json.loads(text), datatype=pyoxigraph.NamedNode(datatype))
    store.add(pyoxigraph.Quad(anything, anything, literal))
    stored = next(iter(store)).object
    return term(Literal(stored.value, datatype=stored.datatype.value))
