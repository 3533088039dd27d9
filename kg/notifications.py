"""Tell users what happened to a thing, for as long as they may know of it."""

import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from muniment.kg.access import Actor, Thing, allows, grants, standing, subjects
from muniment.kg.access.model import Holder
from muniment.kg.access.subjects import Titled
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal

MAX_KEPT = 500
LARGEST_ID = 2**63 - 1


class Notification(NamedTuple):
    id: int
    event: str
    sender: Holder | None
    about: Titled
    created: int
    read: bool


def notify(
    journal: Journal, users: Iterable[int], event: str, thing: Thing, sender: Actor | Holder
) -> None:
    """In the caller's transaction. A repeat replaces the earlier one, and the sender gets none.

    The thing's kind must be registered in `subjects`.
    """
    sender = sender.holder if isinstance(sender, Actor) else sender
    for user in set(users) - {sender.id if sender.kind == "user" else 0}:
        journal.db.execute(
            "INSERT OR REPLACE INTO notifications "
            "(user, event, holder_kind, holder, kind, thing, created) VALUES (?, ?, ?, ?, ?, ?, ?)",
            (user, event, sender.kind, sender.id, thing.kind, thing.id, int(time.time())),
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
        f"SELECT notifications.*, {standing.HOLDER_NAME} AS name FROM notifications "
        f"{standing.WITH_HOLDERS} WHERE user = ? ORDER BY notifications.id DESC",
        (user.id,),
    ).fetchall()
    return [
        Notification(
            row["id"],
            row["event"],
            Holder(row["holder_kind"], row["holder"], row["name"]) if row["name"] else None,
            about,
            row["created"],
            bool(row["is_read"]),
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


def clear_sender(journal: Journal, sender: Holder) -> None:
    """In the caller's transaction."""
    journal.db.execute(
        "DELETE FROM notifications WHERE holder_kind = ? AND holder = ?", (sender.kind, sender.id)
    )


def _storable(id: int) -> int:
    return max(0, min(id, LARGEST_ID))
