"""Write JSON-LD that an application can use as ordinary JSON.

A key always has the same shape. The keys that vocab/context.jsonld makes language maps hold
lists of strings by language; every other holds a list of objects with `@value` or `@id`.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import PREFIXES, expand, shorten

# Below the object's and the aggregation's own values, only these are written out in place.
# Following every link would repeat a thesaurus, or nest a book's pages one inside another.
_NESTED = ("svcs:has_service", "edm:rights")


@cache
def context() -> dict[str, Any]:
    text = files("muniment.vocab").joinpath("context.jsonld").read_text(encoding="utf-8")
    return dict(json.loads(text)["@context"])


@cache
def _keys() -> dict[str, tuple[str, bool]]:
    """For each term, its key and whether that is a language map."""
    keys = {}
    for key, term in context().items():
        if isinstance(term, dict) and "@id" in term:
            keys[term["@id"]] = (key, term.get("@container") == ["@language", "@set"])
        elif isinstance(term, str) and key not in PREFIXES and key[0].isupper():
            keys[term] = (key, False)
    return keys


def frame(nodes: list[Node]) -> dict[str, Any]:
    """One tree with the first node at its root. The caller adds `@context`."""
    root = nodes[0]
    aggregation = next((n for n in nodes if root.id in n.get("edm:aggregatedCHO")), None)
    writer = _Writer({node.id: node for node in nodes if node not in (root, aggregation)})
    tree = writer.node(root, depth=0)
    if aggregation and aggregation is not root:
        tree["aggregation"] = writer.node(aggregation, depth=0)
    rest = [node for node in writer.nodes.values() if node.id not in writer.embedded]
    if rest:
        tree["included"] = [writer.node(node, depth=2) for node in rest]
    return tree


class _Writer:
    def __init__(self, nodes: dict[str, Node]) -> None:
        self.nodes = nodes
        self.embedded: set[str] = set()

    def node(self, node: Node, depth: int) -> dict[str, Any]:
        keys, properties = _keys(), node.properties
        kinds = [node.kind] if node.kind else []
        if "rdf:type" in properties:
            kinds += map(shorten, node.links("rdf:type"))
        tree: dict[str, Any] = {"@id": node.id}
        if kinds:
            tree["@type"] = [keys[kind][0] if kind in keys else kind for kind in kinds]
        for name, values in properties.items():
            if name == "rdf:type":
                values = [value for value in values if isinstance(value, Literal)]
            key, is_language_map = keys.get(name) or (name, False)
            below = depth + 1 if depth == 0 or (depth == 1 and name in _NESTED) else None
            for value in values:
                if is_language_map and isinstance(value, Literal) and not value.datatype:
                    by_language = tree.setdefault(key, {})
                    by_language.setdefault(value.language or "@none", []).append(value.text)
                else:
                    found = self._value(value, below)
                    tree.setdefault(expand(name) if is_language_map else key, []).append(found)
        return tree

    def _value(self, value: Value, depth: int | None) -> dict[str, Any]:
        if isinstance(value, str):
            if depth is None or value not in self.nodes:
                return {"@id": value}
            self.embedded.add(value)
            return self.node(self.nodes[value], depth)
        if value.language:
            return {"@value": value.text, "@language": value.language}
        if value.datatype:
            return {"@value": value.text, "@type": shorten(value.datatype)}
        return {"@value": value.text}
