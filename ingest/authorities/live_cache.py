"""What live services answered, and when each may be asked again."""

import json
import sqlite3
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_SCHEMA = """
CREATE TABLE IF NOT EXISTS live_answers (
    question TEXT PRIMARY KEY, answer TEXT NOT NULL, asked REAL NOT NULL, is_new INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS live_turns (service TEXT PRIMARY KEY, next REAL NOT NULL);
"""


class Cache:
    """An answer is a list, and an empty one is a miss. Failures never come here."""

    def __init__(self, path: Path, days: float) -> None:
        self._db = sqlite3.connect(path, timeout=60)
        self._db.executescript(_SCHEMA)
        self._oldest = time.time() - days * 86400

    def close(self) -> None:
        self._db.close()

    def lacking(self, questions: Iterable[str]) -> list[str]:
        sql = "SELECT 1 FROM live_answers WHERE question = ? AND asked >= ?"
        distinct = dict.fromkeys(questions)
        return [q for q in distinct if not self._db.execute(sql, (q, self._oldest)).fetchone()]

    def answer(self, question: str) -> list[Any]:
        sql = "SELECT answer FROM live_answers WHERE question = ?"
        row = self._db.execute(sql, (question,)).fetchone()
        return json.loads(row[0]) if row else []

    def keep(self, answers: dict[str, list[Any]]) -> None:
        rows = [(question, json.dumps(found), time.time()) for question, found in answers.items()]
        with self._db:
            self._db.executemany("INSERT OR REPLACE INTO live_answers VALUES (?, ?, ?, 1)", rows)

    def is_new(self, question: str) -> bool:
        """An answer is new until it has been acted on, which a run that is killed does not do."""
        sql = "SELECT 1 FROM live_answers WHERE question = ? AND is_new"
        return bool(self._db.execute(sql, (question,)).fetchone())

    def acted_on(self, questions: Iterable[str]) -> None:
        sql = "UPDATE live_answers SET is_new = 0 WHERE question = ?"
        with self._db:
            self._db.executemany(sql, ((question,) for question in questions))

    def take_turn(self, service: str, interval: float, patience: float) -> float:
        """Seconds until this process's turn. One further off than `patience` is not taken."""
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            sql = "SELECT max(next) FROM live_turns WHERE service = ?"
            wait = max(
                0.0, float(self._db.execute(sql, (service,)).fetchone()[0] or 0) - time.time()
            )
            if wait < patience:
                self.postpone(service, wait + interval)
        return wait

    def postpone(self, service: str, seconds: float) -> None:
        with self._db:
            self._db.execute(
                "INSERT INTO live_turns VALUES (?, ?) "
                "ON CONFLICT (service) DO UPDATE SET next = max(next, excluded.next)",
                (service, time.time() + seconds),
            )
