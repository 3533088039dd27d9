"""Put groups under others. Grants flow down a link, so the administrators of both must agree."""

from typing import Literal, NamedTuple, TypeAlias

from muniment.kg import access
from muniment.kg.access import Actor, Level, standing, subjects
from muniment.kg.access.model import GROUP
from muniment.kg.errors import Conflict, Forbidden, NotFound
from muniment.kg.groups import directory
from muniment.kg.groups.directory import Group
from muniment.kg.journal.database import Journal

Side: TypeAlias = Literal["child", "parent"]

MAX_PARENTS = 50


class Link(NamedTuple):
    child: str
    parent: str
    # Whose administrators have yet to agree.
    awaits: Side | None


def listed(journal: Journal, actor: Actor, name: str) -> list[Link]:
    """Upwards and downwards. Only administrators see proposals, and groups they cannot read."""
    group = directory.get(journal, actor, name)
    links = _links(journal, "? IN (child, parent)", group.id)
    if _runs(journal, actor, group):
        return links
    return [
        link
        for link in links
        if not link.awaits
        and all(subjects.readable(journal, actor, GROUP, end) for end in (link.child, link.parent))
    ]


def link(journal: Journal, actor: Actor, child_name: str, parent_name: str) -> Link:
    """Propose the link, or agree to it, for each of the two groups that the actor runs."""
    with journal.writing():
        child, parent, present = _ends(journal, actor, child_name, parent_name)
        if present and not present.awaits:
            return present
        _refuse_cycle(journal, child, parent)
        if len(_links(journal, "child = ? AND awaits IS NULL", child.id)) >= MAX_PARENTS:
            raise Conflict(f"{child.name} has {MAX_PARENTS} parents. Remove one first.")
        sides: dict[Side, Group] = {"child": child, "parent": parent}
        unasked = [present.awaits] if present and present.awaits else list(sides)
        awaits = next((side for side in unasked if not _runs(journal, actor, sides[side])), None)
        journal.db.execute(
            "INSERT OR REPLACE INTO group_parents VALUES (?, ?, ?)", (child.id, parent.id, awaits)
        )
        if awaits and not present:
            asker = parent if awaits == "child" else child
            directory.tell_administrators(journal, sides[awaits], "link-request", asker.holder)
        return Link(child.name, parent.name, awaits)


def unlink(journal: Journal, actor: Actor, child_name: str, parent_name: str) -> None:
    """Either side may end a link, or turn down a proposal."""
    with journal.writing():
        child, parent, present = _ends(journal, actor, child_name, parent_name)
        if not present:
            raise NotFound(f"{child.name} is not under {parent.name}.")
        journal.db.execute(
            "DELETE FROM group_parents WHERE child = ? AND parent = ?", (child.id, parent.id)
        )
        if not present.awaits:
            directory.tell_administrators(journal, child, "parent-removed", actor)


def _ends(
    journal: Journal, actor: Actor, child_name: str, parent_name: str
) -> tuple[Group, Group, Link | None]:
    """The actor must run one of them, and may name a private other only if there is a link."""
    access.require(journal, actor, access.MEMBERSHIP)
    child, parent = directory.find(journal, child_name), directory.find(journal, parent_name)
    runs_one = any(group and _runs(journal, actor, group) for group in (child, parent))
    if child and parent and runs_one:
        for present in _links(journal, "child = ? AND parent = ?", child.id, parent.id):
            return child, parent, present
    child = directory.get(journal, actor, child_name)
    parent = directory.get(journal, actor, parent_name)
    if not runs_one:
        raise Forbidden(f"Only administrators of {child.name} or {parent.name} may do this.")
    return child, parent, None


def _runs(journal: Journal, actor: Actor, group: Group) -> bool:
    return access.allows(journal, actor, group.thing, Level.OWN)


def _refuse_cycle(journal: Journal, child: Group, parent: Group) -> None:
    is_below = journal.db.execute(
        f"SELECT :parent IN ({standing.BELOW})", {"parent": parent.id, "group": child.id}
    ).fetchone()[0]
    if is_below:
        raise Conflict(
            f"Under {parent.name}, {child.name} would be above itself. Choose another parent, or "
            "remove a link between them first."
        )


def _links(journal: Journal, condition: str, *values: object) -> list[Link]:
    rows = journal.db.execute(
        "SELECT below.name, above.name, awaits FROM group_parents "
        "JOIN groups AS below ON below.id = child JOIN groups AS above ON above.id = parent "
        f"WHERE {condition} ORDER BY 1, 2",
        values,
    )
    return [Link(*row) for row in rows]
