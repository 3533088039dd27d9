"""Which records match, with no ranking: for sets, and for SPARQL."""

import json
from collections.abc import Mapping

from tantivy import Index

from muniment.kg.errors import TooLarge
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.search import documents, paging, place_names, queries, reading
from muniment.kg.search.queries import Compiler
from muniment.kg.search.request import Search
from muniment.kg.search.surroundings import KnownParts
from muniment.kg.search.view import View, consult, current_tags
from muniment.kg.settings import Settings

_LEAST_HEAP_BYTES = 15_000_000


def validate(search: Search) -> None:
    """Raise what searching would, without an index."""
    Compiler("", None, has_places=False).compile(search)


def matching(
    settings: Settings, journal: Journal, search: Search, versions: Mapping[str, int]
) -> set[str]:
    """Of the records given, each with the number of a version, those whose version matches.

    They are indexed afresh in memory, so it does not matter how far the index on disk has got.
    """
    if not versions:
        return set()
    tags = current_tags(journal) if search.q else None
    has_places = place_names.any_linked(journal)
    query = Compiler(settings.base_url, tags, has_places=has_places).compile(search)
    index, known = documents.prepared(Index(documents.schema())), KnownParts(journal)
    writer = index.writer(_LEAST_HEAP_BYTES, 1)
    for iri, seq in versions.items():
        if lines := changes.lines_of(journal, seq):
            writer.add_document(documents.of_record(reading.read(iri, lines, known), seq))
    writer.commit()
    writer.wait_merging_threads()
    index.reload()
    found = set(queries.numbers(index.searcher(), query, "seq"))
    return {iri for iri, seq in versions.items() if seq in found}


def all_matches(settings: Settings, search: Search, most: int) -> list[str]:
    def answer(view: View) -> list[str]:
        query = view.query(search)
        if (total := paging.count(view.records, query)) > most:
            raise TooLarge(f"The search finds {total:,} records, and the most is {most:,}.")
        rows = view.journal.db.execute(
            "SELECT iri FROM changes WHERE seq IN (SELECT value FROM json_each(?))",
            (json.dumps(queries.numbers(view.records, query, "seq")),),
        )
        return [iri for (iri,) in rows]

    return consult(settings, answer)
