"""Write records' metadata, where possible while the harvester still reads the page before."""

import json
import logging
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeAlias

from muniment.api.oai import lists, provenance
from muniment.api.oai.formats import Format
from muniment.api.oai.lists import Entry, Place
from muniment.api.oai.shelf import Shelf
from muniment.kg.errors import FormatError
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal

log = logging.getLogger(__name__)

# By version, what follows a record's header. Empty if the format failed on it.
Bodies: TypeAlias = dict[int, str]

_MOST_PREPARED = 8


def write(journal: Journal, form: Format, entries: list[Entry]) -> Bodies:
    wanted = [entry for entry in entries if not entry.is_gone]
    names = {entry.dataset for entry in wanted}
    harvested = {name for name in names if provenance.is_harvested_by_oai(journal, name)}
    rows = journal.db.execute(
        "SELECT changes.seq, iri, quads, at, json_extract(about, '$.document'), records.key, data "
        "FROM json_each(?) CROSS JOIN changes ON changes.seq = json_extract(value, '$[0]') "
        "LEFT JOIN records ON records.dataset = json_extract(value, '$[1]') "
        "AND records.id = json_extract(value, '$[2]') "
        "LEFT JOIN sources ON sources.id = source",
        (json.dumps([_asked(entry, harvested) for entry in wanted]),),
    )
    bodies, reader = {}, _Reader(journal, form.ignored)
    for seq, item, packed, at, repository, identifier, source in rows:
        try:
            metadata = form.write(reader.lines(packed))
        except FormatError as error:
            log.warning("oai_formats.%s: %s is not served. %s", form.prefix, item, error)
            bodies[seq] = ""
            continue
        about = provenance.about(repository, identifier, source, at) if source else ""
        bodies[seq] = f"<metadata>{metadata}</metadata>{about}"
    return bodies


def _asked(entry: Entry, harvested: set[str]) -> tuple[object, ...]:
    return (entry.seq, entry.dataset, entry.id) if entry.dataset in harvested else (entry.seq,)


class _Reader(dict[str, list[str]]):
    """Expands versions without the parts that a format ignores, which are half of their lines."""

    def __init__(self, journal: Journal, ignored: tuple[str, ...]) -> None:
        self._journal, self._ignored = journal, ignored

    def __missing__(self, reference: str) -> list[str]:
        lines = parts.lines_of(self._journal, reference)
        self[reference] = [line for line in lines if not line.startswith(self._ignored)]
        return self[reference]

    def lines(self, packed: bytes) -> list[str]:
        own = changes.unpack(packed)
        added: list[str] = []
        while parts.is_reference(own[-1]):  # references stand last
            added[:0] = self[own.pop()]
        return list(dict.fromkeys(own + added)) if added else own


class Writer:
    """A version never changes, so nothing that is kept or prepared here can go stale."""

    def __init__(self, data: Path) -> None:
        self.shelf = Shelf()
        self._thread = ThreadPoolExecutor(1, "oai")
        self._threads_journal = Journal(data, any_thread=True)
        self._prepared: dict[Place, Future[Bodies]] = {}
        self._lock = threading.Lock()

    def page(self, journal: Journal, form: Format, place: Place, entries: list[Entry]) -> Bodies:
        with self._lock:
            future = self._prepared.pop(place, None)
        # One that waits behind other harvesters' pages is sooner written by its own request.
        ready = future.result() if future and not future.cancel() else {}
        return ready | self._bodies(journal, form, [e for e in entries if e.seq not in ready])

    def prepare(self, form: Format, place: Place, since: int, size: int) -> None:
        def work() -> Bodies:
            journal = self._threads_journal
            return self._bodies(journal, form, lists.page(journal, place, since, size).entries)

        with self._lock:
            if place not in self._prepared:
                self._prepared[place] = self._thread.submit(work)
            if len(self._prepared) > _MOST_PREPARED:
                self._prepared.pop(next(iter(self._prepared))).cancel()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._threads_journal.db.close()
        self.shelf.close()

    def _bodies(self, journal: Journal, form: Format, entries: list[Entry]) -> Bodies:
        found = self.shelf.get(form.prefix, entries)
        if missing := [entry for entry in entries if entry.seq not in found and not entry.is_gone]:
            found |= write(journal, form, missing)
            self.shelf.put(form.prefix, missing, found)
        return found
