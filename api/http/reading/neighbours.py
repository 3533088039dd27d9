"""The entities that a search's records lead to most often, laid out around a centre."""

import math
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from tantivy import Query

from muniment.kg.search import Search, lookups, paging, queries, results, surroundings
from muniment.kg.search.view import View, consult
from muniment.kg.settings import Settings

WIDTH = 880
_MOST = 14
# Candidates come from this many records. Their counts are of all.
_SAMPLE = 150
_ROW, _REACH, _MARGIN = 48, 200, 36


class Neighbour(NamedTuple):
    entity: lookups.Entity
    x: int
    y: int
    radius: int


class Neighbourhood(NamedTuple):
    label: str
    height: int
    neighbours: list[Neighbour]
    width: int = WIDTH


def of(settings: Settings, asked: Search, label: str) -> Neighbourhood | None:
    """An entity that the search filters by is the centre, and not a neighbour."""
    found = consult(settings, lambda view: _entities(view, asked))
    if not found:
        return None
    found.sort(key=lambda each: (lookups.KINDS.index(each.kind), -each.records))
    rows, most = math.ceil(len(found) / 2), max(each.records for each in found)
    height = max(rows - 1, 2) * _ROW + 2 * _MARGIN
    placed = []
    for side, column in ((-1, found[:rows]), (1, found[rows:])):
        for row, entity in enumerate(column):
            down = (row - (len(column) - 1) / 2) * _ROW
            across = _REACH * math.sqrt(1 - (down / _REACH) ** 2)
            radius = 5 + 9 * math.sqrt(entity.records / most)
            x, y = WIDTH / 2 + side * across, height / 2 + down
            placed.append(Neighbour(entity, round(x), round(y), round(radius)))
    return Neighbourhood(label, height, placed)


def entities_by_kind(settings: Settings) -> dict[str, int]:
    def answer(view: View) -> dict[str, int]:
        return dict(results.counts(view, Query.all_query(), ["kind"], 10)["kind"])

    return consult(settings, answer)


def _entities(view: View, asked: Search) -> list[lookups.Entity]:
    """The kinds take turns, so that dates do not crowd out people."""
    query, centre = view.query(asked), asked.filters.get("entity", ())
    sample = paging.page(view.records, query, "title", _SAMPLE, "").addresses
    seen: Counter[tuple[str, str]] = Counter()
    for record in results.readings(view, sample):
        things = (thing for field in record.things.values() for thing in field if thing.label)
        seen.update({(t.iri, t.label): 1 for t in things if surroundings.is_entity(t.iri)})
    by_kind: dict[str, dict[str, str]] = {kind: {} for kind in lookups.KINDS}
    for (iri, label), _ in seen.most_common():
        if iri not in centre:
            by_kind.get(iri.split("/")[2], {}).setdefault(iri, label)
    turns = zip_longest(*(each.items() for each in by_kind.values()))
    return [
        lookups.Entity(iri, iri.split("/")[2], label, _shared(view, query, iri))
        for iri, label in [each for turn in turns for each in turn if each][:_MOST]
    ]


def _shared(view: View, query: Query, iri: str) -> int:
    return paging.count(view.records, queries.all_of([query, queries.term("entity", iri)]))
