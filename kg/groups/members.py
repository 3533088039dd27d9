"""Who is in a group. Nobody becomes a member unless both they and an administrator agree."""

import time
from typing import Literal, NamedTuple, TypeAlias

from muniment.kg import access, notifications
from muniment.kg.access import Actor, Level, standing, users
from muniment.kg.errors import Conflict, NotFound
from muniment.kg.groups import directory, texts
from muniment.kg.groups.directory import Group
from muniment.kg.journal.database import Journal

Rank: TypeAlias = Literal["member", "administrator"]
Role: TypeAlias = Literal["invited", "requested", "member", "administrator"]


class Membership(NamedTuple):
    group: Group
    user: str
    role: Role
    since: int


def listed(
    journal: Journal, actor: Actor, name: str, *, after: str = "", limit: int = -1
) -> list[Membership]:
    """For members, by name. Administrators see invitations and requests too."""
    group = directory.get(journal, actor, name, Level.WRITE)
    texts.check("after", after)
    rows = journal.db.execute(
        "SELECT name, role, since FROM memberships JOIN users ON users.id = user "
        f"WHERE group_id = ? AND (? OR {standing.JOINED}) AND name > ? ORDER BY name LIMIT ?",
        (group.id, access.allows(journal, actor, group.thing, Level.OWN), after, limit),
    )
    return [Membership(group, *row) for row in rows]


def of_user(journal: Journal, user: Actor) -> list[Membership]:
    """With their invitations, and their requests to groups that they can still read."""
    theirs = "groups.id IN (SELECT group_id FROM memberships WHERE user = ?)"
    return [
        membership
        for group in directory.where(journal, theirs, user.id)
        if access.allows(journal, user, group.thing) and (membership := find(journal, group, user))
    ]


def find(journal: Journal, group: Group, user: Actor) -> Membership | None:
    row = journal.db.execute(
        "SELECT role, since FROM memberships WHERE group_id = ? AND user = ?", (group.id, user.id)
    ).fetchone()
    return Membership(group, user.name, *row) if row else None


def invite(journal: Journal, actor: Actor, name: str, user_name: str) -> Membership:
    """A user who had asked to join is a member at once."""
    with journal.writing():
        group = directory.get(journal, actor, name, Level.OWN)
        user = users.named(journal, user_name)
        present = find(journal, group, user)
        if present and present.role != "requested":
            return present
        event = "admission" if present else "invitation"
        notifications.notify(journal, [user.id], event, group.thing, actor)
        return store(journal, group, user, "member" if present else "invited")


def join(journal: Journal, actor: Actor, name: str) -> Membership:
    """Accept an invitation, or without one ask to join."""
    with journal.writing():
        access.require(journal, actor, access.MEMBERSHIP)
        group = directory.get(journal, actor, name)
        present = find(journal, group, actor)
        if present and present.role != "invited":
            return present
        directory.tell_administrators(journal, group, "joined" if present else "request", actor)
        return store(journal, group, actor, "member" if present else "requested")


def set_rank(journal: Journal, actor: Actor, name: str, user_name: str, rank: Rank) -> Membership:
    """Admit one who asked to join, or change a member's rank."""
    with journal.writing():
        group = directory.get(journal, actor, name, Level.OWN)
        user = users.named(journal, user_name)
        present = find(journal, group, user)
        if not present or present.role == "invited":
            raise Conflict(
                f"{user.name} has not agreed to join {group.name}. They must first accept an "
                "invitation, or ask to join."
            )
        if rank == "member":
            _refuse_last_administrator(journal, group, user)
        if rank != present.role:
            event = "admission" if present.role == "requested" else "role"
            notifications.notify(journal, [user.id], event, group.thing, actor)
        return store(journal, group, user, rank)


def remove(journal: Journal, actor: Actor, name: str, user_name: str) -> None:
    """End a membership, an invitation or a request: one's own, or as an administrator anyone's."""
    with journal.writing():
        own = actor.signed_in and user_name.lower() == actor.name.lower()
        group = directory.get(journal, actor, name, Level.READ if own else Level.OWN)
        user = users.named(journal, user_name)
        if not find(journal, group, user):
            raise NotFound(f"{user.name} has no membership, invitation or request in {group.name}.")
        _refuse_last_administrator(journal, group, user)
        journal.db.execute(
            "DELETE FROM memberships WHERE group_id = ? AND user = ?", (group.id, user.id)
        )


def store(journal: Journal, group: Group, user: Actor, role: Role) -> Membership:
    """In the caller's transaction. A change of rank keeps the date of joining."""
    present = find(journal, group, user)
    if present and present.role in ("member", "administrator"):
        journal.db.execute(
            "UPDATE memberships SET role = ? WHERE group_id = ? AND user = ?",
            (role, group.id, user.id),
        )
        return present._replace(role=role)
    now = int(time.time())
    journal.db.execute(
        "INSERT OR REPLACE INTO memberships VALUES (?, ?, ?, ?)", (group.id, user.id, role, now)
    )
    return Membership(group, user.name, role, now)


def _refuse_last_administrator(journal: Journal, group: Group, user: Actor) -> None:
    if directory.administrators(journal, group) == [user.id]:
        raise Conflict(
            f"{user.name} is the last administrator of {group.name}. Appoint another first, or "
            "delete the group."
        )
