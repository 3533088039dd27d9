"""One page of matches. A cursor names a place in a total order, never a count of records."""

import base64
import json
import re
from functools import cache
from typing import Any, NamedTuple

from tantivy import DocAddress, Index, Order, Query, Searcher

from muniment.kg.errors import UsageError
from muniment.kg.search import documents, queries

_FIELDS = {
    "title": "title_order",
    "-title": "title_order",
    "year": "oldest_order",
    "-year": "newest_order",
}
_TEXT_KEY = re.compile(r"[\w.:/~\U0010fffd-]{1,400}")
_SLACK = 16


class Page(NamedTuple):
    total: int
    addresses: list[DocAddress]
    # Empty on the last page.
    cursor: str


def page(searcher: Searcher, query: Query, sort: str, limit: int, cursor: str) -> Page:
    place = _decoded(cursor, sort) if cursor else None
    if sort == "relevance":
        total, found = _by_relevance(searcher, query, limit + 1, place)
    else:
        total, found = _by_field(searcher, query, sort, limit + 1, place)
    following = _encoded([sort, *found[limit - 1][0]]) if 0 < limit < len(found) else ""
    return Page(total, [address for _, address in found[:limit]], following)


def count(searcher: Searcher, query: Query) -> int:
    return int(searcher.search(query, 1).count)  # type: ignore[attr-defined]


_Found = tuple[int, list[tuple[list[Any], DocAddress]]]


def _by_field(
    searcher: Searcher, query: Query, sort: str, limit: int, place: list[Any] | None
) -> _Found:
    field, is_backwards, rest = _FIELDS[sort], sort == "-title", query
    if place and isinstance(place[0], int):
        rest = queries.all_of([query, queries.between(field, place[0] + 1)])
    elif place:
        span = f"[* TO {place[0]}}}" if is_backwards else f"{{{place[0]} TO *]"
        rest = queries.all_of([query, _parser().parse_query(f"{field}:{span}")])
    order = Order.Desc if is_backwards else Order.Asc
    hits = searcher.search(rest, limit, count=False, order_by_field=field, order=order).hits
    return count(searcher, query), [([key], address) for key, address in hits]


@cache
def _parser() -> Index:
    """Only tantivy's parser makes a range of texts, and it belongs to an index."""
    return documents.prepared(Index(documents.schema()))


def _by_relevance(searcher: Searcher, query: Query, limit: int, place: list[Any] | None) -> _Found:
    """The order is by score, then key. The cursor's rank only says where to start looking."""
    score, key, rank = place or (float("inf"), 0, 0)
    rank, slack = min(rank, searcher.num_docs), _SLACK
    while True:
        start = max(rank - slack, 0)
        size = rank - start + limit + slack
        result = searcher.search(query, size, offset=start, weight_by_field="weight")
        hits, total = result.hits, result.count  # type: ignore[attr-defined]
        keys = searcher.fast_field_values("key", [address for _, address in hits])
        ranked = sorted((-hit[0], keys[n], n) for n, hit in enumerate(hits))
        found = [
            ([-worse, its_key, start + n + 1], hits[hit][1])
            for n, (worse, its_key, hit) in enumerate(ranked)
            if (worse, its_key) > (-score, key)
        ][:limit]
        # The window must hold all of the ties at either end of the page.
        has_start = not start or (hits and hits[0][0] > score)
        has_end = len(hits) < size or (len(found) == limit and hits[-1][0] < found[-1][0][0])
        if has_start and has_end:
            return total, found
        slack *= 4


def _encoded(place: list[Any]) -> str:
    text = json.dumps(place, separators=(",", ":"), ensure_ascii=False)
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def _decoded(cursor: str, sort: str) -> list[Any]:
    try:
        named, *place = json.loads(base64.urlsafe_b64decode(cursor[:2000] + "==="))
    except (ValueError, TypeError, RecursionError):
        named, place = "", []
    kinds = [float, int, int] if sort == "relevance" else [int if "year" in sort else str]
    if named != sort or list(map(type, place)) != kinds or not all(map(_is_possible, place)):
        raise UsageError(
            "The cursor is not one that this search gave. Leave it out to start at the first page."
        )
    return list(place)


def _is_possible(value: Any) -> bool:
    return bool(_TEXT_KEY.fullmatch(value) if isinstance(value, str) else 0 <= value < 2**63 - 1)
