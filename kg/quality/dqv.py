"""Grades in the Data Quality Vocabulary. Records with the same grade share one annotation."""

from functools import cache

from muniment.kg import iris
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand
from muniment.kg.quality.grading import Grade
from muniment.kg.quality.patterns import MEANINGS

PREFIX = f"{iris.ENTITIES}quality/"
PROPERTY = "dqv:hasQualityAnnotation"
_EPF = "http://www.europeana.eu/schemas/epf/"
# The label of each sort of tier, and the start of Europeana's name for it.
_TIERS = {
    "metadata": ("Metadata tier {} as delivered", "metadataTier"),
    "enriched": ("Metadata tier {} after enrichment", "metadataTier"),
    "content": ("Content tier {}", "contentTier"),
}


def annotations(aggregation_iri: str, delivered: Grade, enriched_tier: str) -> list[Node]:
    """The aggregation's links to its annotations, and then those, which must not be changed."""
    shared = [_tier("metadata", delivered.metadata_tier), _tier("enriched", enriched_tier)]
    if delivered.content_tier is not None:
        shared.append(_tier("content", str(delivered.content_tier)))
    shared += map(_pattern, delivered.patterns)
    return [Node(aggregation_iri, "", {PROPERTY: [node.id for node in shared]}), *shared]


def stated(aggregation: Node) -> dict[str, list[str]]:
    """What our own annotations say, by sort: metadata, enriched, content and pattern."""
    found: dict[str, list[str]] = {}
    for iri in aggregation.links(PROPERTY):
        if iri.startswith(PREFIX):
            sort, _, value = iri.removeprefix(PREFIX).partition("-")
            found.setdefault(sort, []).append(value)
    return found


@cache
def _tier(sort: str, tier: str) -> Node:
    label, name = _TIERS[sort]
    return _annotation(f"{sort}-{tier}", label.format(tier), "oa:hasBody", _EPF + name + tier)


@cache
def _pattern(name: str) -> Node:
    label = f"Problem pattern {name}: {MEANINGS[name]}"
    return _annotation(f"pattern-{name}", label, "oa:bodyValue", Literal(name))


def _annotation(name: str, label: str, body_property: str, body: Value) -> Node:
    properties: dict[str, list[Value]] = {
        "rdfs:label": [Literal(label, "en")],
        "oa:motivatedBy": [expand("dqv:qualityAssessment")],
        body_property: [body],
    }
    return Node(PREFIX + name, "dqv:QualityAnnotation", properties)
