"""All that our shapes can see of a record with only an object and its aggregation.

Most flat records of a dataset differ only in their words, which the shapes do not read. So when
the engine has passed one record of a layout, it need not see the others. A shape in common.ttl or
external.ttl that reads a further property's values needs that property in `_READ_IN_FULL`.
"""

from collections.abc import Hashable

from muniment.kg import edm
from muniment.kg.model import Node, Value

_READ_IN_FULL = frozenset({"rdf:type", "edm:type", "edm:rights", "edm:ugc"})


def layout(nodes: list[Node]) -> Hashable | None:
    """Equal for records that get the same results. None for any other sort of record."""
    if len(nodes) != 2 or (nodes[0].kind, nodes[1].kind) != (edm.CHO, edm.AGGREGATION):
        return None
    parts: list[Hashable] = [nodes[1].get("edm:aggregatedCHO") == [nodes[0].id]]
    if not parts[0]:
        return None
    for node in nodes:
        for name, values in node.properties.items():
            if name in _READ_IN_FULL:
                parts += name, tuple(values)
            elif len(values) == 1:
                parts += name, _sort_of(values[0])
            elif name == "dc:title":  # counted by language
                parts += name, tuple(map(_sort_of, dict.fromkeys(values)))
            else:
                parts += name, len(set(values)) > 1, frozenset(map(_sort_of, values))
        parts.append(None)
    return tuple(parts)


def _sort_of(value: Value) -> Hashable:
    """A link, or text in some language. What is typed or may be blank stands for itself."""
    if isinstance(value, str):
        return 0
    start = value.text[:1]
    is_plain = start > " " and start.isprintable() and not value.datatype
    return value.language if is_plain else value
