"""Records as they were last written, so that the next harvest need not write them again.

It is a temporary file that goes with the server, so no change of code or settings outdates it.
"""

import json
import logging
import sqlite3
import threading

from muniment.api.oai.lists import Entry

log = logging.getLogger(__name__)

MOST_BYTES = 1024**3
_PAGE_BYTES = 32768


class Shelf:
    def __init__(self) -> None:
        self._lock, self.has_room = threading.Lock(), True
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript(
            f"PRAGMA page_size = {_PAGE_BYTES};"
            f"PRAGMA max_page_count = {MOST_BYTES // _PAGE_BYTES};"
            "CREATE TABLE bodies (prefix, number, seq, body, UNIQUE (prefix, number))"
        )

    def get(self, prefix: str, entries: list[Entry]) -> dict[int, str]:
        """By version. It may be an earlier one than the entry's."""
        with self._lock:
            rows = self._db.execute(
                "SELECT seq, body FROM bodies "
                "WHERE prefix = ? AND number IN (SELECT value FROM json_each(?))",
                (prefix, json.dumps([entry.number for entry in entries])),
            )
            return dict(rows)

    def put(self, prefix: str, entries: list[Entry], bodies: dict[int, str]) -> None:
        rows = [(prefix, entry.number, entry.seq, bodies[entry.seq]) for entry in entries]
        with self._lock:
            try:
                if self.has_room:
                    with self._db:
                        self._db.executemany("REPLACE INTO bodies VALUES (?, ?, ?, ?)", rows)
            except sqlite3.OperationalError as error:
                # Lists are read from end to end, so making room would gain nothing.
                self.has_room = False
                log.info("No more OAI-PMH records are kept ready (%s).", error)

    def close(self) -> None:
        with self._lock:
            self._db.close()
