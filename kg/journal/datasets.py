"""Datasets in the journal: their state, their runs, their catalog entry and their removal."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from muniment.kg import iris, quads
from muniment.kg.errors import MunimentError
from muniment.kg.files import try_lock
from muniment.kg.journal import catalog, changes
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal
from muniment.kg.namespaces import expand
from muniment.kg.times import moment

# Deletions go in transactions of this many records, so that other writers get their turn.
_BATCH = 2000


@contextmanager
def exclusive(journal: Journal, name: str) -> Iterator[None]:
    """One run or removal at a time for each dataset."""
    folder = journal.path.with_name("locks")
    folder.mkdir(exist_ok=True)
    lock = try_lock(folder / name)
    if lock is None:
        raise MunimentError(f"{name}: another run is at work on this dataset. Wait until it ends.")
    with lock:
        yield


def names(journal: Journal) -> list[str]:
    rows = journal.db.execute("SELECT name FROM datasets WHERE NOT removed ORDER BY name")
    return [name for (name,) in rows]


def was_removed(journal: Journal, name: str) -> bool:
    return bool(journal.value("SELECT removed FROM datasets WHERE name = ?", name))


def state(journal: Journal, name: str) -> dict[str, Any]:
    return dict(
        json.loads(journal.value("SELECT state FROM datasets WHERE name = ?", name) or "{}")
    )


def save_state(journal: Journal, name: str, new: dict[str, Any]) -> None:
    journal.db.execute(
        "INSERT INTO datasets (name, state) VALUES (?, ?) "
        "ON CONFLICT DO UPDATE SET state = excluded.state, removed = 0",
        (name, json.dumps(new)),
    )


def last_run(journal: Journal, name: str) -> dict[str, Any] | None:
    row = journal.db.execute(
        "SELECT started, summary FROM runs WHERE dataset = ? ORDER BY id DESC", (name,)
    ).fetchone()
    if not row:
        return None
    return {"started": moment(row["started"]), "complete": False} | dict(
        json.loads(row["summary"] or "{}")
    )


def description(journal: Journal, name: str) -> list[str]:
    return changes.lines_of(journal, _description_seq(journal, name) or 0)


def describe(journal: Journal, writer: ChangeWriter, name: str, title: str, text: str) -> None:
    """Bring the dataset's DCAT and VoID entry up to date."""
    node, *others = catalog.nodes(journal, name, title, text)
    before, seq = description(journal, name), _description_seq(journal, name)
    stated = [iri for old in quads.to_nodes(before, "")[:1] for iri in old.links("dcterms:rights")]
    node.set("dcterms:rights", catalog.uniform_rights(journal, name, stated, seq or 0))
    newest = "SELECT at FROM changes WHERE seq = (SELECT max(seq) FROM records WHERE dataset = ?)"
    if modified := journal.value(newest, name):
        node.add("dcterms:modified", Literal(moment(modified), datatype=expand("xsd:dateTime")))
    lines = quads.lines([node, *others], iris.CATALOG_GRAPH)
    if lines != before:
        seq = writer.append(node.id, changes.pack(lines), seq)
        journal.db.execute("UPDATE datasets SET seq = ? WHERE name = ?", (seq, name))


def withdraw(journal: Journal, name: str, local_ids: list[str]) -> None:
    """Delete records. Each leaves a tombstone, so that its IRI can answer that it is gone."""
    for start in range(0, len(local_ids), _BATCH):
        with changes.changing(journal) as writer:
            for local in local_ids[start : start + _BATCH]:
                where = "WHERE dataset = ? AND id = ?"
                previous = journal.value(f"SELECT seq FROM records {where}", name, local)
                journal.db.execute(
                    "UPDATE records SET seq = ?, digest = NULL, valid = 0, leaving = 0, "
                    f"findings = '[]' {where}",
                    (writer.append(iris.item(name, local), None, previous), name, local),
                )


def remove(journal: Journal, name: str) -> int:
    """Withdraw every record, and forget the sources. Returns the number withdrawn."""
    with journal.writing():  # first, so that a harvest after a crash here lists everything
        journal.db.execute("UPDATE datasets SET state = '{}' WHERE name = ?", (name,))
    live = "SELECT id FROM records WHERE dataset = ? AND digest IS NOT NULL"
    local_ids = [local for (local,) in journal.db.execute(live, (name,))]
    withdraw(journal, name, local_ids)
    with changes.changing(journal) as writer:
        seq = writer.append(iris.dataset(name), None, _description_seq(journal, name))
        journal.db.execute("UPDATE datasets SET seq = ?, removed = 1 WHERE name = ?", (seq, name))
        journal.db.execute("UPDATE records SET source = NULL WHERE dataset = ?", (name,))
        _forget_sources(journal, name)
    return len(local_ids)


def forget_if_unknown(journal: Journal, name: str) -> None:
    """What a failed first run read could otherwise be neither seen nor removed."""
    if name not in names(journal):
        _forget_sources(journal, name)


def _forget_sources(journal: Journal, name: str) -> None:
    for table in ("rejects", "sources", "released_sources", "runs"):
        journal.db.execute(f"DELETE FROM {table} WHERE dataset = ?", (name,))


def _description_seq(journal: Journal, name: str) -> int | None:
    seq = journal.value("SELECT seq FROM datasets WHERE name = ?", name)
    return int(seq) if seq else None
