"""The numbered log of versions, and the count of who states each shared quad."""

import hashlib
import time
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from muniment.kg import quads
from muniment.kg.journal.database import Journal


class Version(NamedTuple):
    """Quads made ready for the journal, which is work for any core."""

    packed: bytes
    digest: bytes
    shared: list[bytes]


class Change(NamedTuple):
    seq: int
    iri: str
    before: list[str]
    after: list[str]


def pack(lines: list[str]) -> Version:
    lines = list(dict.fromkeys(lines))
    # Sorted, so that the same statements in another order are no change.
    digest = hashlib.blake2b("\n".join(sorted(lines)).encode(), digest_size=16).digest()
    return Version(zlib.compress("\n".join(lines).encode(), 1), digest, shared_keys(lines))


def unpack(packed: bytes | None) -> list[str]:
    return zlib.decompress(packed).decode().split("\n") if packed else []


def shared_keys(lines: list[str]) -> list[bytes]:
    return list({quads.shared_key(line) for line in lines if quads.is_shared(line)})


class ChangeWriter:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.shared_uses: Counter[bytes] = Counter()

    def append(self, iri: str, version: Version | None, previous: int | None) -> int:
        """Add a version of `iri`, or with None its deletion, and return its number."""
        if previous:
            self.shared_uses.subtract(shared_keys(lines_of(self._journal, previous)))
        if version:
            self.shared_uses.update(version.shared)
        cursor = self._journal.db.execute(
            "INSERT INTO changes (at, iri, previous, quads) VALUES (?, ?, ?, ?)",
            (int(time.time()), iri, previous, version and version.packed),
        )
        assert cursor.lastrowid
        return cursor.lastrowid


@contextmanager
def changing(journal: Journal) -> Iterator[ChangeWriter]:
    """One transaction in which changes can be appended."""
    with journal.writing():
        writer = ChangeWriter(journal)
        yield writer
        uses = sorted((key, count) for key, count in writer.shared_uses.items() if count)
        journal.db.executemany(
            "INSERT INTO shared VALUES (?, ?) "
            "ON CONFLICT DO UPDATE SET uses = uses + excluded.uses",
            uses,
        )
        journal.db.executemany(
            "DELETE FROM shared WHERE key = ? AND uses = 0",
            [(key,) for key, count in uses if count < 0],
        )


def head(journal: Journal) -> int:
    return int(journal.value("SELECT coalesce(max(seq), 0) FROM changes"))


def lines_of(journal: Journal, seq: int) -> list[str]:
    return unpack(journal.value("SELECT quads FROM changes WHERE seq = ?", seq))


def since(journal: Journal, seq: int) -> Iterator[Change]:
    rows = journal.db.execute(
        "SELECT new.seq, new.iri, old.quads, new.quads FROM changes AS new "
        "LEFT JOIN changes AS old ON old.seq = new.previous WHERE new.seq > ? ORDER BY new.seq",
        (seq,),
    )
    for number, iri, before, after in rows:
        yield Change(number, iri, unpack(before), unpack(after))


def current(journal: Journal) -> Iterator[list[str]]:
    """The quads of every version that nothing has replaced."""
    rows = journal.db.execute(
        "SELECT quads FROM changes AS version WHERE quads IS NOT NULL "
        "AND NOT EXISTS (SELECT 1 FROM changes WHERE previous = version.seq) ORDER BY seq"
    )
    return (unpack(packed) for (packed,) in rows)


def is_still_stated(journal: Journal, shared_line: str) -> bool:
    key = quads.shared_key(shared_line)
    return bool(journal.value("SELECT uses FROM shared WHERE key = ?", key))
