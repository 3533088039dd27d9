"""Containers: /annotations/ itself, whose name is empty, and those that users create."""

from dataclasses import dataclass

from muniment.kg.access import MEMBERSHIP, Actor, Level, Thing, allows, grants, require
from muniment.kg.annotations import naming, publishing, stored
from muniment.kg.errors import Conflict, Gone, NotFound, UsageError
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

KIND = "container"
MOST_PER_USER = 1000
_LONGEST_LABEL = 200
_MISSING = "There is no such container."


@dataclass(frozen=True)
class Container:
    name: str
    label: str
    owner: int | None
    public: bool
    open: bool
    modified: str
    deleted: bool

    @property
    def iri(self) -> str:
        return naming.container_iri(self.name)

    def summary(self, base_url: str) -> stored.Json:
        settings = {"label": self.label, "public": self.public, "open": self.open}
        return {"id": base_url + self.iri, "name": self.name, **settings}

    def thing(self, *, anonymous: bool = False) -> Thing:
        everyone = (Level.WRITE if self.open else Level.READ) if self.public else Level.NONE
        return Thing(KIND, self.name, self.owner, everyone, anonymous)


def get(journal: Journal, name: str) -> Container:
    """Deleted or not, and whoever asks."""
    for container in _select(journal, "name = ?", name):
        return container
    raise NotFound(_MISSING)


def thing(journal: Journal, name: str) -> Thing:
    container = get(journal, name)
    if container.deleted:
        raise NotFound(_MISSING)
    return container.thing()


def reach(
    journal: Journal, actor: Actor, name: str, needed: Level, *, anonymous: bool = False
) -> Container:
    """The container, if the actor has the level. A private one looks like none at all."""
    found = _select(journal, "name = ?", name)
    if not found:
        require(journal, actor, Thing(KIND, name), needed, missing=_MISSING)
        raise NotFound(_MISSING)
    require(journal, actor, found[0].thing(anonymous=anonymous), needed, missing=_MISSING)
    if found[0].deleted:
        raise Gone("The container was deleted.")
    return found[0]


def readable(journal: Journal, actor: Actor, after: str | None, limit: int) -> list[Container]:
    found: list[Container] = []
    for container in _select(journal, "NOT deleted AND coalesce(name > ?, TRUE)", after):
        if len(found) == limit:
            break
        if allows(journal, actor, container.thing()):
            found.append(container)
    return found


def owned_by(journal: Journal, user: Actor) -> list[Container]:
    return _select(journal, "owner = ? AND NOT deleted", user.id)


def create(
    journal: Journal, actor: Actor, label: str, *, name: str = "", public: bool, open: bool = True
) -> Container:
    """It gets `name` if that is free."""
    require(journal, actor, MEMBERSHIP)
    with journal.writing():
        if len(owned_by(journal, actor)) >= MOST_PER_USER:
            raise Conflict(f"A user may own {MOST_PER_USER:,} containers. Delete one first.")
        name = naming.free_segment(journal, "", name)
        journal.db.execute(
            "INSERT INTO containers VALUES (?, ?, ?, ?, ?, ?, FALSE)",
            (name, _checked(label), actor.id, public, open, stored.now()),
        )
        return get(journal, name)


def change(
    journal: Journal,
    actor: Actor,
    name: str,
    base_url: str,
    *,
    label: str | None = None,
    public: bool | None = None,
    open: bool | None = None,
) -> Container:
    """None leaves a value as it is. The annotations join or leave the graph with `public`."""
    with changes.changing(journal, interactive=True) as writer:
        before = reach(journal, actor, name, Level.OWN)
        journal.db.execute(
            "UPDATE containers SET label = coalesce(?, label), public = coalesce(?, public), "
            "open = coalesce(?, open), modified = ? WHERE name = ?",
            (None if label is None else _checked(label), public, open, stored.now(), name),
        )
        if public not in (None, before.public):
            live = "SELECT iri FROM annotations WHERE container = ? AND state = 'live' ORDER BY id"
            for (iri,) in journal.db.execute(live, (name,)).fetchall():
                if annotation := stored.get(journal, iri):
                    publishing.settle(journal, writer, annotation, base_url)
        return get(journal, name)


def delete(journal: Journal, actor: Actor, name: str) -> None:
    with journal.writing():
        container = reach(journal, actor, name, Level.OWN)
        if not is_empty(journal, container):
            raise Conflict(
                "The container has annotations, which only their authors or a moderator may "
                "delete. Have them deleted first, or make the container private."
            )
        retire(journal, container)


def is_empty(journal: Journal, container: Container) -> bool:
    live = "SELECT 1 FROM annotations WHERE container = ? AND state = 'live'"
    return not journal.value(live, container.name)


def retire(journal: Journal, container: Container) -> None:
    """In the caller's transaction. Annotations that were hidden in it count as deleted."""
    grants.clear(journal, container.thing())
    journal.db.execute(
        "UPDATE annotations SET state = 'deleted' WHERE container = ? AND state = 'hidden'",
        (container.name,),
    )
    journal.db.execute(
        "UPDATE containers SET deleted = TRUE, label = '' WHERE name = ?", (container.name,)
    )


def _checked(label: str) -> str:
    if not label.strip() or len(label) > _LONGEST_LABEL:
        raise UsageError(f"label: give a text of 1 to {_LONGEST_LABEL} characters.")
    return label.strip()


def _select(journal: Journal, condition: str, *values: object) -> list[Container]:
    rows = journal.db.execute(f"SELECT * FROM containers WHERE {condition} ORDER BY name", values)
    return [
        Container(name, label, owner, bool(public), bool(open), modified, bool(deleted))
        for name, label, owner, public, open, modified, deleted in rows
    ]
