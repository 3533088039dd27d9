"""Harvest a dataset every so often."""

import time
from pathlib import Path
from typing import NamedTuple

from muniment.ingest import definitions
from muniment.ingest.jobs import queue
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal

MOST_MINUTES = 366 * 24 * 60


class Schedule(NamedTuple):
    every_minutes: int
    due: int


def find(journal: Journal, dataset: str) -> Schedule | None:
    rows = journal.db.execute("SELECT every_minutes, due FROM schedules WHERE dataset=?", [dataset])
    return next((Schedule(*row) for row in rows.fetchall()), None)


def save(journal: Journal, dataset: str, every_minutes: int, starts: float | None) -> Schedule:
    """The first harvest is at `starts`, or at once."""
    if not 1 <= every_minutes <= MOST_MINUTES:
        raise UsageError(f"every_minutes is {every_minutes}. Give 1 to {MOST_MINUTES:,}.")
    due = time.time() if starts is None else starts
    if abs(due - time.time()) > MOST_MINUTES * 60:
        raise UsageError("starts is over a year from now. Give a nearer time.")
    schedule = Schedule(every_minutes, int(due))
    with journal.writing():
        journal.db.execute("REPLACE INTO schedules VALUES (?, ?, ?)", (dataset, *schedule))
    return schedule


def clear(journal: Journal, dataset: str) -> None:
    with journal.writing():
        journal.db.execute("DELETE FROM schedules WHERE dataset = ?", (dataset,))


def queue_due(journal: Journal, data: Path) -> None:
    """Turns that were missed make one job, and later turns keep their time of day."""
    now = int(time.time())
    due = "SELECT dataset FROM schedules WHERE due <= ?"
    for (dataset,) in journal.db.execute(due, (now,)).fetchall():
        if not definitions.path_of(data, dataset).exists():  # the operator removed it
            clear(journal, dataset)
            continue
        with journal.writing():
            moved = journal.db.execute(
                "UPDATE schedules SET due = due + ((?1 - due) / (every_minutes * 60) + 1) "
                "* every_minutes * 60 WHERE dataset = ?2 AND due <= ?1",
                (now, dataset),
            )
            if moved.rowcount and not queue.unfinished(journal, dataset):
                queue.add(journal, dataset, scheduled=True)
