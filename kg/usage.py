"""Requests by day and kind, and views of records. Who asked is never known here."""

import logging
import sqlite3
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from muniment.kg.counts import Counts, repeating
from muniment.kg.errors import StorageError
from muniment.kg.journal.database import Journal

log = logging.getLogger(__name__)

# A crawler adds a row for every record each day, so these are not kept for good.
DAYS_OF_VIEWS = 90
_SAVING_SECONDS = 30
# A day, a kind, and the record if one was viewed.
_Use = tuple[int, str, tuple[str, str] | None]


class Day(NamedTuple):
    day: date
    requests: dict[str, int]


class Viewed(NamedTuple):
    dataset: str
    id: str
    views: int


class Tally:
    """Counts in memory, so that no request waits for the disk."""

    def __init__(self, data: Path) -> None:
        self._data = data
        self._counts: Counts[_Use] = Counts("usage")
        self._saving = threading.Lock()

    def count(self, kind: str, record: tuple[str, str] | None = None) -> None:
        """`record` is a dataset and an id in it."""
        self._counts.add((_today(), kind, record))

    def save(self) -> None:
        """What cannot be written now is kept for the next time."""
        with self._saving:
            if not (uses := self._counts.take()):
                return
            try:
                with Journal(self._data) as journal, journal.writing():
                    _add(journal, uses)
            except (StorageError, sqlite3.Error) as error:
                log.warning("The usage figures were not saved: %s", error)
                for use, count in uses.items():
                    self._counts.add(use, count)

    @contextmanager
    def saving(self) -> Iterator[None]:
        with repeating(self.save, _SAVING_SECONDS), self._counts.sharing():
            yield


def by_day(journal: Journal, days: int) -> list[Day]:
    """Each of the last `days`, ending with today."""
    today = _today()
    found: dict[int, dict[str, int]] = {day: {} for day in range(today - days + 1, today + 1)}
    rows = journal.db.execute(
        "SELECT day, kind, requests FROM usage_requests WHERE day > ? AND day <= ?",
        (today - days, today),
    )
    for day, kind, requests in rows:
        found[day][kind] = requests
    return [Day(date(1970, 1, 1) + timedelta(day), kinds) for day, kinds in found.items()]


def most_viewed(journal: Journal, days: int, limit: int) -> list[Viewed]:
    """Only records that are published now."""
    rows = journal.db.execute(
        "SELECT dataset, id, total FROM (SELECT dataset, id, sum(views) AS total FROM usage_views "
        "WHERE day > ? GROUP BY dataset, id) JOIN records USING (dataset, id) "
        "WHERE digest IS NOT NULL ORDER BY total DESC, dataset, id LIMIT ?",
        (_today() - days, limit),
    )
    return [Viewed(*row) for row in rows]


def _add(journal: Journal, uses: Counter[_Use]) -> None:
    requests: Counter[tuple[int, str]] = Counter()
    for (day, kind, _), count in uses.items():
        requests[day, kind] += count
    journal.db.executemany(
        "INSERT INTO usage_requests VALUES (?, ?, ?) "
        "ON CONFLICT DO UPDATE SET requests = requests + excluded.requests",
        [(*key, count) for key, count in requests.items()],
    )
    journal.db.executemany(
        "INSERT INTO usage_views VALUES (?, ?, ?, ?) "
        "ON CONFLICT DO UPDATE SET views = views + excluded.views",
        [(day, *record, count) for (day, _, record), count in uses.items() if record],
    )
    journal.db.execute("DELETE FROM usage_views WHERE day <= ?", (_today() - DAYS_OF_VIEWS,))


def _today() -> int:
    return int(time.time()) // 86400
