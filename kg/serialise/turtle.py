"""Write Turtle that people can read. We do it ourselves to keep order and language tags."""

from collections.abc import Iterable

from muniment.kg import quads
from muniment.kg.model import Node, Value
from muniment.kg.namespaces import PREFIXES, expand, shorten


def prefixes(used_in: str | None = None) -> str:
    return "".join(
        f"@prefix {prefix}: <{namespace}> .\n"
        for prefix, namespace in PREFIXES.items()
        if used_in is None or f" {prefix}:" in used_in or f"^{prefix}:" in used_in
    )


def body(nodes: Iterable[Node]) -> str:
    return "".join(_node(node) for node in nodes if node.kind or node.properties)


def _node(node: Node) -> str:
    parts = [f"a {_name(node.kind)}"] if node.kind else []
    for name, values in node.properties.items():
        parts.append(f"{_name(name)} " + ",\n        ".join(map(_value, values)))
    return f"\n<{node.id}>\n    " + " ;\n    ".join(parts) + " .\n"


def _name(name: str) -> str:
    iri = expand(name)
    return shorten(iri) if shorten(iri) != iri else f"<{iri}>"


def _value(value: Value) -> str:
    if not isinstance(value, str) and value.datatype:
        return f"{quads.term(value._replace(datatype=''))}^^{_name(value.datatype)}"
    return quads.term(value)
