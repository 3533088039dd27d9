"""Complete what somebody has begun to type, and find records like a given one."""

import math
from typing import Any

from tantivy import Occur, Query

from muniment.kg.errors import NotFound
from muniment.kg.search import documents, folding, lookups, paging, queries, results
from muniment.kg.search.reading import Reading
from muniment.kg.search.request import within
from muniment.kg.search.view import View, consult
from muniment.kg.settings import Settings

MAX_SUGGESTIONS = 100
_LIKENESS = {"title": 2.0, "subject": 1.5, "description": 0.5, "other": 0.5, "creator": 0.5}
_MOST_WORDS_OF_A_FIELD = 60
_MOST_TRAITS = 40


def suggest(settings: Settings, text: str, limit: int = 10) -> list[dict[str, Any]]:
    """Names of entities, then titles. Each `text`, searched for, finds something."""
    within("limit", limit, 1, MAX_SUGGESTIONS)
    found = lookups.entities(settings, text, ("agent", "place", "concept"), "prefix", limit)
    names = [
        {"text": entity.label, "kind": entity.kind, "id": settings.base_url + entity.iri}
        for entity in found
    ]

    def titles(view: View) -> list[dict[str, Any]]:
        query = lookups.titles_query(text, "prefix", ["title"])
        page = paging.page(view.records, query, "relevance", 5 * limit, "")
        distinct: dict[str, dict[str, Any]] = {}
        for record in results.readings(view, page.addresses):
            title = _begun_title(record, text)
            entry = {"text": title, "kind": "title", "id": view.absolute(record.iri)}
            distinct.setdefault(" ".join(folding.words(title)), entry)
        return list(distinct.values())

    others = consult(settings, titles)
    return (names[: max(limit - len(others), (limit + 1) // 2)] + others)[:limit]


def _begun_title(record: Reading, text: str) -> str:
    """Of a record's titles, the one that has the last word."""
    begun = tuple(words[-1] for words in folding.wordings(text))
    for title in record.texts.get("title", ()):
        if any(word.startswith(begun) for words in folding.wordings(title) for word in words):
            return title[:300]
    return record.title[:300]


def similar(settings: Settings, item: str, limit: int = 10) -> list[dict[str, Any]]:
    """The records that share most of its rarer words and entities."""
    within("limit", limit, 1, MAX_SUGGESTIONS)
    itself = queries.term("key", documents.key_of(item.removeprefix(settings.base_url)))

    def answer(view: View) -> list[dict[str, Any]]:
        hits = view.records.search(queries.all_of([itself, queries.every_record()]), 1).hits
        if not hits:
            raise NotFound(f"There is no record {item[:200]!r}. Give the id of a search result.")
        traits = _traits(view, next(results.readings(view, [hits[0][1]])))
        clauses = [(Occur.Must, queries.any_of(traits)), (Occur.MustNot, itself)]
        page = paging.page(view.records, Query.boolean_query(clauses), "relevance", limit, "")
        return results.items(view, page.addresses)

    return consult(settings, answer)


def _traits(view: View, record: Reading) -> list[Query]:
    weights = {("entity", iri): 2.0 for iri in record.entities}
    for field, weight in _LIKENESS.items():
        words = folding.words(" ".join(record.texts.get(field, ()))[:5000])
        weights |= {(field, word): weight for word in words[:_MOST_WORDS_OF_A_FIELD]}
    scored = [
        (weight * math.log(1 + view.records.num_docs / holders), trait)
        for trait, weight in weights.items()
        if (holders := view.records.doc_freq(*trait)) > 1
    ]
    best = sorted(scored, reverse=True)[:_MOST_TRAITS]
    return [queries.worth(queries.term(*trait), score) for score, trait in best]
