"""Open the journal. Any number of processes may; each thread needs its own."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from typing import Any, Self

from muniment.kg.errors import StorageError
from muniment.kg.journal import migrations

JOURNAL_FILE = "journal.sqlite"
_BUSY_SECONDS = 600
_LOG_BYTES = 32 * 1024 * 1024
_CREATING = threading.Lock()


def has_journal(data: Path) -> bool:
    return (data / JOURNAL_FILE).is_file()


def refuse_newer_journal(data: Path) -> None:
    """For work that writes other files of the data directory before it needs the journal."""
    if has_journal(data):
        Journal(data).db.close()


class Journal:
    def __init__(self, data: Path, *, any_thread: bool = False) -> None:
        self.path = data / JOURNAL_FILE
        # For parts.py. A part never changes.
        self.part_lines: dict[str, list[str]] = {}
        try:
            data.mkdir(parents=True, exist_ok=True)
            _create_privately(self.path)
            self.db = sqlite3.connect(
                self.path,
                timeout=_BUSY_SECONDS,
                isolation_level=None,
                check_same_thread=not any_thread,
            )
            self.db.row_factory = sqlite3.Row
            self._prepare()
        except (OSError, sqlite3.Error) as error:
            raise StorageError(
                f"{self.path} cannot be opened: {error}. Check that {data} is a directory you "
                "can write to, or choose another with --data."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    @property
    def identity(self) -> str:
        """Tells this journal from any other that a graph may have been made from."""
        return str(self.value("SELECT id FROM identity"))

    def value(self, sql: str, *parameters: object) -> Any:
        row = self.db.execute(sql, parameters).fetchone()
        return row[0] if row else None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction that is on disk when the block ends."""
        try:
            with self._transaction("BEGIN IMMEDIATE"):
                yield
        except sqlite3.OperationalError as error:
            raise StorageError(
                f"{self.path} cannot be written: {error}. Earlier changes are safe. "
                "Check the disk's free space and run again."
            ) from error

    @contextmanager
    def reading(self) -> Iterator[None]:
        """One unchanging view, whatever other processes write meanwhile."""
        with self._transaction("BEGIN"):
            yield

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        self.db.execute(begin)
        with self.db:
            yield

    def use_little_memory(self) -> None:
        """For a reader that goes through once, and so would fill its cache in vain."""
        self.db.execute("PRAGMA cache_size = -2048")

    def _prepare(self) -> None:
        version = self.value("PRAGMA user_version")
        if version > migrations.newest():
            self.db.close()
            migrations.refuse_newer(version, self.path)
        self.db.execute("PRAGMA synchronous = FULL")
        self.db.execute("PRAGMA cache_size = -65536")
        # A long read lets the write-ahead log grow, and it would keep that size.
        self.db.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
        if version < migrations.newest():
            self._create_or_migrate()

    def _create_or_migrate(self) -> None:
        self._use_write_ahead_log()
        with self.writing():
            # Read again, as another process may have been quicker.
            if version := self.value("PRAGMA user_version"):
                migrations.refuse_newer(version, self.path)
                migrations.migrate(self.db, version)
            else:
                for statement in _schema():
                    self.db.execute(statement)
            self.db.execute(f"PRAGMA user_version = {migrations.newest()}")

    def _use_write_ahead_log(self) -> None:
        # SQLite does not wait for this lock, and two first runs can meet here.
        for attempts_left in reversed(range(100)):
            try:
                self.db.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not attempts_left:
                    raise
                time.sleep(0.05)


def _create_privately(path: Path) -> None:
    """It holds password hashes and private notes. SQLite gives its side files the same mode."""
    # Closing any descriptor of a file drops this process's locks on it. So an existing journal
    # is never opened here, and no thread connects while another still has the new one open.
    with _CREATING, suppress(FileExistsError):
        path.touch(0o600, exist_ok=False)


def _schema() -> Iterator[str]:
    """Statement by statement, since executescript would end the transaction."""
    statement = ""
    for file in sorted(files("muniment.kg.journal").joinpath("schema").iterdir(), key=str):
        for line in file.read_text(encoding="utf-8").splitlines(keepends=True):
            statement += line
            if sqlite3.complete_statement(statement):
                yield statement
                statement = ""
