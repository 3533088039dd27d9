"""Find the parts of a record that grading reads, in EDM's provider form or its internal one."""

from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value

Description = dict[str, list[Value]]


def is_europeanas(node: Node) -> bool:
    return node.kind == edm.PROXY and any(
        text.strip() == "true" for text in node.texts("edm:europeanaProxy")
    )


def description(nodes: list[Node], *, enriched: bool = False) -> Description:
    """What is said about the object. Europeana's proxy counts only if `enriched`."""
    parts = [
        node.properties
        for node in nodes
        if node.kind == edm.CHO
        or (node.kind == edm.PROXY and (enriched or not is_europeanas(node)))
    ]
    if len(parts) == 1:
        return parts[0]
    joined: Description = {}
    for part in parts:
        for name, values in part.items():
            joined.setdefault(name, []).extend(values)
    return joined


def resources(nodes: list[Node]) -> dict[str, Node]:
    """The other nodes by id. Additions to a node may come as a second node with its id."""
    found: dict[str, Node] = {}
    for node in nodes:
        if node.kind in edm.OWN_CLASSES:
            continue
        if first := found.get(node.id):
            both = {name: first.get(name) + values for name, values in node.properties.items()}
            found[node.id] = Node(node.id, first.kind or node.kind, first.properties | both)
        else:
            found[node.id] = node
    return found


def is_blank(value: Value) -> bool:
    return not (value.text if isinstance(value, Literal) else value).strip()
