"""Write records onto the shelf before a harvester asks, with processor time that nobody wants.

Writing a record takes longer than a harvester takes to read it, and serving a written one does not.
"""

import logging
import os
import threading
from collections.abc import Callable
from pathlib import Path

from muniment.api.oai import bodies, lists
from muniment.api.oai.formats import Format
from muniment.api.oai.lists import Entry
from muniment.api.oai.shelf import Shelf
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.worker import Worker

log = logging.getLogger(__name__)

# Fewer changes than this keep no harvester waiting, and are not worth a process.
FEWEST_CHANGES = 2000
QUIET_SECONDS = 5.0
_BATCH = 500
_LOWEST_PRIORITY = 19


class _Stopped(Exception):
    """The server is ending."""


class Ahead:
    """`date` brings the provider's lists up to a change."""

    def __init__(
        self, data: Path, forms: list[Format], shelf: Shelf, date: Callable[[Journal, int], None]
    ) -> None:
        self._data, self._forms, self._shelf, self._date = data, forms, shelf, date
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="oai ahead", daemon=True)
        if forms:
            self._thread.start()

    def close(self) -> None:
        self._stop.set()
        if self._forms:
            self._thread.join()

    def _watch(self) -> None:
        done = last = 0
        while not self._stop.wait(QUIET_SECONDS) and self._shelf.has_room:
            try:
                with Journal(self._data) as journal:
                    head = changes.head(journal)
                    is_quiet, last = head - last < _BATCH, head
                    if is_quiet and head - done >= FEWEST_CHANGES:
                        after, done = done, head
                        self._date(journal, head)
                        self._write(journal, after)
            except _Stopped:
                return
            except Exception as error:
                log.warning("OAI-PMH records will be written only when asked for: %s", error)

    def _write(self, journal: Journal, after: int) -> None:
        worker = Worker()
        try:
            worker.call(os.nice, _LOWEST_PRIORITY)
            for form in self._forms:
                seq = after
                while entries := lists.live_since(journal, seq, _BATCH):
                    self._go_on()
                    if not self._shelf.has_room:
                        return
                    seq, ready = entries[-1].seq, self._shelf.get(form.prefix, entries)
                    if missing := [entry for entry in entries if entry.seq not in ready]:
                        written = worker.call(
                            _written, self._data, form, missing, watch=self._go_on
                        )
                        self._shelf.put(form.prefix, missing, written)
        finally:
            worker.kill()
        log.info("OAI-PMH records are ready as %s.", ", ".join(f.prefix for f in self._forms))

    def _go_on(self) -> None:
        if self._stop.is_set():
            raise _Stopped


def _written(data: Path, form: Format, entries: list[Entry]) -> bodies.Bodies:
    with Journal(data) as journal:
        return bodies.write(journal, form, entries)
