"""Take withdrawn records out of the index now, however far behind a harvest it is."""

import json
import time

from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.search import documents, feeds, indexing, surroundings
from muniment.kg.search.feeds import RECORDS
from muniment.kg.search.folder import IndexState, is_tantivy_fault

_HEAP_BYTES = 15_000_000
_POLL_SECONDS = 0.01


def applied(journal: Journal) -> int:
    state = indexing.folder_of(journal, RECORDS).state(journal)
    return state.applied if state else 0


def drop(journal: Journal, deletions: list[int], seconds: float) -> bool:
    """Apply these changes ahead of their turn. False if the index was busy all the while.

    The index's position stays, so it meets them again, which does no harm.
    """
    folder, end = indexing.folder_of(journal, RECORDS), time.monotonic() + seconds
    try:
        while applied(journal) < max(deletions, default=0):
            with indexing.locked(folder, wait=False) as lock:
                if lock:
                    if state := folder.state(journal):
                        _drop(journal, state, [seq for seq in deletions if seq > state.applied])
                    break
            if time.monotonic() > end:
                return False
            time.sleep(_POLL_SECONDS)
    except BaseException as error:
        if not (is_tantivy_fault(error) and indexing.mend(journal, RECORDS)):
            raise
    return True


def _drop(journal: Journal, state: IndexState, deletions: list[int]) -> None:
    """Entities go too, or lose what only these records said of them."""
    versions = journal.db.execute(
        "WITH RECURSIVE chain (seq) AS (SELECT value FROM json_each(?) "
        "WHERE NOT EXISTS (SELECT 1 FROM changes WHERE previous = value) "
        "UNION SELECT previous FROM changes JOIN chain USING (seq)) "
        "SELECT iri, quads FROM changes JOIN chain USING (seq)",
        (json.dumps(deletions),),
    ).fetchall()
    subjects = {
        journal.value("SELECT subject FROM parts WHERE reference = ?", reference)
        for _, packed in versions
        for reference in filter(parts.is_reference, changes.unpack(packed))
    }
    entities = set(filter(surroundings.is_entity, filter(None, subjects)))
    writer = indexing.folder_of(journal, RECORDS).open(state.generation).writer(_HEAP_BYTES, 1)
    try:
        for iri in {iri for iri, _ in versions} | entities:
            writer.delete_documents_by_term("key", documents.key_of(iri))
        for iri in entities:
            if entity := feeds.entity_document(journal, iri):
                writer.add_document(entity)
        writer.commit()
    finally:
        writer.wait_merging_threads()
