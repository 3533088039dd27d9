"""Read-only copies of the store, and the state file that names the newest.

Only one process may open the store itself, so every reader opens a snapshot: a folder of hard
links. A reader holds a lease on it, and the writer deletes only snapshots that nobody holds.

An outside store has no copies. Its snapshot holds only the names of our graphs.
"""

import json
import os
import shutil
import time
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, Self

from muniment.kg.errors import StorageError
from muniment.kg.files import try_lock, write_atomically
from muniment.kg.settings import Settings

GRAPH_LIST = "graphs.json"
# Far more than two addresses and a few numbers take.
_STATE_BYTES = 65536


def store_of(settings: Settings) -> str:
    """The outside store's address, or nothing for the embedded one."""
    return settings.store_query_url or settings.store_update_url or settings.store_graphs_url


@dataclass(frozen=True)
class GraphState:
    """What the newest snapshot was made from."""

    journal: str
    applied: int
    # Interactive changes are in up to this one, which may be further.
    interactive: int
    base_url: str
    vocabulary: str
    snapshot: str
    store: str = ""


@dataclass(frozen=True)
class Lease:
    """Keeps a snapshot on disk until it is closed."""

    path: Path
    state: GraphState
    _lock: BinaryIO

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._lock.close()


class GraphFolder:
    """The `graph` folder of a data directory. All of it can be made again from the journal."""

    def __init__(self, data: Path) -> None:
        self.path = data / "graph"
        self.lock = data / "graph.lock"
        self.store = self.path / "store"
        self.snapshots = self.path / "snapshots"
        # There from the request for a rebuild until its end, so that a crash cannot hide one.
        self.rebuild_marker = self.path / "rebuild"
        # A query waits for an interactive change. A file, since any process may be the writer.
        self.hurry_marker = self.path / "hurry"
        # The name under which an outside store knows this folder.
        self.owner = self.path / "owner"
        self._state = self.path / "state.json"
        # Every query reads the state twice, and plain names are quicker than paths.
        self._state_name, self._snapshots_name = str(self._state), str(self.snapshots)

    def state(self) -> GraphState | None:
        earlier = None
        while True:  # the writer may replace the snapshot just after we read its name
            try:
                state, snapshot = _parsed(_read(self._state_name), self._snapshots_name)
            except (FileNotFoundError, ValueError, TypeError):
                return None
            if os.access(snapshot, os.F_OK):
                return state
            if state == earlier:
                return None
            earlier = state

    def announce(self, state: GraphState) -> None:
        write_atomically(self._state, json.dumps(asdict(state)))
        self.reclaim(keep=state.snapshot)

    def lease(self) -> Lease:
        """Hold the newest snapshot."""
        for _ in range(100):  # it may be replaced between reading its name and locking it
            if state := self.state():
                path = self.snapshots / state.snapshot
                if lock := _lock_snapshot(path, shared=True):
                    if self.state() == state:
                        return Lease(path, state, lock)
                    lock.close()
            time.sleep(0.01)
        raise StorageError(f"{self.path} has no snapshot to read. Run `muniment rebuild`.")

    def reclaim(self, keep: str) -> None:
        for path in self.snapshots.iterdir():
            if path.name != keep and (lock := _lock_snapshot(path, shared=False)):
                with lock:
                    shutil.rmtree(path, ignore_errors=True)

    def request_rebuild(self) -> None:
        self.snapshots.mkdir(parents=True, exist_ok=True)
        self.rebuild_marker.touch()


def _read(name: str) -> bytes:
    descriptor = os.open(name, os.O_RDONLY)
    try:
        return os.read(descriptor, _STATE_BYTES)
    finally:
        os.close(descriptor)


@lru_cache(maxsize=8)
def _parsed(text: bytes, snapshots: str) -> tuple[GraphState, str]:
    state = GraphState(**json.loads(text))
    return state, f"{snapshots}/{state.snapshot}"


def _lock_snapshot(path: Path, *, shared: bool) -> BinaryIO | None:
    try:
        return try_lock(path / "lease", shared=shared)
    except (FileNotFoundError, NotADirectoryError):
        return None
