"""What each index takes from a span of the journal's changes."""

from collections.abc import Callable, Iterator
from itertools import chain, starmap
from typing import NamedTuple

from tantivy import Document, IndexWriter

from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.search import documents, reading, surroundings, tags
from muniment.kg.search.surroundings import KnownParts

_BATCH = 64
# tantivy lets 10,000 documents wait, however long. Only a commit makes it work them off.
_LONG_CHARACTERS, _CHARACTERS_A_COMMIT = 32_000, 32_000_000
# In SQL.
IS_RECORD = "iri GLOB '/item/*'"


class Feed(NamedTuple):
    name: str
    # In SQL: the changes that it takes.
    condition: str
    write: Callable[[Journal, IndexWriter, int, int], None]

    def head(self, journal: Journal) -> int:
        return changes.last_interactive(journal) if self is TAGS else changes.head(journal)


def versions(
    journal: Journal, condition: str, after: int, until: int
) -> Iterator[tuple[int, str, int | None, bytes | None]]:
    """Number, IRI, predecessor and quads; no quads if it is gone by the end of the span.

    A deposit's version that is gone at all has none, or one dropped ahead of its turn would return.
    """
    return journal.db.execute(
        "SELECT seq, iri, previous, iif(EXISTS (SELECT 1 FROM changes AS later "
        "WHERE later.previous = changes.seq "
        f"AND (later.seq <= ?2 OR later.interactive AND later.{IS_RECORD})), NULL, quads) "
        f"FROM changes WHERE seq > ?1 AND seq <= ?2 AND {condition} ORDER BY seq",
        (after, until),
    )


def entity_document(journal: Journal, iri: str) -> Document | None:
    """As all published records together describe it. None if none does."""
    described = surroundings.read(parts.about(journal, iri) or []).things
    if iri not in described:
        return None
    uses = journal.value("SELECT sum(uses) FROM parts WHERE subject = ?", iri)
    return documents.of_entity(described[iri], uses)


def _batches(
    rows: Iterator[tuple[int, str, int | None, bytes | None]], writer: IndexWriter
) -> Iterator[list[tuple[int, str, int | None, list[str]]]]:
    """Versions with their lines. A long one ends its batch, and many bring a commit."""
    batch, waiting = [], 0
    for seq, iri, previous, packed in rows:
        lines = changes.unpack(packed)
        batch.append((seq, iri, previous, lines))
        excess = max(sum(map(len, lines)) - _LONG_CHARACTERS, 0)
        if excess or len(batch) == _BATCH:
            yield batch
            batch, waiting = [], waiting + excess
            if waiting > _CHARACTERS_A_COMMIT:
                writer.commit()
                waiting = 0
    yield batch


def _write_records(journal: Journal, writer: IndexWriter, after: int, until: int) -> None:
    known, entities = KnownParts(journal), set()
    rows = versions(journal, IS_RECORD, after, until)
    # Stage by stage, which keeps the processor's caches warm and seldom wakes tantivy's thread.
    for batch in _batches(rows, writer):
        for _, iri, previous, _ in batch:
            if previous and after:
                writer.delete_documents_by_term("key", documents.key_of(iri))
                for reference in filter(parts.is_reference, changes.lines_of(journal, previous)):
                    entities.update(known[reference].entities)
        stored = [(seq, iri, lines) for seq, iri, _, lines in batch if lines]
        records = [(reading.read(iri, lines, known), seq) for seq, iri, lines in stored]
        for document in list(starmap(documents.of_record, records)):
            writer.add_document(document)
        for record, _ in records:
            entities.update(record.entities)
    for iri in entities:
        if after:
            writer.delete_documents_by_term("key", documents.key_of(iri))
        if entity := entity_document(journal, iri):
            writer.add_document(entity)


def _write_tags(journal: Journal, writer: IndexWriter, after: int, until: int) -> None:
    rows = versions(journal, tags.IS_ANNOTATION, after, until)
    for seq, iri, previous, lines in chain.from_iterable(_batches(rows, writer)):
        if previous and after:
            writer.delete_documents_by_term("key", documents.key_of(iri))
        if lines:
            tagging = tags.read(journal, iri, lines)
            for document in documents.of_tags(iri, seq, *tagging):
                writer.add_document(document)


RECORDS = Feed("records", IS_RECORD, _write_records)
TAGS = Feed("tags", tags.IS_ANNOTATION, _write_tags)
