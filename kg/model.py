"""A record in memory: a list of nodes, each with a class and ordered values."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias


class Literal(NamedTuple):
    text: str
    language: str = ""
    datatype: str = ""


# A plain string is an IRI.
Value: TypeAlias = Literal | str


@dataclass(slots=True, eq=False)
class Node:
    """One resource. `kind` is its main class; further classes are values of "rdf:type"."""

    id: str
    kind: str = ""
    properties: dict[str, list[Value]] = field(default_factory=dict)

    def add(self, name: str, value: Value) -> None:
        self.properties.setdefault(name, []).append(value)

    def get(self, name: str) -> list[Value]:
        return self.properties.get(name, [])

    def set(self, name: str, values: list[Value]) -> None:
        if values:
            self.properties[name] = values
        else:
            self.properties.pop(name, None)

    def texts(self, *names: str) -> list[str]:
        return [text_of(value) for name in names for value in self.properties.get(name, ())]

    def links(self, name: str) -> list[str]:
        return [value for value in self.get(name) if isinstance(value, str)]


def text_of(value: Value) -> str:
    return value if isinstance(value, str) else value.text


def of_kind(nodes: list[Node], kind: str) -> list[Node]:
    return [node for node in nodes if node.kind == kind]
