"""Follow users and groups, and hear what is new from them."""

from muniment.kg import access, notifications
from muniment.kg.access import Actor, Thing, standing, subjects, users
from muniment.kg.access.model import GROUP, Holder, HolderKind
from muniment.kg.errors import Conflict, UsageError
from muniment.kg.groups import directory
from muniment.kg.journal.database import Journal

MAX_FOLLOWED = 1000


def follow(journal: Journal, actor: Actor, kind: HolderKind, name: str) -> None:
    with journal.writing():
        access.require(journal, actor, access.MEMBERSHIP)
        holder = directory.holder_named(journal, actor, kind, name)
        if holder == actor.holder:
            raise UsageError("Users cannot follow themselves. Name another.")
        present = followed(journal, actor)
        if holder not in present and len(present) >= MAX_FOLLOWED:
            raise Conflict(f"{actor.name} follows {MAX_FOLLOWED:,} already. Drop one first.")
        journal.db.execute(
            "INSERT OR IGNORE INTO follows VALUES (?, ?, ?)", (actor.id, kind, holder.id)
        )


def unfollow(journal: Journal, actor: Actor, kind: HolderKind, name: str) -> None:
    """It does no harm if the actor does not follow them."""
    with journal.writing():
        if found := (users.find if kind == "user" else directory.find)(journal, name):
            journal.db.execute(
                "DELETE FROM follows WHERE (user, holder_kind, holder) = (?, ?, ?)",
                (actor.id, kind, found.id),
            )


def followed(journal: Journal, actor: Actor) -> list[Holder]:
    """Without the groups that the actor can no longer read."""
    rows = journal.db.execute(
        f"SELECT holder_kind, holder, {standing.HOLDER_NAME} FROM follows {standing.WITH_HOLDERS} "
        "WHERE user = ? ORDER BY 1, 3",
        (actor.id,),
    ).fetchall()
    return [
        Holder(kind, id, name)
        for kind, id, name in rows
        if kind == "user" or subjects.readable(journal, actor, GROUP, name)
    ]


def announce(
    journal: Journal, actor: Actor, thing: Thing, *, group: directory.Group | None = None
) -> None:
    """Tell the actor's followers, or the group's, of something new, if they may read it.

    In the caller's transaction.
    """
    source = (group or actor).holder
    rows = journal.db.execute(
        "SELECT users.* FROM follows JOIN users ON users.id = user "
        "WHERE holder_kind = ? AND holder = ?",
        (source.kind, source.id),
    ).fetchall()
    needed = (thing, group.thing) if group else (thing,)
    readers = [
        follower.id
        for follower in map(users.actor_from, rows)
        if follower != actor and all(access.allows(journal, follower, each) for each in needed)
    ]
    notifications.notify(journal, readers, "new", thing, source)
