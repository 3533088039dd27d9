"""Grades in the Data Quality Vocabulary. Records with the same grade share one annotation."""

from functools import cache

from muniment.kg.model import Node
from muniment.kg.quality.grading import Grade

PREFIX = "/entity/quality/"
_EPF = "http://www.europeana.eu/schemas/epf/"


def annotations(aggregation_iri: str, delivered: Grade, enriched_tier: str) -> list[Node]:
    """The aggregation's links to its annotations, and then those."""
    shared = [
        _tier(f"metadata-{delivered.metadata_tier}", f"metadataTier{delivered.metadata_tier}"),
        _tier(f"enriched-{enriched_tier}", f"metadataTier{enriched_tier}"),
    ]
    if delivered.content_tier is not None:
        shared.append(
            _tier(f"content-{delivered.content_tier}", f"contentTier{delivered.content_tier}")
        )
    links = Node(aggregation_iri, "", {"dqv:hasQualityAnnotation": [node.id for node in shared]})
    return [links, *shared]


@cache
def _tier(name: str, body: str) -> Node:
    return Node(PREFIX + name, "dqv:QualityAnnotation", {"oa:hasBody": [_EPF + body]})
