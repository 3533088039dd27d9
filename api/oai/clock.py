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
    if read(journal).position >= head:
        return False
    with journal.writing():
        start = read(journal).position
        _date(journal, start, max(start, min(start + _BATCH, head)))
    return True


def _date(journal: Journal, start: int, end: int) -> None:
    db, known = journal.db, last_number(journal)
    # The IRI is /item/DATASET/ID.
    db.execute(
        "INSERT INTO oai_items SELECT NULL, substr(name, 1, instr(name, '/') - 1), "
        "substr(name, instr(name, '/') + 1), seq, size, max(at, ?) "
        "FROM (SELECT substr(iri, 7) AS name, seq, coalesce(length(quads), 0) AS size, at "
        "FROM changes WHERE seq > ? AND seq <= ? AND +iri GLOB '/item/*') WHERE true ORDER BY seq "
        "ON CONFLICT (dataset, id) DO UPDATE "
        "SET seq = excluded.seq, size = excluded.size, stamp = excluded.stamp",
        (read(journal).latest, start, end),
    )
    db.execute(
        "INSERT INTO oai_sizes SELECT dataset, false, count(*) FROM oai_items NOT INDEXED "
        "WHERE number > ? GROUP BY dataset ON CONFLICT DO UPDATE SET size = size + excluded.size",
        (known,),
    )
    db.execute(
        "UPDATE oai_clock SET position = ?, "
        "latest = max(latest, coalesce((SELECT max(stamp) FROM oai_items), 0)), "
        "earliest = coalesce(earliest, (SELECT min(stamp) FROM oai_items))",
        (end,),
    )


def last_number(journal: Journal) -> int:
    """Also how many records have ever been listed."""
    return int(journal.value("SELECT max(number) FROM oai_items") or 0)
