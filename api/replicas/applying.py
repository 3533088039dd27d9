"""Write a page into the replica's journal: all of it and the new position, or nothing.

Versions keep the primary's numbers, so whatever is ordered or tagged by them is the same on both.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from muniment.api.replicas.checking import is_key
from muniment.api.replicas.page import GRAPH, Change, Page, Position, key_of
from muniment.api.replicas.rows import Rows
from muniment.api.replicas.selecting import DATASETS, GIVEN, PIECES, after_prefix
from muniment.kg import quads
from muniment.kg.annotations.naming import container_iri
from muniment.kg.collections import stored
from muniment.kg.compression import compress
from muniment.kg.journal import changes
from muniment.kg.journal.changes import ChangeWriter, Version
from muniment.kg.journal.database import Journal

# In SQL, for the columns that stay on the primary and cannot be NULL.
_FILLERS = {
    "users": {"is_admin": "0", "is_moderator": "0", "created": "0"},
    "containers": {"public": "1"},
    "annotations": {"state": "'live'"},
    "verdicts": {"at": "''"},
    "collections": {"public": "1"},
}
_WRITTEN_APART = ("records", "datasets", "votes", "likes")
# Stands for every record's source, of which a replica has none.
_NO_SOURCE = 1


def position(journal: Journal) -> Position:
    found = journal.db.execute("SELECT * FROM replica_position").fetchone()
    return Position(*found) if found else Position()


def apply(journal: Journal, page: Page, versions: dict[int, Version]) -> None:
    db = journal.db
    with changes.changing(journal) as writer:
        if not position(journal).term:
            # OAI-PMH tokens and the tags of dumps depend on it.
            db.execute("UPDATE identity SET id = ?", (page.journal,))
            db.execute("INSERT INTO sources VALUES (?, '', x'', '', NULL, '{}', x'')", [_NO_SOURCE])
        changed = [_append(journal, writer, one, versions.get(one.seq)) for one in page.changes]
        _forget(journal, page, changed)
        _insert(journal, page.rows)
        db.execute("DELETE FROM replica_position")
        db.execute("INSERT INTO replica_position VALUES (?, ?, ?, ?)", page.position)
        # The primary has dated and listed these, so nothing here is left to do.
        db.execute("UPDATE listing_position SET seq = ?", (page.position.seq,))
        db.execute(
            "UPDATE oai_clock SET position = ?1, shown = ?1, latest = max(latest, ?2), "
            "earliest = ?3",
            (page.position.seq, page.complete_at or 0, page.earliest_datestamp),
        )


def _held(journal: Journal, key: str) -> int | None:
    seq: int | None = journal.value("SELECT seq FROM replica_versions WHERE key = ?", key)
    return seq


def _append(journal: Journal, writer: ChangeWriter, change: Change, version: Version | None) -> str:
    """Returns the IRI, or its key if this replica never held it."""
    iri, key = change.iri, change.iri if is_key(change.iri) else key_of(change.iri)
    if previous := _held(journal, key):
        if is_key(iri):
            iri = journal.value("SELECT iri FROM changes WHERE seq = ?", previous)
        journal.db.execute("DELETE FROM replica_provenance WHERE seq = ?", (previous,))
        if iri.startswith(PIECES):
            _keep_what_moved(journal, iri, previous)
    journal.db.execute(
        "UPDATE changes SET seq = ?, at = ?, interactive = ? WHERE seq = ?",
        (change.seq, change.at, change.interactive, writer.append(iri, version, previous)),
    )
    journal.db.execute("REPLACE INTO replica_versions VALUES (?, ?)", (key, change.seq))
    return iri


def _keep_what_moved(journal: Journal, iri: str, seq: int) -> None:
    """A piece of a graph may have been split by a version that the feed passed over.

    The new pieces came meanwhile. Their lines must not leave the graph with the old version.
    """
    lines = changes.lines_of(journal, seq)
    later = journal.db.execute(
        "SELECT other.seq FROM graph_pieces AS piece JOIN graph_pieces AS other "
        "USING (graph) WHERE piece.id = ? AND other.first > piece.first AND other.first <= ? "
        "AND other.seq > piece.seq",
        (iri.removeprefix(PIECES), max(map(quads.as_stored, lines), default="")),
    ).fetchall()
    if moved := {quads.as_stored(x) for one in later for x in changes.lines_of(journal, one[0])}:
        own = "\n".join(line for line in lines if quads.as_stored(line) not in moved)
        packed = compress(own.encode()) if own else None
        journal.db.execute("UPDATE changes SET quads = ? WHERE seq = ?", (packed, seq))


def _forget(journal: Journal, page: Page, changed: list[str]) -> None:
    """The rows of all that the page withdraws, or tells anew."""

    def delete(table: str, column: str, values: Iterable[object], returning: str = "") -> list[Any]:
        sql = f"DELETE FROM {table} WHERE {column} {GIVEN}"
        sql += returning and f" RETURNING {returning}"
        return journal.db.execute(sql, (json.dumps(list(values)),)).fetchall()

    things = [*changed, *page.touched]
    delete("likes", "item", things)
    delete("oai_members", "number", [item.number for item in page.rows.oai_items])
    delete("replica_provenance", "seq", [record.seq for record in page.rows.records])
    delete("graph_pieces", "id", after_prefix(PIECES, changed))

    annotations = delete("annotations", "iri", things, "id, creator")
    for table in ("annotation_versions", "annotation_terms", "votes", "verdicts"):
        delete(table, "annotation", [id for id, _ in annotations])
    collections = delete("collections", "id", after_prefix(stored.IRIS, things), "id, owner")
    for table in ("collection_members", "replica_elsewhere"):
        delete(table, "collection", [id for id, _ in collections])
    for table in ("oai_members", "oai_sets", "oai_sizes"):
        delete(table, "spec", [stored.OAI_SETS + id for id, _ in collections])
    journal.db.executemany(
        "DELETE FROM users WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM annotations "
        "WHERE creator = ?1) AND NOT EXISTS (SELECT 1 FROM collections WHERE owner = ?1)",
        {(user,) for _, user in annotations + collections},
    )
    if dropped := set(page.dropped):
        names = [name for (name,) in journal.db.execute("SELECT name FROM containers")]
        delete("containers", "name", [n for n in names if key_of(container_iri(n)) in dropped])
        names = [name for (name,) in journal.db.execute("SELECT iri FROM graphs")]
        delete("graphs", "iri", [name for name in names if key_of(GRAPH + name) in dropped])


def _insert(journal: Journal, rows: Rows) -> None:
    db = journal.db
    for table, found in rows:
        if found and table not in _WRITTEN_APART:
            _replace(journal, table, found)
    # Updated in place, for the triggers that count them.
    db.executemany(
        "INSERT INTO records (dataset, id, source_id, seq, valid, findings, source, digest, "
        "key, document, seen, leaving, duplicate_key) "
        f"SELECT ?1, ?2, ?3, ?4, ?5, ?6, {_NO_SOURCE}, "
        "iif(quads IS NULL, NULL, x''), '', '', 0, 0, '' FROM changes WHERE seq = ?4 "
        "ON CONFLICT DO UPDATE SET (source_id, seq, valid, findings, digest) = "
        "(?3, ?4, ?5, ?6, excluded.digest)",
        rows.records,
    )
    db.executemany(
        "INSERT INTO datasets (name, removed, seq) VALUES (?, ?, ?) "
        "ON CONFLICT DO UPDATE SET removed = ?2, seq = ?3",
        [(*one, _held(journal, key_of(DATASETS + one.name))) for one in rows.datasets],
    )
    db.executemany(
        "DELETE FROM activities WHERE item = ? AND kind = 'Update' AND number < ?",
        [(one.item, one.number) for one in rows.activities if one.kind != "Create"],
    )
    # Only how many is public. No user's id is negative.
    db.executemany(
        "INSERT INTO likes (item, user, created) VALUES (?, ?, 0)",
        ((item, -1 - n) for item, users in rows.likes for n in range(users)),
    )
    db.executemany(
        "INSERT INTO votes (annotation, user, value) VALUES (?, ?, ?)",
        (
            (annotation, -2 * (n + 1) - (value > 0), value)
            for annotation, value, voters in rows.votes
            for n in range(voters)
        ),
    )


def _replace(journal: Journal, table: str, rows: Sequence[Any]) -> None:
    columns = dict.fromkeys(rows[0]._fields, "?") | _FILLERS.get(table, {})
    journal.db.executemany(
        f"REPLACE INTO {table} ({', '.join(columns)}) VALUES ({', '.join(columns.values())})", rows
    )
