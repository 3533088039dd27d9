"""The entities that a search's records lead to most often, laid out around a centre."""

import math
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from tantivy import Query

from muniment.kg.search import Search, lookups, paging, queries, results, surroundings
from muniment.kg.search.reading import Reading
from muniment.kg.search.view import View, consult
from muniment.kg.settings import Settings

WIDTH = 880
_MOST = 14
_MOST_OF = {"agent": 8, "place": 8, "concept": 8, "timespan": 4}
# Candidates come from this many records. Their counts are of all.
_SAMPLE = 300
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
    # A key is a hash, so its order is as good as chance, and the same each time.
    hits = view.records.search(query, _SAMPLE, count=False, order_by_field="key").hits
    sample = [address for _, address in hits]
    seen = Counter(each for record in results.readings(view, sample) for each in _things(record))
    by_kind: dict[str, dict[str, lookups.Entity]] = {kind: {} for kind in lookups.KINDS}
    # Of two with one name, the commoner is shown.
    for each in sorted(seen, key=lambda e: (-seen[e], e.label, e.iri)):
        if each.iri not in centre and each.kind in by_kind:
            by_kind[each.kind].setdefault(each.label, each)
    turns = zip_longest(*(list(by_kind[kind].values())[:most] for kind, most in _MOST_OF.items()))
    chosen = [each for turn in turns for each in turn if each][:_MOST]
    return [each._replace(records=_shared(view, query, each.iri)) for each in chosen]


def _things(record: Reading) -> set[lookups.Entity]:
    """Our entities, and the provider's own subjects where we have linked none."""
    named = [(field, t) for field, things in record.things.items() for t in things if t.label]
    ours = {
        lookups.Entity(thing.iri, thing.iri.split("/")[2], thing.label, 0)
        for _, thing in named
        if surroundings.is_entity(thing.iri)
    }
    linked = {field for field, thing in named if surroundings.is_entity(thing.iri)}
    subjects = (thing for field, thing in named if field == "subject" and field not in linked)
    return ours | {lookups.Entity(thing.iri, "concept", thing.label, 0) for thing in subjects}


def _shared(view: View, query: Query, iri: str) -> int:
    return paging.count(view.records, queries.all_of([query, queries.term("entity", iri)]))
