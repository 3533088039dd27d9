"""Write a list's next pages in other processes, while the harvester reads the page before."""

import logging
import threading
from functools import lru_cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple

from muniment.api.oai import spool
from muniment.api.oai.bodies import Bodies, Format, Writer
from muniment.kg.journal.database import Journal
from muniment.kg.worker import Worker

log = logging.getLogger(__name__)

# A shorter list is written in the time that a worker takes to start.
FEWEST_RECORDS = 2000
PAGES = 4
# Together they outrun a harvester, which parses on one core.
_WORKERS = 2
_IDLE_SECONDS = 60
# Far longer than a harvester spends on the pages before.
_STALE_SECONDS = 600


class _Job(NamedTuple):
    file: Path
    form: Format
    versions: list[int]


class _Stopped(Exception):
    """The server is ending."""


class Ahead:
    """A version never changes, so a page may lack records but cannot be stale."""

    def __init__(self, data: Path) -> None:
        self._data, self._folder = data, data / "tmp" / "oai"
        self._jobs: SimpleQueue[_Job | None] = SimpleQueue()
        self._stop = threading.Event()
        self._threads = [
            threading.Thread(target=self._work, name="oai ahead", daemon=True)
            for _ in range(_WORKERS)
        ]
        for thread in self._threads:
            thread.start()

    def prepare(self, form: Format, harvest: str, pages: dict[int, list[int]]) -> None:
        """`pages` has the versions that follow each of some places in the list."""
        for after, versions in pages.items():
            if spool.want(file := self._file(form, harvest, after)):
                self._jobs.put(_Job(file, form, versions))
        spool.sweep(self._folder, _STALE_SECONDS)

    def take(self, form: Format, harvest: str, after: int) -> Bodies:
        return spool.take(self._file(form, harvest, after))

    def close(self) -> None:
        self._stop.set()
        for _ in self._threads:
            self._jobs.put(None)
        for thread in self._threads:
            thread.join()
        spool.sweep(self._folder, 0)

    def _file(self, form: Format, harvest: str, after: int) -> Path:
        return self._folder / f"{form.definition}-{harvest}-{after}"

    def _work(self) -> None:
        while job := self._jobs.get():
            try:
                self._work_until_idle(job)
            except Empty:  # what an abandoned harvest left
                spool.sweep(self._folder, _IDLE_SECONDS)
            except _Stopped:
                return
            except Exception as error:
                log.warning("An OAI-PMH page is left for its request to write: %s", error)

    def _work_until_idle(self, job: _Job | None) -> None:
        worker = None
        try:
            while job and not self._stop.is_set():
                if job.form.can_fail:  # a compiled stylesheet cannot be sent
                    with Journal(self._data) as journal:
                        spool.fill(job.file, partial(Writer(journal, job.form).write, job.versions))
                else:
                    worker = worker or Worker()
                    worker.call(_fill, self._data, job, watch=self._go_on)
                job = self._jobs.get(timeout=_IDLE_SECONDS)
            raise _Stopped
        finally:
            if worker:
                worker.kill()

    def _go_on(self) -> None:
        if self._stop.is_set():
            raise _Stopped


_writers: dict[str, Writer] = {}


def _fill(data: Path, job: _Job) -> None:
    """In a worker, which serves one server and so one definition of each format."""
    if job.form.prefix not in _writers:
        _writers[job.form.prefix] = Writer(_journal(data), job.form)
    spool.fill(job.file, partial(_writers[job.form.prefix].write, job.versions))


@lru_cache(maxsize=1)
def _journal(data: Path) -> Journal:
    journal = Journal(data)
    # A harvest reads each page of the file once.
    journal.db.execute("PRAGMA cache_size = -4096")
    return journal
