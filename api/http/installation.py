"""What a route needs of the installation that it serves."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from fastapi import HTTPException, Request

from muniment.kg.errors import MunimentError, StorageError
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

_MOST_IDLE = 8
# What an idle connection may keep.
_CACHE_KB, _MOST_PARTS = 4096, 4000


def settings_of(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


def open_journal(request: Request) -> AbstractContextManager[Journal]:
    """Nothing that comes from it may read on after the block."""
    journals: Journals = request.app.state.journals
    return journals.borrowed()


class Journals:
    """Connections that are kept open.

    A new one parses the schema and compiles every statement, which costs more than most requests.
    """

    def __init__(self, data: Path) -> None:
        self._data = data
        self._idle: list[Journal] = []

    @contextmanager
    def borrowed(self) -> Iterator[Journal]:
        """One that met a fault is closed, so no fault is handed on."""
        journal = self._take()
        references, is_sound = sys.getrefcount(journal.db), False
        try:
            yield journal
            is_sound = True
        except (HTTPException, MunimentError) as refusal:
            is_sound = not isinstance(refusal, StorageError)
            raise
        finally:
            # A cursor that is not read to its end would show the next borrower the past.
            # sqlite3 does not list cursors, but each refers to its connection.
            is_at_rest = sys.getrefcount(journal.db) == references
            if is_sound and is_at_rest and len(self._idle) < _MOST_IDLE:
                if len(journal.part_lines) > _MOST_PARTS:
                    journal.part_lines.clear()
                self._idle.append(journal)
            else:
                journal.db.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().db.close()

    def _take(self) -> Journal:
        try:
            return self._idle.pop()
        except IndexError:
            journal = Journal(self._data, any_thread=True)
            journal.db.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
            return journal
