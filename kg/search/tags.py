"""Public tags, read from the versions of annotations.

They have an index of their own, which a search joins to the records. So a tag never waits for a
harvest to be indexed, and a harvest never looks for tags.
"""

import re
from typing import NamedTuple

from muniment.kg import iris
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.namespaces import expand
from muniment.kg.search import surroundings
from muniment.kg.search.fields import predicate

# In SQL. Only public annotations have versions.
IS_ANNOTATION = "interactive AND iri GLOB '/annotations/*'"
_TAGGING = expand("oa:tagging")
_MOTIVATION, _PURPOSE = predicate("oa:motivatedBy"), predicate("oa:hasPurpose")
_BODY, _TARGET, _BODY_VALUE = map(predicate, ("oa:hasBody", "oa:hasTarget", "oa:bodyValue"))
_TEXTS = tuple(map(predicate, ("rdf:value", "skos:prefLabel", "rdfs:label")))
# From a specific resource to its source, and from a choice or a list to its members.
_INSIDE = (
    *map(predicate, ("oa:hasSource", "rdf:first", "rdf:rest")),
    "<http://www.w3.org/ns/activitystreams#items>",
)
# A record, in any of its forms, or its manifest or a canvas.
_ITEM = re.compile(
    rf"(?:/iiif)?(/item/[^/#?]+/[^/#?]+?)(?:{'|'.join(map(re.escape, iris.SUFFIXES))})?(?:[/#?].*)?"
)

_Said = dict[tuple[str, str], list[str]]


class Tagging(NamedTuple):
    items: set[str]
    tags: list[str]


def read(journal: Journal, iri: str, lines: list[str]) -> Tagging:
    """The records that an annotation tags, and with what. Both are empty if it tags none."""
    said: _Said = {}
    for line in parts.expanded(journal, lines):
        subject, name, rest = line.split(" ", 2)
        said.setdefault((subject[1:-1], name), []).append(surroundings.value_of(rest))
    is_tagging = _TAGGING in said.get((iri, _MOTIVATION), ())
    tags = list(said.get((iri, _BODY_VALUE), ())) if is_tagging else []
    for body in said.get((iri, _BODY), ()):
        purposes = said.get((body, _PURPOSE))
        if _TAGGING in purposes if purposes else is_tagging:
            for node in _with_insides(said, [body]):
                tags += [text for name in _TEXTS for text in said.get((node, name), ())]
                if surroundings.is_entity(node):
                    described = surroundings.read(parts.about(journal, node) or []).things
                    tags += described[node].names if node in described else []
    targets = _with_insides(said, said.get((iri, _TARGET), []))
    items = {found[1] for target in targets if (found := _ITEM.fullmatch(target))}
    return Tagging(items, tags) if items and tags else Tagging(set(), [])


def retagged(journal: Journal, after: int, until: int) -> set[str]:
    """The records whose public tags the changes in this span may have altered."""
    rows = journal.db.execute(
        f"SELECT iri, seq, previous FROM changes WHERE {IS_ANNOTATION} AND seq > ? AND seq <= ?",
        (after, until),
    )
    return {
        item
        for iri, *versions in rows
        for seq in filter(None, versions)
        for item in read(journal, iri, changes.lines_of(journal, seq)).items
    }


def _with_insides(said: _Said, nodes: list[str]) -> list[str]:
    found, seen = list(nodes), set(nodes)
    for node in found:
        inside = {inner for name in _INSIDE for inner in said.get((node, name), ())} - seen
        seen |= inside
        found += sorted(inside)
    return found
