"""The entries that a node holds, its own among them, in peers/held.sqlite."""

import sqlite3
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from muniment.api.peers.configuration import Limits
from muniment.api.peers.entries import Entry
from muniment.api.peers.keys import KeySpace
from muniment.kg.errors import StorageError
from muniment.kg.settings import MB

Placed = tuple[Entry, list[str]]

_FORMAT = 1
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS entries (
    number INTEGER PRIMARY KEY,
    overlay TEXT NOT NULL,
    id TEXT NOT NULL,
    publisher TEXT NOT NULL,
    version INTEGER NOT NULL,
    expires REAL NOT NULL,
    size INTEGER NOT NULL,
    name TEXT NOT NULL,
    stamp TEXT,                -- of our own, unless withdrawn: the state of what it was made from
    places TEXT NOT NULL,      -- the keys that it is held for
    signed TEXT NOT NULL,
    signature TEXT NOT NULL,
    body TEXT,
    UNIQUE (overlay, id)
);
CREATE INDEX IF NOT EXISTS by_expiry ON entries (expires);
CREATE INDEX IF NOT EXISTS own ON entries (overlay, expires, name, stamp) WHERE stamp IS NOT NULL;
CREATE TABLE IF NOT EXISTS pointers (
    key BLOB, id BLOB, expires REAL NOT NULL, PRIMARY KEY (key, id)
) WITHOUT ROWID;
PRAGMA user_version = {_FORMAT};
"""
_PLACED = "SELECT signed, signature, body, places, id FROM entries "


class Holdings:
    def __init__(self, folder: Path, own_key: str, limits: Limits) -> None:
        self.limits, self._own_key = limits, own_key
        path = folder / "held.sqlite"
        self._db = sqlite3.connect(path)
        try:
            if self._db.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
                raise StorageError(f"{path} is of a newer Muniment. Upgrade this one.")
            self._db.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;" + _SCHEMA)
            sizes = "SELECT publisher, sum(size) FROM entries WHERE publisher != ? GROUP BY 1"
            self._used = Counter[str](dict(self._db.execute(sizes, (own_key,))))
        except sqlite3.DatabaseError as error:
            raise StorageError(f"{path}: {error}. Delete it: the node fills it again.") from error

    def close(self) -> None:
        self._db.close()

    @property
    def bytes_of_others(self) -> int:
        return self._used.total()

    def get(self, space: KeySpace, id: str) -> Placed | None:
        rows = self._db.execute(_PLACED + "WHERE overlay = ? AND id = ?", (space.tag, id))
        return next(map(_placed, rows), None)

    def wants(self, space: KeySpace, id: str, version: int, places: list[str]) -> bool:
        held = self._db.execute(
            "SELECT version, places FROM entries WHERE overlay = ? AND id = ?", (space.tag, id)
        ).fetchone()
        if not held or held[0] != version:
            return not held or held[0] < version
        return not set(places) <= set(held[1].split())

    def accept(self, space: KeySpace, offered: Iterable[Placed]) -> list[str]:
        """Returns the reason for each entry that was dropped."""
        dropped = []
        with self._db:
            for entry, places in offered:
                try:
                    self._accept(space, entry, set(places))
                except ValueError as error:
                    dropped.append(str(error) if type(error) is ValueError else "it is malformed")
        return dropped

    def keep_own(self, space: KeySpace, stamped: Iterable[tuple[Entry, str | None]]) -> None:
        with self._db:
            for entry, stamp in stamped:
                self._replace(self.get(space, entry.id), entry, entry.places(space), stamp)

    def own(self, space: KeySpace, expiring_before: float = float("inf")) -> dict[str, str]:
        """The stamp of each name that we publish."""
        sql = "SELECT name, stamp FROM entries WHERE overlay = ? AND expires < ? AND stamp NOT NULL"
        return dict(self._db.execute(sql, (space.tag, expiring_before)))

    def ids(
        self, space: KeySpace, keys: list[str], after: str, limit: int
    ) -> tuple[list[str], int]:
        """One page in order, and the number on all pages."""
        live = f"FROM pointers WHERE key IN ({','.join('?' * len(keys))}) AND expires > ?"
        given = (*(_scoped(space.tag, key) for key in keys), time.time())
        rows = self._db.execute(
            f"SELECT DISTINCT id {live} AND id > ? ORDER BY id LIMIT ?",
            (*given, bytes.fromhex(after), limit),
        )
        page = [id.hex() for (id,) in rows]
        return page, self._db.execute(f"SELECT count(DISTINCT id) {live}", given).fetchone()[0]

    def batches(self, space: KeySpace, size: int) -> Iterator[list[Placed]]:
        """Everything that has not expired. Entries may change between batches."""
        sql, after = (
            _PLACED + "WHERE overlay = ? AND id > ? AND expires > ? ORDER BY id LIMIT ?",
            "",
        )
        while rows := self._db.execute(sql, (space.tag, after, time.time(), size)).fetchall():
            after = rows[-1][-1]
            yield list(map(_placed, rows))

    def forget_expired(self) -> None:
        """A thousand at most, so as not to hold up the node. Ours stay, to be renewed."""
        sql = _PLACED + "WHERE expires <= ? AND stamp IS NULL LIMIT 1000"
        with self._db:
            for row in self._db.execute(sql, (time.time(),)).fetchall():
                self._delete(*_placed(row))

    def _accept(self, space: KeySpace, entry: Entry, places: set[str]) -> None:
        entry.check()
        head, allowed, home = entry.head, entry.places(space), entry.home(space)
        if head.overlay != space.tag or not places <= allowed:
            raise ValueError("it was not signed for this place")
        if head.publisher == self._own_key:
            return
        if held := self.get(space, entry.id):
            old = held[0]
            if old.signed != entry.signed and old.head.version >= head.version:
                raise ValueError("a newer version is held")
            if entry.body is None and old.head.digest == head.digest:
                entry.body = old.body
            places = places | (allowed & set(held[1]))
        if head.digest and entry.body is None:
            places = places - {home}
        elif home not in places:
            entry.body = None
        # An update or a withdrawal that takes no more room must get through to a full node.
        if (growth := entry.size - (held[0].size if held else 0)) > 0 and (head.digest or not held):
            if self._used[head.publisher] + growth > self.limits.publisher_mb * MB:
                raise ValueError("its publisher's share of this node is full")
            if self.bytes_of_others + growth > self.limits.total_mb * MB:
                raise ValueError("this node is full")
        self._replace(held, entry, places, None)

    def _replace(
        self, held: Placed | None, entry: Entry, places: set[str], stamp: str | None
    ) -> None:
        if held:
            self._delete(*held)
        head = entry.head
        self._db.execute(
            "INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(head.overlay, entry.id, head.publisher, head.version, head.expires, entry.size),
                *(head.name, stamp, " ".join(places), entry.signed, entry.signature, entry.body),
            ),
        )
        self._db.executemany(
            "INSERT OR REPLACE INTO pointers VALUES (?, ?, ?)",
            [(*pointer, head.expires) for pointer in _pointers(entry, places)],
        )
        self._count(entry, 1)

    def _delete(self, entry: Entry, places: list[str]) -> None:
        self._db.execute(
            "DELETE FROM entries WHERE overlay = ? AND id = ?", (entry.head.overlay, entry.id)
        )
        self._db.executemany(
            "DELETE FROM pointers WHERE key = ? AND id = ?", _pointers(entry, set(places))
        )
        self._count(entry, -1)

    def _count(self, entry: Entry, sign: int) -> None:
        if (publisher := entry.head.publisher) != self._own_key:
            self._used[publisher] += sign * entry.size
            if not self._used[publisher]:
                del self._used[publisher]


def _pointers(entry: Entry, places: set[str]) -> list[tuple[bytes, bytes]]:
    id, head = bytes.fromhex(entry.id), entry.head
    return [(_scoped(head.overlay, key), id) for key in places.intersection(head.keys)]


def _scoped(tag: str, key: str) -> bytes:
    """An entry of one overlay must not get into another's index, whichever keys it names."""
    return bytes.fromhex(tag + key)


def _placed(row: tuple[str, str, str | None, str, str]) -> Placed:
    return Entry(signed=row[0], signature=row[1], body=row[2]), row[3].split()
