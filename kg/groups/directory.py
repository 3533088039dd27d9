"""Make, find, change and delete groups."""

import re
import sqlite3
import time
from dataclasses import dataclass
from itertools import islice
from typing import Literal, TypeAlias, get_args

from muniment.kg import access, notifications
from muniment.kg.access import Actor, Level, Thing, grants, standing, subjects, users
from muniment.kg.access.model import GROUP, Holder, HolderKind
from muniment.kg.errors import Conflict, NotFound, UsageError
from muniment.kg.groups import texts
from muniment.kg.journal.database import Journal

Kind: TypeAlias = Literal["interest", "organisation", "project"]

MAX_CREATED = 1000
_SELECT = (
    "SELECT groups.*, users.name AS creator_name FROM groups LEFT JOIN users ON users.id = creator"
)
# It spares a listing from asking about each private group that :user has nothing to do with.
_CANDIDATE = (
    f"public OR groups.id IN ({standing.REACHING}) "
    "OR groups.id IN (SELECT group_id FROM memberships WHERE user = :user)"
)


@dataclass(frozen=True)
class Group:
    id: int
    name: str
    kind: Kind
    title: str
    description: str
    public: bool
    creator: str | None
    created: int

    @property
    def thing(self) -> Thing:
        """READ shows it and its space, WRITE its members too, and OWN runs it."""
        return Thing(GROUP, self.name, public=Level.READ if self.public else Level.NONE)

    @property
    def holder(self) -> Holder:
        return Holder("group", self.id, self.name)

    @property
    def path(self) -> str:
        return f"/api/groups/{self.name}"


def create(
    journal: Journal,
    actor: Actor,
    name: str,
    *,
    kind: Kind = "interest",
    title: str = "",
    description: str = "",
    public: bool = False,
) -> Group:
    """The actor becomes its first administrator."""
    with journal.writing():
        access.require(journal, actor, access.MEMBERSHIP)
        if not _is_name(name):
            raise UsageError(
                f"{name[:80]!r} cannot name a group, because the name is part of a URL. Use up to "
                "64 ASCII letters and digits, with dots, hyphens or underscores between them."
            )
        _check(kind, title, description)
        if find(journal, name):
            raise Conflict(f"The name {name} is taken. Choose another.")
        if journal.value("SELECT count(*) FROM groups WHERE creator = ?", actor.id) >= MAX_CREATED:
            raise Conflict(f"{actor.name} has made {MAX_CREATED:,} groups. Delete one first.")
        now = int(time.time())
        made = journal.db.execute(
            "INSERT INTO groups (name, kind, title, description, public, creator, created) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            (name, kind, title.strip() or name, description, public, actor.id, now),
        )
        journal.db.execute(
            "INSERT INTO memberships VALUES (?, ?, 'administrator', ?)",
            (made.lastrowid, actor.id, now),
        )
        return get(journal, actor, name)


def change(
    journal: Journal,
    actor: Actor,
    name: str,
    *,
    kind: Kind | None = None,
    title: str | None = None,
    description: str | None = None,
    public: bool | None = None,
) -> Group:
    """None leaves a field as it is."""
    with journal.writing():
        group = get(journal, actor, name, Level.OWN)
        _check(kind or group.kind, title or "", description or "")
        journal.db.execute(
            "UPDATE groups SET kind = coalesce(?, kind), title = coalesce(?, title), "
            "description = coalesce(?, description), public = coalesce(?, public) WHERE id = ?",
            (kind, None if title is None else title.strip() or name, description, public, group.id),
        )
        return get(journal, actor, name)


def delete(journal: Journal, actor: Actor, name: str) -> None:
    with journal.writing():
        erase(journal, get(journal, actor, name, Level.OWN), actor)


def erase(journal: Journal, group: Group, sender: Actor) -> None:
    """In the caller's transaction. The groups under it stay, and are told."""
    under = "groups.id IN (SELECT child FROM group_parents WHERE parent = ? AND awaits IS NULL)"
    for child in where(journal, under, group.id):
        tell_administrators(journal, child, "parent-removed", sender)
    grants.clear(journal, group.thing)
    grants.clear_holder(journal, group.holder)
    notifications.clear_sender(journal, group.holder)
    for rows in (
        "memberships WHERE group_id = ?",
        "spaces WHERE group_id = ?",
        "group_parents WHERE child = ?",
        "group_parents WHERE parent = ?",
        "follows WHERE holder_kind = 'group' AND holder = ?",
        "groups WHERE id = ?",
    ):
        journal.db.execute(f"DELETE FROM {rows}", (group.id,))


def get(journal: Journal, actor: Actor, name: str, needed: Level = Level.READ) -> Group:
    if needed > Level.READ:
        access.require(journal, actor, access.MEMBERSHIP)
    if not (group := find(journal, name)):
        raise missing(name)
    access.require(journal, actor, group.thing, needed, missing=str(missing(name)))
    return group


def missing(name: str) -> NotFound:
    return NotFound(f"There is no group {name[:80]}.")


def find(journal: Journal, name: str) -> Group | None:
    """In any case of its letters, whoever asks."""
    found = where(journal, "groups.name = ?", name) if _is_name(name) else []
    return found[0] if found else None


def holder_named(journal: Journal, actor: Actor, kind: HolderKind, name: str) -> Holder:
    return (users.named(journal, name) if kind == "user" else get(journal, actor, name)).holder


def listed(
    journal: Journal,
    actor: Actor,
    *,
    q: str = "",
    kind: Kind | None = None,
    after: str = "",
    limit: int = 100,
) -> list[Group]:
    """Those that the actor may read, by name. `q` is a part of the name or the title."""
    texts.check("after", after)
    sees_all = access.allows(journal, actor, access.ADMINISTRATION, Level.WRITE)
    rows = journal.db.execute(
        f"{_SELECT} WHERE groups.name > :after AND kind = coalesce(:kind, kind) "
        f"AND (:sees_all OR {_CANDIDATE}) ORDER BY groups.name",
        {"after": after, "kind": kind, "sees_all": sees_all, "user": actor.id},
    )
    words = q.casefold()
    found = (
        group
        for group in map(_group, rows)
        if words in f"{group.name}\n{group.title}".casefold()
        and access.allows(journal, actor, group.thing)
    )
    return list(islice(found, limit))


def where(journal: Journal, condition: str, *values: object) -> list[Group]:
    rows = journal.db.execute(f"{_SELECT} WHERE {condition} ORDER BY groups.name", values)
    return [_group(row) for row in rows]


def administrators(journal: Journal, group: Group) -> list[int]:
    rows = journal.db.execute(
        "SELECT user FROM memberships WHERE group_id = ? AND role = 'administrator'", (group.id,)
    )
    return [user for (user,) in rows]


def tell_administrators(journal: Journal, group: Group, event: str, sender: Actor | Holder) -> None:
    notifications.notify(journal, administrators(journal, group), event, group.thing, sender)


def _check(kind: str, title: str, description: str) -> None:
    if kind not in get_args(Kind):
        raise UsageError(f"There is no kind {kind[:60]!r}. Use {', '.join(get_args(Kind))}.")
    texts.check("title", title, texts.MAX_TITLE)
    texts.check("description", description)


def _is_name(name: str) -> bool:
    return bool(re.fullmatch(users.NAME_PATTERN, name))


def _group(row: sqlite3.Row) -> Group:
    return Group(
        id=row["id"],
        name=row["name"],
        kind=row["kind"],
        title=row["title"],
        description=row["description"],
        public=bool(row["public"]),
        creator=row["creator_name"],
        created=row["created"],
    )


def _titled(journal: Journal, name: str) -> subjects.Titled | None:
    group = find(journal, name)
    return subjects.Titled(group.thing, group.title, group.path) if group else None


subjects.register(GROUP, _titled)
