"""A record's tiers and patterns together."""

from collections.abc import Container
from typing import NamedTuple

from muniment.kg.model import Node
from muniment.kg.quality.content import media_of
from muniment.kg.quality.metadata import evidence
from muniment.kg.quality.parts import description, resources
from muniment.kg.quality.patterns import patterns


class Grade(NamedTuple):
    metadata_tier: str
    # None if it depends on media that nobody has measured.
    content_tier: int | None
    patterns: dict[str, int]


def grade(nodes: list[Node], broken: Container[str] = ()) -> Grade:
    """Of what the provider said. `broken` has the links known not to work."""
    said, others = description(nodes), resources(nodes)
    content = media_of(nodes, said, others, broken).tier
    return Grade(evidence(said, others).tier, content, patterns(said))
