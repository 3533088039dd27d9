"""Search the records: a page of items, and counts by facet."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from tantivy import DocAddress, Query

from muniment.kg.journal import changes
from muniment.kg.search import documents, fields, indexing, paging, queries, reading, syntax, tags
from muniment.kg.search.highlights import Highlighter
from muniment.kg.search.reading import Reading
from muniment.kg.search.request import Search
from muniment.kg.search.surroundings import KnownParts
from muniment.kg.search.view import View, consult
from muniment.kg.settings import Settings

# Each segment reports all of its values, and so counts are exact.
_EVERY_VALUE = 2**31 - 1
# tantivy refuses to give more in one answer.
_MOST_BUCKETS = 65_000
_MOST_TAGGINGS_SHOWN = 5


def records(settings: Settings, search: Search) -> dict[str, Any]:
    """`total`, `items`, `facets`, and as `next` the cursor of the following page, or None."""
    terms = syntax.wanted(syntax.parse(search.q))
    has_words = any(term.field in ("", *syntax.WORD_FIELDS) for term in terms)
    sort = "relevance" if has_words else "title"
    if search.sort not in ("", "relevance"):
        sort = search.sort

    def answer(view: View) -> dict[str, Any]:
        query = view.query(search)
        page = paging.page(view.records, query, sort, search.limit, search.cursor)
        names = fields.FACETS if search.facets is None else search.facets
        return {
            "total": page.total,
            "items": items(view, page.addresses, search.q),
            "facets": _facets(view, query, names, search.facet_limit),
            "next": page.cursor or None,
        }

    return consult(settings, answer)


def ask(settings: Settings, q: str = "", **options: Any) -> dict[str, Any]:
    """`records`, for a process that does not follow the journal."""
    search = Search.of(q, **options)
    indexing.catch_up(settings, wait=False)
    return records(settings, search)


def places(settings: Settings, search: Search) -> list[dict[str, Any]]:
    """The matches' places that have coordinates, the most frequent first."""

    def answer(view: View) -> list[dict[str, Any]]:
        counted = counts(view, view.query(search), ["point"], search.facet_limit)["point"]
        found: dict[str, dict[str, Any]] = {}
        for point, count in counted:
            iri, label, latitude, longitude = json.loads(point)
            place = {"id": view.absolute(iri), "label": label, "lat": latitude, "long": longitude}
            found.setdefault(iri, place | {"count": 0})["count"] += count
        return list(found.values())

    return consult(settings, answer)


def counts(
    view: View, query: Query, names: Sequence[str], limit: int
) -> dict[str, list[tuple[Any, int]]]:
    """The most frequent values of some of the index's fields."""
    asked = {
        name: {"terms": {"field": name, "size": limit, "segment_size": _EVERY_VALUE}}
        for name in names
    }
    found: dict[str, Any] = {}
    at_once = _MOST_BUCKETS // limit
    for start in range(0, len(names), at_once):
        found |= view.records.aggregate(
            query, {n: asked[n] for n in names[start : start + at_once]}
        )
    return {
        name: sorted(
            ((bucket["key"], bucket["doc_count"]) for bucket in found[name]["buckets"]),
            key=lambda counted: (-counted[1], counted[0]),
        )
        for name in names
    }


def _facets(view: View, query: Query, names: Sequence[str], limit: int) -> dict[str, Any]:
    field_of = {name: name if name == "year" else fields.exact(name) for name in names}
    counted = counts(view, query, list(field_of.values()), limit)
    return {
        name: [
            {"value": int(value) if name == "year" else value, "count": count}
            for value, count in counted[field]
        ]
        for name, field in field_of.items()
    }


def readings(view: View, addresses: list[DocAddress]) -> Iterator[Reading]:
    """One at a time, since a record may be long."""
    known = KnownParts(view.journal)
    for seq in view.records.fast_field_values("seq", addresses):
        row = view.journal.db.execute("SELECT iri, quads FROM changes WHERE seq = ?", (seq,))
        for iri, packed in row.fetchall():
            yield reading.read(iri, changes.unpack(packed), known)


def items(view: View, addresses: list[DocAddress], query: str = "") -> list[dict[str, Any]]:
    highlighter = Highlighter(query)
    tagged = _tagged_with(query) if view.tags else Query.empty_query()
    return [
        _item(
            view, record, _highlights(record, highlighter, query, _tags(view, record.iri, tagged))
        )
        for record in readings(view, addresses)
    ]


def _highlights(
    record: Reading, highlighter: Highlighter, query: str, its_tags: list[str]
) -> dict[str, list[str]]:
    found = {}
    for field in fields.WEIGHTS:
        names = (name for thing in record.things.get(field, ()) for name in thing.names)
        texts = record.texts.get(field, [])
        if field == "identifier":
            texts = [text for text in texts if documents.as_word(text) == text or text in query]
        found[field] = (
            highlighter.fragments(field, texts) or highlighter.fragments(field, names)[:1]
        )
    found[fields.TAG] = highlighter.fragments(fields.TAG, its_tags)
    return {field: fragments for field, fragments in found.items() if fragments}


def _item(view: View, record: Reading, highlights: dict[str, list[str]]) -> dict[str, Any]:
    def first(facet: str) -> str | None:
        return record.facets.get(facet, [None])[0]

    title = record.title
    return {
        "id": view.absolute(record.iri),
        "dataset": first("dataset"),
        "title": (title[:499] + "…" if len(title) > 500 else title) or None,
        "creators": record.facets.get("creator", []),
        "year": record.years and record.years[0],
        "last_year": record.years and record.years[1],
        **{name: first(name) for name in ("type", "data_provider", "rights", "reuse")},
        "valid": first("valid") == "true",
        "thumbnail": view.absolute(record.thumbnail) or None,
        "highlights": highlights,
    }


def _tagged_with(query: str) -> Query:
    return queries.any_of(
        queries.spelt_any_way(fields.TAG, term.text, is_prefix=term.is_prefix)
        for term in syntax.wanted(syntax.parse(query))
    )


def _tags(view: View, item: str, sought: Query) -> list[str]:
    if not view.tags:
        return []
    found = []
    on_item = queries.all_of([queries.term("target", documents.key_of(item)), sought])
    for seq in queries.numbers(view.tags, on_item, "seq")[:_MOST_TAGGINGS_SHOWN]:
        iri = view.journal.value("SELECT iri FROM changes WHERE seq = ?", seq)
        found += tags.read(view.journal, iri, changes.lines_of(view.journal, seq)).tags
    return found
