"""Jobs in the journal. Any process may add or cancel one; a server's runner does the work."""

import json
import time
from typing import Any, Literal, NamedTuple, TypeAlias

from muniment.ingest.summary import Summary
from muniment.kg.errors import Conflict, NotFound
from muniment.kg.journal.database import Journal

State: TypeAlias = Literal["queued", "running", "cancelling", "cancelled", "done", "failed"]

# A job that itself brings the machine down must not do so for ever.
MOST_CRASHES = 3
_KEPT_PER_DATASET = 100


class Job(NamedTuple):
    id: int
    dataset: str
    state: State
    is_full: bool
    allow_deletions: bool
    scheduled: bool
    created: int
    started: int | None
    finished: int | None
    crashes: int
    # About how many records are to come in all, or 0.
    expected: int
    summary: dict[str, Any] | None
    error: str | None


def add(
    journal: Journal,
    dataset: str,
    *,
    full: bool = False,
    allow_deletions: bool = False,
    scheduled: bool = False,
) -> Job:
    """In the caller's transaction."""
    refuse_if_unfinished(journal, dataset)
    added = journal.db.execute(
        "INSERT INTO jobs (dataset, state, is_full, allow_deletions, scheduled, created) "
        "VALUES (?, 'queued', ?, ?, ?, ?)",
        (dataset, full, allow_deletions, scheduled, int(time.time())),
    )
    journal.db.execute(
        "DELETE FROM jobs WHERE id IN "
        "(SELECT id FROM jobs WHERE dataset = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
        (dataset, _KEPT_PER_DATASET),
    )
    return get(journal, added.lastrowid or 0)


def get(journal: Journal, id: int) -> Job:
    for job in _where(journal, "id = ?", id):
        return job
    raise NotFound(f"There is no job {id}. The last {_KEPT_PER_DATASET} of a dataset are kept.")


def listed(journal: Journal, dataset: str = "", before: int = 0, limit: int = -1) -> list[Job]:
    """The newest first."""
    condition = "?1 IN ('', dataset) AND (?2 = 0 OR id < ?2) ORDER BY id DESC LIMIT ?3"
    return _where(journal, condition, dataset, before, limit)


def unfinished(journal: Journal, dataset: str) -> Job | None:
    return next(iter(_where(journal, "dataset = ? AND finished IS NULL", dataset)), None)


def refuse_if_unfinished(journal: Journal, dataset: str) -> None:
    if job := unfinished(journal, dataset):
        raise Conflict(f"Job {job.id} of {dataset} is {job.state}. Wait for it, or cancel it.")


def cancel(journal: Journal, id: int) -> Job:
    """What a running job has stored stays, and the next goes on from there."""
    with journal.writing():
        job = get(journal, id)
        if job.state in ("done", "failed"):
            raise Conflict(f"Job {id} has ended, so there is nothing to cancel.")
        if job.state == "queued":
            _end(journal, id, "cancelled")
        elif job.state == "running":
            journal.db.execute("UPDATE jobs SET state = 'cancelling' WHERE id = ?", (id,))
        return get(journal, id)


def take_next(journal: Journal) -> Job | None:
    oldest = "SELECT min(id) FROM jobs WHERE finished IS NULL AND state = 'queued'"
    if not journal.value(oldest):  # as is usual, and then no writer is kept waiting
        return None
    with journal.writing():
        id = journal.value(oldest)
        journal.db.execute(
            "UPDATE jobs SET state = 'running', started = ?, summary = NULL WHERE id = ?",
            (int(time.time()), id),
        )
        return get(journal, id) if id else None


def note_progress(journal: Journal, id: int, summary: Summary, expected: int) -> None:
    with journal.writing():
        journal.db.execute(
            "UPDATE jobs SET summary = ?, expected = ? WHERE id = ?",
            (json.dumps(summary.to_json()), expected, id),
        )


def finish(journal: Journal, id: int, error: str | None) -> None:
    with journal.writing():
        _end(journal, id, "failed" if error else "done", error)


def put_back(journal: Journal, id: int, *, crashed: bool = False) -> None:
    """A job whose process was stopped waits for its turn again, unless it was cancelled."""
    with journal.writing():
        job = get(journal, id)
        if job.state == "cancelling":
            _end(journal, id, "cancelled")
        elif job.crashes + crashed >= MOST_CRASHES:
            cause = f"The server died {MOST_CRASHES} times during this job. See its log."
            _end(journal, id, "failed", cause)
        else:
            journal.db.execute(
                "UPDATE jobs SET state = 'queued', crashes = crashes + ? WHERE id = ?",
                (crashed, id),
            )


def under_way(journal: Journal) -> list[Job]:
    return _where(journal, "finished IS NULL AND state != 'queued'")


def _end(journal: Journal, id: int, state: State, error: str | None = None) -> None:
    journal.db.execute(
        "UPDATE jobs SET state = ?, error = ?, finished = ? WHERE id = ?",
        (state, error, int(time.time()), id),
    )


def _where(journal: Journal, condition: str, *values: object) -> list[Job]:
    rows = journal.db.execute(f"SELECT * FROM jobs WHERE {condition}", values)
    return [Job(**dict(row) | {"summary": json.loads(row["summary"] or "null")}) for row in rows]
