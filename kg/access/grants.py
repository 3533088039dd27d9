"""Levels that were given on things. Those that write belong in the caller's transaction."""

import time
from typing import NamedTuple

from muniment.kg.access.model import Actor, Level, Thing
from muniment.kg.journal.database import Journal

# The grants that count for :user at the time :now.
_IN_FORCE = (
    "holder_kind = 'user' AND holder = :user "
    "AND coalesce(starts <= :now, TRUE) AND coalesce(:now < ends, TRUE)"
)


class Grant(NamedTuple):
    kind: str
    thing: str
    user: str
    level: Level


def give(
    journal: Journal,
    thing: Thing,
    user: Actor,
    level: Level,
    *,
    starts: int | None = None,
    ends: int | None = None,
) -> None:
    """Replaces the user's earlier grant. NONE takes it away."""
    key = (thing.kind, thing.id, user.id)
    journal.db.execute(
        "DELETE FROM grants WHERE kind = ? AND thing = ? AND holder_kind = 'user' AND holder = ?",
        key,
    )
    if level:
        journal.db.execute(
            "INSERT INTO grants (kind, thing, holder_kind, holder, level, starts, ends) "
            "VALUES (?, ?, 'user', ?, ?, ?, ?)",
            (*key, level, starts, ends),
        )


def clear(journal: Journal, thing: Thing) -> None:
    """For when the thing is deleted."""
    journal.db.execute("DELETE FROM grants WHERE kind = ? AND thing = ?", (thing.kind, thing.id))


def clear_user(journal: Journal, user: Actor) -> None:
    journal.db.execute("DELETE FROM grants WHERE holder_kind = 'user' AND holder = ?", (user.id,))


def on(journal: Journal, thing: Thing) -> list[Grant]:
    return _listed(journal, "kind = ? AND thing = ?", thing.kind, thing.id)


def to(journal: Journal, user: Actor) -> list[Grant]:
    return _listed(journal, "holder = ?", user.id)


def held(journal: Journal, user: Actor, thing: Thing) -> Level:
    row = journal.db.execute(
        f"SELECT max(level) FROM grants WHERE kind = :kind AND thing = :thing AND {_IN_FORCE}",
        {"kind": thing.kind, "thing": thing.id, "user": user.id, "now": time.time()},
    ).fetchone()
    return Level(row[0] or 0)


def shared_with(journal: Journal, user: Actor, kind: str) -> list[str]:
    """The ids of things on which the user holds a grant now: candidates for a listing."""
    rows = journal.db.execute(
        f"SELECT DISTINCT thing FROM grants WHERE kind = :kind AND {_IN_FORCE}",
        {"kind": kind, "user": user.id, "now": time.time()},
    )
    return [thing for (thing,) in rows]


def _listed(journal: Journal, condition: str, *values: object) -> list[Grant]:
    rows = journal.db.execute(
        "SELECT kind, thing, name, level FROM grants JOIN users ON users.id = holder "
        f"WHERE holder_kind = 'user' AND {condition} ORDER BY kind, thing, name",
        values,
    )
    return [Grant(kind, thing, name, Level(level)) for kind, thing, name, level in rows]
