"""The two rules on a record as a whole that the shapes leave to code.

SHACL cannot aim at all subjects. And it can find orphans only by a search from each resource,
which takes many seconds for a book whose thousand pages each name the one before.
"""

from muniment.kg import edm
from muniment.kg.model import Node


def without_class(nodes: list[Node]) -> list[Node]:
    return [node for node in nodes if not node.kind]


def orphans(nodes: list[Node]) -> list[Node]:
    """The EDM resources that no chain of links leads to from the object or its aggregation."""
    unreached: dict[str, list[Node]] = {}
    for node in nodes:
        if node.kind not in edm.OWN_CLASSES:
            unreached.setdefault(node.id, []).append(node)
    waiting = [node for node in nodes if node.kind in edm.OWN_CLASSES]
    while waiting and unreached:
        node = waiting.pop()
        for name in node.properties:
            for iri in node.links(name):
                waiting += unreached.pop(iri, ())
    return [node for group in unreached.values() for node in group if node.kind in edm.CLASSES]
