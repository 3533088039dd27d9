"""Give rows their child rows, and make items of them."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from typing import Any

from muniment.ingest.events import ROW, End, Event, Item, Join, Notice, Reading, Unreadable
from muniment.ingest.lists.rows import Row, Rows, as_json, named
from muniment.kg.errors import SourceError


def row_events(
    rows: Rows, document: str, reading: Reading, children: Callable[[Join], Rows]
) -> Iterator[Event]:
    with ExitStack() as stack:
        tables = [stack.enter_context(closing(_ChildTable(join))) for join in reading.joins]
        for table in tables:
            yield from table.load(children(table.join))
        failed = 0
        for row in rows:
            if not isinstance(row, Row):
                failed += isinstance(row, Unreadable)
                yield row
                continue
            for table in tables:
                table.add_to(row.fields)
            yield Item(as_json(row.fields), document, position=row.position, kind=ROW)
        for table in tables:
            yield from table.orphans()
        if failed:  # we cannot tell which records they were, so none may be taken for deleted
            yield Notice(f"{document} has rows that failed, so no record counts as deleted.")
            yield End(whole=False)


class _ChildTable:
    """Kept in a temporary database, which moves to disk as it grows."""

    def __init__(self, join: Join) -> None:
        self.join = join
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.execute("CREATE TABLE child (key BLOB, fields BLOB)")
        self._db.execute("CREATE TABLE used (key BLOB PRIMARY KEY)")

    def close(self) -> None:
        self._db.close()

    def load(self, rows: Rows) -> Iterator[Event]:
        count, has_keys = 0, False
        for row in rows:
            if not isinstance(row, Row):
                yield row
                continue
            keys = _keys(row.fields, self.join.child_key)
            count, has_keys = count + 1, has_keys or bool(keys)
            data = as_json(row.fields)
            self._db.executemany(
                "INSERT INTO child VALUES (?, ?)", [(k, data) for k in keys or [b""]]
            )
        if count and not has_keys:
            raise SourceError(
                f"No row of the joined table {self.join.name} has a value for "
                f"“{self.join.child_key}”. Correct the join in the mapping."
            )
        self._db.execute("CREATE INDEX by_key ON child (key)")

    def add_to(self, fields: dict[str, Any]) -> None:
        found = []
        for key in _keys(fields, self.join.key):
            self._db.execute("INSERT OR IGNORE INTO used VALUES (?)", [key])
            matches = self._db.execute(
                "SELECT fields FROM child WHERE key = ? ORDER BY rowid", [key]
            )
            found += [json.loads(data) for (data,) in matches]
        if found:
            fields[self.join.name] = found

    def orphans(self) -> Iterator[Notice]:
        count, example = self._db.execute(
            "SELECT count(*), max(key) FROM child WHERE key NOT IN (SELECT key FROM used)"
        ).fetchone()
        if count:
            yield Notice(
                f"Rows of the joined table {self.join.name} that match no record were not used "
                f"({count:,}), such as {self.join.child_key} “{example.decode()}”."
            )


def _keys(fields: dict[str, Any], path: str) -> list[bytes]:
    """As text, because a 7 in a workbook or in JSON is the "7" of a CSV file."""
    values = (int(v) if isinstance(v, float) and v.is_integer() else v for v in _at(fields, path))
    texts = (str(value).strip() for value in values if value is not None)
    return list(dict.fromkeys(text.encode("utf-8", "backslashreplace") for text in texts if text))


def _at(value: Any, path: str) -> list[Any]:
    if isinstance(value, list):
        return [found for entry in value for found in _at(entry, path)]
    if not isinstance(value, dict):
        return [] if path else [value]
    if (key := named(path, value)) is not None:
        return _at(value[key], "")
    step, _, rest = path.partition(".")
    key = named(step, value)
    return [] if key is None else _at(value[key], rest)
