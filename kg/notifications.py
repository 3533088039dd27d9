"""Tell users what happened to a thing, for as long as they may know of it."""

import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from muniment.kg.access import Actor, Thing, allows, grants, subjects
from muniment.kg.access.subjects import Titled
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal

MAX_KEPT = 500
LARGEST_ID = 2**63 - 1


class Notification(NamedTuple):
    id: int
    event: str
    sender: str | None
    about: Titled
    created: int
    read: bool


def notify(journal: Journal, users: Iterable[int], event: str, thing: Thing, sender: Actor) -> None:
    """In the caller's transaction. A repeat replaces the earlier one, and the sender gets none.

    The thing's kind must be registered in `subjects`.
    """
    for user in set(users) - {sender.id}:
        journal.db.execute(
            "INSERT OR REPLACE INTO notifications (user, event, sender, kind, thing, created) "
            "VALUES (?, ?, ?, ?, ?, ?)",
            (user, event, sender.id, thing.kind, thing.id, int(time.time())),
        )
        journal.db.execute(
            "DELETE FROM notifications WHERE id IN "
            "(SELECT id FROM notifications WHERE user = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
            (user, MAX_KEPT),
        )


def listed(journal: Journal, user: Actor) -> list[Notification]:
    """The newest first."""

    @cache
    def shown(kind: str, id: str) -> Titled | None:
        found = subjects.find(journal, kind, id)
        if not found:
            return None
        # Whoever is offered a thing on terms has to learn of it before they can read it.
        known = allows(journal, user, found.thing) or grants.offered(journal, user, found.thing)
        return found if known else None

    rows = journal.db.execute(
        "SELECT notifications.*, name FROM notifications LEFT JOIN users ON users.id = sender "
        "WHERE user = ? ORDER BY notifications.id DESC",
        (user.id,),
    ).fetchall()
    return [
        Notification(
            row["id"], row["event"], row["name"], about, row["created"], bool(row["is_read"])
        )
        for row in rows
        if (about := shown(row["kind"], row["thing"]))
    ]


def mark_read(journal: Journal, user: Actor, up_to: int = LARGEST_ID) -> None:
    with journal.writing():
        journal.db.execute(
            "UPDATE notifications SET is_read = TRUE WHERE user = ? AND id <= ?",
            (user.id, _storable(up_to)),
        )


def dismiss(journal: Journal, user: Actor, id: int) -> None:
    with journal.writing():
        deleted = journal.db.execute(
            "DELETE FROM notifications WHERE user = ? AND id = ?", (user.id, _storable(id))
        )
        if not deleted.rowcount:
            raise NotFound(f"{user.name} has no notification with that id.")


def _storable(id: int) -> int:
    return max(0, min(id, LARGEST_ID))
