"""Merge the store's files after loads, which makes joins quicker.

Oxigraph cannot stop a compaction. So a worker process compacts a copy of the newest snapshot, and
the copy becomes the store only if nothing was written meanwhile. No write waits for the worker.
"""

import logging
import secrets
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path

from pyoxigraph import Store

from muniment.kg import priority
from muniment.kg.settings import Settings
from muniment.kg.store import union
from muniment.kg.store.batches import BatchWriter
from muniment.kg.store.snapshots import GraphFolder, GraphState
from muniment.kg.worker import Worker

log = logging.getLogger(__name__)

_QUIET_SECONDS = 5.0
_LONGEST_WAIT_SECONDS = 3600.0
# It is due after this many changes, if they are this share of all.
_FEWEST_CHANGES, _LEAST_SHARE = 2000, 0.05
# In the store's folder, so that it goes with a rebuild: the last change that was compacted.
_MARK = "compacted"


def is_under_way(folder: GraphFolder) -> bool:
    return _draft(folder).exists()


def is_due(folder: GraphFolder, state: GraphState) -> bool:
    if state.store:  # an outside store looks after itself
        return False
    compacted = 0
    with suppress(OSError, ValueError):
        compacted = int((folder.store / _MARK).read_text())
    return state.applied - compacted >= max(_FEWEST_CHANGES, state.applied * _LEAST_SHARE)


class Compaction:
    """For the thread that has the graph's writer."""

    def __init__(self, settings: Settings) -> None:
        self._folder = GraphFolder(settings.data)
        self._seen: GraphState | None = None
        self._since, self._wait = 0.0, _QUIET_SECONDS
        self._attempt: _Attempt | None = None

    def close(self) -> None:
        if self._attempt:
            self._attempt.end()
            self._attempt.join()

    def tend(self, writer: BatchWriter) -> None:
        """Call it whenever the writer has nothing to do."""
        state, attempt, now = self._folder.state(), self._attempt, time.monotonic()
        if attempt and not attempt.is_alive():
            self._attempt, self._since = None, now
            longer = min(2 * self._wait, _LONGEST_WAIT_SECONDS)
            self._wait = _QUIET_SECONDS if attempt.was_used else longer
        elif state != self._seen:
            self._seen, self._since = state, now
            if attempt:
                attempt.end()
        elif attempt:
            if attempt.is_ready:
                self._replace_store(writer, attempt.copy)
                attempt.was_used = True
                attempt.end()
        elif state and now - self._since >= self._wait:
            self._since = now
            if is_due(self._folder, state):
                self._attempt = _Attempt(self._folder)
            else:
                shutil.rmtree(_draft(self._folder), ignore_errors=True)  # a crash may leave one
                # A reader may have held the last snapshot, which shares no file with this one.
                self._folder.reclaim(keep=state.snapshot)

    def _replace_store(self, writer: BatchWriter, copy: Path) -> None:
        writer.close()
        # After a crash between these two, the store is made again from the journal.
        self._folder.store.rename(copy.with_name("old"))
        copy.rename(self._folder.store)
        writer.open()
        writer.publish()


class _Attempt(threading.Thread):
    """It also clears up, as deleting large files would hold the writer up."""

    def __init__(self, folder: GraphFolder) -> None:
        super().__init__(name="compaction", daemon=True)
        self.was_used = self._is_done = False
        self._folder, self._ended = folder, threading.Event()
        # A name of its own, as the worker of a server that was killed may still be writing.
        self.copy = _draft(folder) / secrets.token_hex(4)
        self._worker = Worker()
        self.start()

    @property
    def is_ready(self) -> bool:
        return self._is_done and not self._ended.is_set()

    def end(self) -> None:
        self._ended.set()
        self._worker.process.kill()

    def run(self) -> None:
        try:
            self._worker.call(priority.lower, priority.LOWEST)
            self._worker.call(_compact_copy, self._folder, self.copy)
            self._is_done = True
            self._ended.wait()
        except Exception as error:
            if not self._ended.is_set():
                log.warning("The graph was not compacted: %s", str(error).strip().split("\n")[-1])
        finally:
            self._worker.kill()
            shutil.rmtree(_draft(self._folder), ignore_errors=True)


def _draft(folder: GraphFolder) -> Path:
    return folder.path / "compacting"


def _compact_copy(folder: GraphFolder, copy: Path) -> None:
    draft = _draft(folder)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(exist_ok=True)
    with folder.lease() as lease:
        size = sum(file.stat().st_size for file in lease.path.rglob("*.sst"))
        if shutil.disk_usage(draft).free < 2 * size:
            raise OSError(f"it needs {2 * size / 2**20:,.0f} MB of free disk space.")
        for part in (".", union.FOLDER):
            if (lease.path / part).exists():
                Store.read_only(str(lease.path / part)).backup(copy / part)
                Store(copy / part).optimize()
        (copy / _MARK).write_text(str(lease.state.applied))
