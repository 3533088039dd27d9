"""Decide when the journal's superseded versions can go: once nobody needs them.

The graph and the search index learn from an old version what to remove, so they must be past it.
A request may hold a version's number for a moment, so a server first lets some time pass. Whatever
reads for longer, such as a dump, does so in one transaction, which keeps its view.
"""

import logging
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from muniment.kg.errors import StorageError
from muniment.kg.files import try_lock
from muniment.kg.journal import changes, superseded
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.snapshots import GraphFolder

log = logging.getLogger(__name__)

GRACE_SECONDS = 60.0
_POLLS_IN_GRACE = 12
_PAUSE_SECONDS = 0.05
# Shared among the processes that will reclaim after the grace.
_LOCK = "reclaiming.lock"


def at_once(settings: Settings) -> None:
    """At the end of a command. Beside a server or another run, it is left to them."""
    with _logging_faults(), Journal(settings.data) as journal:
        if lock := try_lock(settings.data / _LOCK):
            lock.close()
            _reclaim(settings, journal, _horizon(settings, journal), None)


def follow(settings: Settings, stop: threading.Event) -> None:
    """Reclaim what has been of no use for GRACE_SECONDS, until `stop` is set."""
    horizons: deque[tuple[float, int]] = deque()
    interval = GRACE_SECONDS / _POLLS_IN_GRACE
    while not stop.is_set():
        with _logging_faults():
            while not (lock := try_lock(settings.data / _LOCK, shared=True)):
                time.sleep(_PAUSE_SECONDS)  # `at_once` has it for an instant
            with lock:
                while not stop.wait(interval):
                    _poll(settings, horizons, stop)
        stop.wait(interval)


def _poll(settings: Settings, horizons: deque[tuple[float, int]], stop: threading.Event) -> None:
    with Journal(settings.data) as journal:
        horizon, due = _horizon(settings, journal), 0
        horizons.append((time.monotonic(), horizon))
        while horizons[0][0] < horizons[-1][0] - GRACE_SECONDS:
            due = horizons.popleft()[1]
        _reclaim(settings, journal, min(due, horizon), stop)


def _horizon(settings: Settings, journal: Journal) -> int:
    """The last change that both the graph and the index have."""
    folder = GraphFolder(settings.data)
    graph = folder.state()
    if not graph or graph.journal != journal.identity or folder.rebuild_marker.exists():
        return 0
    if not (settings.search_index and superseded.any_until(journal, graph.applied)):
        return graph.applied
    from muniment.kg.search import feeds, indexing  # most commands never need it

    index = indexing.folder_of(journal, feeds.RECORDS).state(journal)
    return min(graph.applied, index.applied if index else 0)


def _reclaim(
    settings: Settings, journal: Journal, horizon: int, stop: threading.Event | None
) -> None:
    if not superseded.any_until(journal, horizon):
        return
    with _index_aside(settings, journal) as is_aside:
        while is_aside and superseded.delete_some(journal, horizon):
            if stop and stop.wait(_PAUSE_SECONDS):
                return


@contextmanager
def _index_aside(settings: Settings, journal: Journal) -> Iterator[bool]:
    """Whether no index will miss a version in the middle of its work."""
    from muniment.kg.search import feeds, indexing

    if settings.search_index:
        # The tags' index knows its journal by the last change that it saw, which may now go.
        if indexing.folder_of(journal, feeds.TAGS).state(journal):
            indexing.bring_up(journal, feeds.TAGS, changes.last_interactive(journal), wait=False)
        yield True
    else:
        # It may be on for another process. Once it has been overtaken, it is made again.
        with indexing.locked(indexing.folder_of(journal, feeds.RECORDS), wait=False) as lock:
            yield bool(lock)


@contextmanager
def _logging_faults() -> Iterator[None]:
    """The work that came before is done, and the next try finds the same versions."""
    try:
        yield
    except (StorageError, OSError, sqlite3.Error) as error:
        log.warning("Old versions were not reclaimed: %s", error)
