"""Datestamps that no harvester can miss.

A change's own time will not do: it is taken before the change can be seen, and from a clock that
may step back. So the journal remembers the latest time that was told to a harvester, and whatever
is taken in afterwards is dated no earlier.
"""

import time
from typing import NamedTuple

from muniment.kg.journal.database import Journal

_BATCH = 10_000


class Clock(NamedTuple):
    position: int
    shown: int
    latest: int
    earliest: int | None

    @property
    def now(self) -> int:
        return max(int(time.time()), self.latest)


def read(journal: Journal) -> Clock:
    return Clock(*journal.db.execute("SELECT * FROM oai_clock").fetchone())


def tick(journal: Journal) -> int:
    """The time, which from here on is the lowest datestamp. Needs the caller's transaction."""
    now = read(journal).now
    journal.db.execute("UPDATE oai_clock SET latest = ?", (now,))
    return now


def promise(journal: Journal) -> int:
    """A responseDate that is safe to give as the next harvest's `from`."""
    clock = read(journal)
    if (clock.latest, clock.shown) == (clock.now, clock.position):
        return clock.latest
    with journal.writing():
        journal.db.execute("UPDATE oai_clock SET shown = position")
        return tick(journal)


def take_changes(journal: Journal, head: int) -> bool:
    """Date a batch of the changes up to `head`. False if there were none left."""
    start = read(journal).position
    if start >= head:
        return False
    end = min(start + _BATCH, head)
    # Read before the transaction, which holds up a harvest.
    versions = journal.db.execute(
        "SELECT iri, seq, coalesce(length(quads), 0), at FROM changes "
        "WHERE seq > ? AND seq <= ? AND iri GLOB '/item/*' ORDER BY seq",
        (start, end),
    ).fetchall()
    with journal.writing():
        clock = read(journal)
        if clock.position != start:  # another process was quicker
            return True
        latest, rows = clock.latest, []
        for item, seq, size, at in versions:
            latest = max(latest, at)
            rows.append((*item.split("/")[2:], seq, size, latest))
        journal.db.executemany(
            "INSERT INTO oai_items VALUES (NULL, ?, ?, ?, ?, ?) "
            "ON CONFLICT (dataset, id) DO UPDATE SET (seq, size, stamp) = (?3, ?4, ?5)",
            rows,
        )
        journal.db.execute(
            "UPDATE oai_clock SET position = ?, latest = ?, earliest = coalesce(earliest, ?)",
            (end, latest, rows[0][-1] if rows else None),
        )
    return True
