"""Levels that were given on things. Those that write belong in the caller's transaction."""

import hashlib
import time
from typing import NamedTuple

from muniment.kg.access import standing
from muniment.kg.access.model import Actor, Holder, Level, Thing
from muniment.kg.journal.database import Journal

_ON_THING = "grants.kind = :kind AND thing = :thing"
# The grants that are meant for :user and have not ended at the time :now.
_OFFERED = (
    "(holder_kind = 'user' AND holder = :user "
    f"OR holder_kind = 'group' AND holder IN ({standing.REACHING})) "
    "AND coalesce(:now < ends, TRUE)"
)
# Those of them that count.
_IN_FORCE = f"""{_OFFERED} AND coalesce(starts <= :now, TRUE) AND (terms_id IS NULL OR EXISTS (
    SELECT 1 FROM accepted_terms AS accepted WHERE accepted.user = :user
    AND (accepted.kind, accepted.thing, accepted.terms_id)
        = (grants.kind, grants.thing, grants.terms_id)))"""


class Grant(NamedTuple):
    kind: str
    thing: str
    holder: Holder
    level: Level
    starts: int | None
    ends: int | None
    terms: str
    terms_id: str | None


def give(
    journal: Journal,
    thing: Thing,
    holder: Actor | Holder,
    level: Level,
    *,
    starts: int | None = None,
    ends: int | None = None,
    terms: str = "",
) -> None:
    """Replaces the holder's earlier grant. NONE takes it away, and leaves what is inherited."""
    holder = holder.holder if isinstance(holder, Actor) else holder
    key = (thing.kind, thing.id, holder.kind, holder.id)
    journal.db.execute(
        "DELETE FROM grants WHERE (kind, thing, holder_kind, holder) = (?, ?, ?, ?)", key
    )
    if level:
        terms_id = hashlib.sha256(terms.encode()).hexdigest()[:32] if terms else None
        journal.db.execute(
            "INSERT INTO grants (kind, thing, holder_kind, holder, level, starts, ends, terms, "
            "terms_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (*key, level, starts, ends, terms, terms_id),
        )


def clear(journal: Journal, thing: Thing) -> None:
    """For when the thing is deleted, so that a later one of the same id inherits nothing."""
    for table in ("grants", "accepted_terms", "notifications"):
        journal.db.execute(
            f"DELETE FROM {table} WHERE kind = ? AND thing = ?", (thing.kind, thing.id)
        )


def clear_holder(journal: Journal, holder: Holder) -> None:
    journal.db.execute(
        "DELETE FROM grants WHERE holder_kind = ? AND holder = ?", (holder.kind, holder.id)
    )


def clear_user(journal: Journal, user: Actor) -> None:
    clear_holder(journal, user.holder)
    journal.db.execute("DELETE FROM accepted_terms WHERE user = ?", (user.id,))


def on(journal: Journal, thing: Thing) -> list[Grant]:
    return _listed(journal, _ON_THING, kind=thing.kind, thing=thing.id)


def to(journal: Journal, user: Actor) -> list[Grant]:
    """Those given to the user by name."""
    return _listed(journal, "holder_kind = 'user' AND holder = :user", user=user.id)


def offered(journal: Journal, user: Actor, thing: Thing | None = None) -> list[Grant]:
    """Those that reach the user and have not ended, though they may await a start or consent."""
    if thing:
        return _listed(
            journal, f"{_ON_THING} AND {_OFFERED}", user=user.id, kind=thing.kind, thing=thing.id
        )
    return _listed(journal, _OFFERED, user=user.id)


def held(journal: Journal, user: Actor, thing: Thing) -> Level:
    row = journal.db.execute(
        f"SELECT max(level) FROM grants WHERE {_ON_THING} AND {_IN_FORCE}",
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


def accept(journal: Journal, user: Actor, grant: Grant) -> None:
    journal.db.execute(
        "INSERT OR IGNORE INTO accepted_terms VALUES (?, ?, ?, ?, ?)",
        (grant.kind, grant.thing, grant.terms_id, user.id, int(time.time())),
    )


def has_accepted(journal: Journal, user: Actor, grant: Grant) -> bool:
    query = "SELECT 1 FROM accepted_terms WHERE (kind, thing, terms_id, user) = (?, ?, ?, ?)"
    return bool(journal.value(query, grant.kind, grant.thing, grant.terms_id, user.id))


def accepted_by(journal: Journal, grant: Grant) -> list[str]:
    rows = journal.db.execute(
        "SELECT name FROM accepted_terms JOIN users ON users.id = user "
        "WHERE (kind, thing, terms_id) = (?, ?, ?) ORDER BY name",
        (grant.kind, grant.thing, grant.terms_id),
    )
    return [name for (name,) in rows]


def _listed(journal: Journal, condition: str, **values: object) -> list[Grant]:
    rows = journal.db.execute(
        f"SELECT grants.kind, thing, holder_kind, holder, {standing.HOLDER_NAME}, level, "
        f"starts, ends, terms, terms_id FROM grants {standing.WITH_HOLDERS} "
        f"WHERE {condition} ORDER BY 1, 2, 3, 5",
        values | {"now": time.time()},
    )
    return [Grant(row[0], row[1], Holder(*row[2:5]), Level(row[5]), *row[6:]) for row in rows]
