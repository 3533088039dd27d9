"""Give workers a copy of what linking and grading read from the data directory."""

import hashlib
import secrets
import sqlite3
import tempfile
import threading
from contextlib import closing, suppress
from pathlib import Path

from distributed import Client

from muniment.ingest.cluster import tasks
from muniment.kg.linking import authorities
from muniment.kg.media import measurements
from muniment.kg.settings import MB

_BLOCK_BYTES = 16 * MB


class Copy:
    """Sent in blocks, straight to each worker, since an authority index can be gigabytes."""

    def __init__(self, data: Path) -> None:
        self._data = data
        names = (authorities.FILE_NAME, measurements.FILE_NAME)
        self._files = [name for name in names if (data / name).exists()]
        # The same until a file changes, so that the next run sends nothing.
        self.name = _fingerprint([data / name for name in self._files]) if self._files else ""
        self._made: tempfile.TemporaryDirectory[str] | None = None
        self._lock = threading.Lock()

    def supply(self, client: Client, worker: str) -> None:
        def run(*call: object) -> object:
            return client.run(*call, workers=[worker])[worker]

        with self._lock:
            if run(tasks.has_copy, self.name):
                return
            folder, draft = self._still_copy(), f"draft-{secrets.token_hex(8)}"
            for name in self._files:
                with (folder / name).open("rb") as file:
                    while block := file.read(_BLOCK_BYTES):
                        run(tasks.receive, draft, name, block)
            run(tasks.accept, draft, self.name)

    def close(self) -> None:
        if self._made:
            self._made.cleanup()

    def _still_copy(self) -> Path:
        """Another process may be writing to the files themselves."""
        if not self._made:
            made = tempfile.TemporaryDirectory(prefix="muniment-")
            for name in self._files:
                (path := Path(made.name, name)).parent.mkdir(exist_ok=True)
                with (
                    closing(sqlite3.connect(self._data / name)) as source,
                    closing(sqlite3.connect(path)) as copy,
                ):
                    source.backup(copy)
            self._made = made
        return Path(self._made.name)


def _fingerprint(databases: list[Path]) -> str:
    facts = []
    for path in (Path(f"{path}{suffix}") for path in databases for suffix in ("", "-wal")):
        with suppress(FileNotFoundError):
            if (status := path.stat()).st_size:
                facts.append((str(path), status.st_ino, status.st_size, status.st_mtime_ns))
    return hashlib.blake2b(repr(facts).encode(), digest_size=12).hexdigest()
