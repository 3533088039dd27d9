"""Users and their roles."""

import hashlib
import re
import sqlite3
import time

from muniment.kg import iris
from muniment.kg.access.model import Actor
from muniment.kg.errors import Conflict, Gone, NotFound, UsageError
from muniment.kg.journal.database import Journal

# ASCII only, so that no name can pass for another.
NAME_PATTERN = r"^[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_])?$"


def add(
    journal: Journal,
    name: str,
    *,
    password_hash: str | None = None,
    admin: bool = False,
    moderator: bool = False,
) -> Actor:
    check_name(name)
    with journal.writing():
        if taken := find(journal, name):
            raise Conflict(f"There is already a user {taken.name}. Choose another name.")
        if is_retired(journal, name):
            raise Conflict(f"{name} was a deleted user's name, and stays unused. Choose another.")
        journal.db.execute(
            "INSERT INTO users (name, password, is_admin, is_moderator, created) "
            "VALUES (?, ?, ?, ?, ?)",
            (name, password_hash, admin, moderator, int(time.time())),
        )
        return named(journal, name)


def check_name(name: str) -> None:
    if not _is_name(name):
        raise UsageError(
            f"{name[:80]!r} cannot name a user, because the name is part of an IRI. Use up to 64 "
            "ASCII letters and digits, with dots, hyphens or underscores between them, and no "
            "ending such as .json."
        )


def find(journal: Journal, name: str) -> Actor | None:
    """In any case of its letters."""
    return _one(journal, "name", name) if _is_name(name) else None


def named(journal: Journal, name: str) -> Actor:
    if user := find(journal, name):
        return user
    if is_retired(journal, name):
        raise Gone(f"The user {name} was deleted.")
    raise NotFound(f"There is no user {name[:80]}.")


def by_id(journal: Journal, id: int) -> Actor | None:
    return _one(journal, "id", id)


def listed(journal: Journal, after: str = "", limit: int = -1) -> list[Actor]:
    rows = journal.db.execute(
        "SELECT * FROM users WHERE name > ? ORDER BY name LIMIT ?", (after, limit)
    )
    return [actor_from(row) for row in rows]


def created(journal: Journal, user: Actor) -> int:
    return int(journal.value("SELECT created FROM users WHERE id = ?", user.id) or 0)


def set_roles(
    journal: Journal,
    user: Actor,
    *,
    admin: bool | None = None,
    moderator: bool | None = None,
    keep_an_admin: bool = True,
) -> Actor:
    """None leaves a role as it is."""
    with journal.writing():
        if admin is False and keep_an_admin:
            refuse_last_admin(journal, user)
        journal.db.execute(
            "UPDATE users SET is_admin = coalesce(?, is_admin), "
            "is_moderator = coalesce(?, is_moderator) WHERE id = ?",
            (admin, moderator, user.id),
        )
        return named(journal, user.name)


def refuse_last_admin(journal: Journal, user: Actor) -> None:
    admins = [id for (id,) in journal.db.execute("SELECT id FROM users WHERE is_admin LIMIT 2")]
    if admins == [user.id]:
        raise Conflict(f"{user.name} is the last administrator. Appoint another first.")


def retire(journal: Journal, user: Actor) -> None:
    """Delete the user's row, in the caller's transaction."""
    journal.db.execute("DELETE FROM users WHERE id = ?", (user.id,))
    journal.db.execute("INSERT OR IGNORE INTO retired_names VALUES (?)", (_digest(user.name),))


def is_retired(journal: Journal, name: str) -> bool:
    retired = "SELECT 1 FROM retired_names WHERE digest = ?"
    return _is_name(name) and bool(journal.value(retired, _digest(name)))


def actor_from(row: sqlite3.Row) -> Actor:
    admin = bool(row["is_admin"])
    return Actor(row["id"], row["name"], admin, admin or bool(row["is_moderator"]))


def _one(journal: Journal, column: str, value: object) -> Actor | None:
    row = journal.db.execute(f"SELECT * FROM users WHERE {column} = ?", (value,)).fetchone()
    return actor_from(row) if row else None


def _is_name(name: str) -> bool:
    return bool(re.fullmatch(NAME_PATTERN, name)) and not name.lower().endswith(iris.SUFFIXES)


def _digest(name: str) -> bytes:
    return hashlib.sha256(name.lower().encode()).digest()
