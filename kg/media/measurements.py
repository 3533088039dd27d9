"""The outcome of every link that was followed. All datasets share them."""

import json
import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from muniment.kg import edm
from muniment.kg.errors import StorageError
from muniment.kg.media.describing import additions
from muniment.kg.media.model import Measurement, Outcome, State
from muniment.kg.model import Node

FORMAT_VERSION = 1
FILE_NAME = "media/measurements.sqlite"
# A link that has never worked, and fails in three runs in a row, is reported as broken.
# So is one to a damaged image.
_IS_BROKEN = (
    f"(state = '{State.BROKEN}' OR measurement IS NULL AND postponements >= 3"
    " OR json_extract(measurement, '$.is_damaged') IS 1)"
)
_SCHEMA = f"""
PRAGMA journal_mode = WAL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS links (
    url TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    measurement TEXT,                -- JSON
    cause TEXT NOT NULL,
    as_page INTEGER NOT NULL,
    limits TEXT NOT NULL,
    postponements INTEGER NOT NULL,  -- in a row
    checked TEXT NOT NULL,           -- UTC
    change INTEGER NOT NULL          -- rises when the measurement changes, or the link breaks
);
CREATE INDEX IF NOT EXISTS links_by_change ON links (change);
-- The last change that each dataset's records are known to show.
CREATE TABLE IF NOT EXISTS shown (dataset TEXT PRIMARY KEY, change INTEGER NOT NULL);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_AMONG = "url IN (SELECT value FROM json_each(?))"


class Measurements:
    """Reading creates nothing. Threads may share one, and processes may each have their own."""

    def __init__(self, data: Path) -> None:
        self._path = data / FILE_NAME
        self._db: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def close(self) -> None:
        if self._db:
            self._db.close()
            self._db = None

    def describe(self, nodes: list[Node]) -> list[Node]:
        """What to add to a record: technical metadata, and edm:preview on its aggregation."""
        if not self._exists():
            return []
        aggregation = next((node for node in nodes if node.kind == edm.AGGREGATION), None)
        if aggregation is None:
            return []
        urls = [url for name in edm.MEDIA_LINKS for url in aggregation.links(name)]
        known = self.outcomes(urls)
        found = {url: got for url in urls if url in known and (got := known[url].measurement)}
        return additions(nodes, aggregation, found) if found else []

    def broken(self, urls: Iterable[str]) -> dict[str, str]:
        """Those of the links that do not work, each with the reason."""
        rows = self._read(
            f"SELECT url, cause FROM links WHERE {_AMONG} AND {_IS_BROKEN}", json.dumps(list(urls))
        )
        return dict(rows)

    def outcomes(self, urls: Iterable[str]) -> dict[str, Outcome]:
        rows = self._read(
            f"SELECT url, state, measurement, cause, as_page, limits FROM links WHERE {_AMONG}",
            json.dumps(list(urls)),
        )
        return {
            url: Outcome(State(state), _from_json(text), cause, bool(as_page), limits)
            for url, state, text, cause, as_page, limits in rows
        }

    def save(self, url: str, outcome: Outcome) -> None:
        """A failure that may pass leaves an earlier measurement as it is."""
        state, measurement, cause, as_page, limits = outcome
        with self._opened() as db, db:
            db.execute("BEGIN IMMEDIATE")
            was_broken, earlier, postponements, change = db.execute(
                f"SELECT {_IS_BROKEN}, measurement, postponements, change FROM links WHERE url = ?",
                (url,),
            ).fetchone() or (False, None, 0, 0)
            text = _to_json(measurement)
            if _stays(_from_json(earlier), outcome):
                text = earlier
            postponements = postponements + 1 if state is State.POSTPONED else 0
            db.execute(
                "REPLACE INTO links VALUES (?, ?, ?, ?, ?, ?, ?, datetime(), ?)",
                (url, state, text, cause, as_page, limits, postponements, change),
            )
            db.execute(
                "UPDATE links SET change = (SELECT max(change) + 1 FROM links) "
                f"WHERE url = ? AND (measurement IS NOT ? OR {_IS_BROKEN} != ?)",
                (url, earlier, was_broken),
            )

    def not_yet_shown(self, dataset: str) -> tuple[set[str], int]:
        """The links that changed since `mark_shown`, and the mark that covers them."""
        rows = self._read(
            "SELECT url, change FROM links "
            "WHERE change > ifnull((SELECT change FROM shown WHERE dataset = ?), 0)",
            dataset,
        )
        return {url for url, _ in rows}, max((change for _, change in rows), default=0)

    def mark_shown(self, dataset: str, mark: int) -> None:
        with self._opened() as db:
            db.execute("REPLACE INTO shown VALUES (?, ?)", (dataset, mark))

    def _exists(self) -> bool:
        return self._db is not None or os.access(self._path, os.F_OK)

    def _read(self, sql: str, *parameters: object) -> list[Any]:
        if not self._exists():
            return []
        with self._opened() as db:
            return db.execute(sql, parameters).fetchall()

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock:
                self._db = self._db or self._connect()
                yield self._db
        except (OSError, sqlite3.Error) as error:
            raise StorageError(
                f"{self._path} cannot be used: {error}. Check the disk. If the file is damaged, "
                "move it away and run `muniment media` again."
            ) from error

    def _connect(self) -> sqlite3.Connection:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(self._path, 60, isolation_level=None, check_same_thread=False)
        try:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT_VERSION:
                raise StorageError(
                    f"{self._path} has format {version}, and this Muniment reads up to "
                    f"{FORMAT_VERSION}. Nothing was changed. Upgrade Muniment."
                )
            if version == 0:
                db.executescript(_SCHEMA)
            db.execute("PRAGMA synchronous = NORMAL")
        except BaseException:
            db.close()
            raise
        return db


def _stays(earlier: Measurement | None, outcome: Outcome) -> bool:
    if earlier is None:
        return False
    if outcome.state is State.PARTIAL and (new := outcome.measurement):
        # The same file, read in full before: the limits are tighter now, or the machine busier.
        is_same = (earlier.mime_type, earlier.byte_size) == (new.mime_type, new.byte_size)
        return is_same and bool(earlier.thumbnail or earlier.milliseconds)
    return not outcome.state.is_settled


def _to_json(measurement: Measurement | None) -> str | None:
    if measurement is None:
        return None
    fields = asdict(measurement).items()
    return json.dumps({name: value for name, value in fields if value or name == "mime_type"})


def _from_json(text: str | None) -> Measurement | None:
    if text is None:
        return None
    fields = json.loads(text)
    return Measurement(**fields | {"palette": tuple(fields.get("palette", ()))})
