"""What a document says in schema.org's terms, whichever syntax it came in."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

from muniment.kg.model import Literal, Node, Value

_NAMESPACE = re.compile(r"^(?:https?://(?:\w+\.)?schema\.org/|schema:|sdo:)")
TYPE = "rdf:type"


@dataclass
class Things:
    """Types and properties of schema.org go by their bare names here."""

    nodes: dict[str, Node] = field(default_factory=dict)
    # Those that the document describes in their own right, and not just as another's value.
    top: list[Node] = field(default_factory=list)

    def node(self, iri: str) -> Node:
        return self.nodes.setdefault(iri, Node(iri))

    def described(self, value: Value) -> Node | None:
        node = self.nodes.get(value) if isinstance(value, str) else None
        return node if node and node.properties else None

    def under(self, node: Node, *names: str) -> list[Node]:
        found = (self.described(value) for name in names for value in node.get(name))
        return [inner for inner in found if inner]


def from_rdf(nodes: Iterable[Node]) -> Things:
    things = Things()
    for node in nodes:
        thing = things.node(node.id)
        for kind in filter(None, (node.kind, *node.links(TYPE))):
            thing.add(TYPE, bare(kind))
        for name, values in node.properties.items():
            if name != TYPE:
                thing.properties.setdefault(bare(name), []).extend(values)
    linked = {
        iri for node in things.nodes.values() for n in node.properties for iri in node.links(n)
    }
    things.top = [
        node for iri, node in things.nodes.items() if not (iri[:2] == "_:" and iri in linked)
    ]
    return things


def bare(name: str) -> str:
    return _NAMESPACE.sub("", name)


def literals(node: Node, *names: str) -> list[Literal]:
    return [value for name in names for value in node.get(name) if isinstance(value, Literal)]


def first_text(node: Node, *names: str) -> str:
    return next((text for text in node.texts(*names) if not text.startswith("_:")), "")


def is_a(node: Node, kinds: Iterable[str]) -> bool:
    return not set(node.links(TYPE)).isdisjoint(kinds)


@cache
def rules() -> dict[str, Any]:
    return tomllib.loads(files("muniment.vocab").joinpath("schema_org.toml").read_text("utf-8"))


@cache
def work_types() -> dict[str, str]:
    """Each type that is a work, with the edm:type that it implies."""
    return {name: kind for kind, names in rules()["works"].items() for name in names.split()}
