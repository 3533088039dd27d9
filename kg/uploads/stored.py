"""Uploads in the journal. Nothing here checks access. Writes are in the caller's transaction."""

import json
import sqlite3
from collections.abc import Callable
from dataclasses import asdict

from muniment.kg import private_records
from muniment.kg.access import Actor, grants
from muniment.kg.access.subjects import Titled
from muniment.kg.journal.database import Journal
from muniment.kg.media.model import Measurement
from muniment.kg.uploads.model import ID, Details, Upload

# Each is given an upload's IRI, outside any transaction, after it was changed or deleted.
watchers: list[Callable[[Journal, str], None]] = []


def find(journal: Journal, id: str) -> Upload | None:
    return next(iter(where(journal, "id = ?", id)), None) if ID.fullmatch(id) else None


def titled(journal: Journal, id: str) -> Titled | None:
    upload = find(journal, id)
    return Titled(upload.thing, upload.title, upload.path) if upload else None


def where(journal: Journal, condition: str, *values: object, limit: int = -1) -> list[Upload]:
    """The newest first."""
    rows = journal.db.execute(
        f"SELECT * FROM uploads WHERE {condition} ORDER BY number DESC LIMIT ?", (*values, limit)
    )
    return [_from_row(row) for row in rows]


def owned_by(journal: Journal, user: Actor, after: str = "", limit: int = -1) -> list[Upload]:
    """`after` is the id of the last one on the page before."""
    older = "?2 = '' OR number < (SELECT number FROM uploads WHERE id = ?2 AND owner = ?1)"
    return where(journal, f"owner = ?1 AND ({older})", user.id, after, limit=limit)


def bytes_used(journal: Journal, user: Actor) -> int:
    return int(journal.value("SELECT total(size) FROM uploads WHERE owner = ?", user.id))


def insert(journal: Journal, upload: Upload) -> None:
    journal.db.execute(
        "INSERT INTO uploads (id, owner, public, created, file_name, digest, thumbnail, size, "
        "details, measurement, notice) VALUES (:id, :owner, :public, :created, :file_name, "
        ":digest, :thumbnail, :size, :details, :measurement, :notice)",
        vars(upload)
        | {
            "size": upload.measurement.byte_size,
            "details": json.dumps(asdict(upload.details)),
            "measurement": json.dumps(asdict(upload.measurement)),
        },
    )


def update(journal: Journal, upload: Upload) -> None:
    journal.db.execute(
        "UPDATE uploads SET public = ?, details = ?, published_at = '' WHERE id = ?",
        (upload.public, json.dumps(asdict(upload.details)), upload.id),
    )


def remove(journal: Journal, upload: Upload) -> None:
    grants.clear(journal, upload.thing)
    private_records.remove(journal, upload.iri)
    journal.db.execute("DELETE FROM upload_loans WHERE upload = ?", (upload.id,))
    journal.db.execute("DELETE FROM uploads WHERE id = ?", (upload.id,))


def tell_watchers(journal: Journal, upload: Upload) -> None:
    for watcher in watchers:
        watcher(journal, upload.iri)


def _from_row(row: sqlite3.Row) -> Upload:
    measured = json.loads(row["measurement"])
    return Upload(
        *(row["id"], row["owner"], bool(row["public"]), row["created"], row["file_name"]),
        *(row["digest"], row["thumbnail"], Details(**json.loads(row["details"]))),
        Measurement(**measured | {"palette": tuple(measured["palette"])}),
        row["notice"],
    )
