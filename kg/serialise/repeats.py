"""Write what records share only once, in memory that does not grow with the data."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing

from muniment.kg import quads

_MOST_IN_MEMORY = 20_000


def without_repeats(records: Iterable[list[str]]) -> Iterator[list[str]]:
    recent: set[str] = set()
    # A database without a name is a temporary file, which goes when it is closed.
    with closing(sqlite3.connect("", check_same_thread=False)) as written:
        written.execute("PRAGMA cache_size = -16384")
        written.execute("CREATE TABLE quads (key BLOB PRIMARY KEY) WITHOUT ROWID")

        def is_new(line: str) -> bool:
            if len(recent) >= _MOST_IN_MEMORY:
                recent.clear()
            recent.add(line)
            add = "INSERT OR IGNORE INTO quads VALUES (?)"
            return written.execute(add, (quads.shared_key(line),)).rowcount == 1

        for lines in records:
            yield [
                line
                for line in dict.fromkeys(lines)
                if line not in recent and (not quads.is_shared(line) or is_new(line))
            ]
