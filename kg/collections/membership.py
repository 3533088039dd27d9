"""Add, annotate, order and remove members. Editors touch only those that they can see."""

from collections.abc import Mapping, Sequence

from muniment.kg import uploads
from muniment.kg.access import Actor
from muniment.kg.collections import editing, items, reading
from muniment.kg.collections.editing import Draft, Versions
from muniment.kg.collections.stored import Collection, Member
from muniment.kg.errors import Conflict, NotFound, UsageError
from muniment.kg.groups import texts
from muniment.kg.journal.database import Journal

MAX_MEMBERS = 1000
MAX_REMARK = 2000


def add(
    journal: Journal,
    actor: Actor,
    id: str,
    versions: Versions,
    address: str,
    remarks: Mapping[str, str],
    base_url: str,
    *,
    before: str = "",
) -> tuple[Collection, Member]:
    """Put an item last, or before a member. `remarks` are its note, caption, audio and video."""
    with editing.drafting(journal, actor, id, versions) as draft:
        item = items.available(journal, actor, items.named(address, base_url)).iri
        if any(member.item == item for member in draft.members):
            raise Conflict(f"{item} is in the collection already.")
        if len(draft.members) >= MAX_MEMBERS:
            raise Conflict(f"A collection holds {MAX_MEMBERS:,} members. Begin another.")
        member = Member(editing.new_id(), item, actor.id)
        member = _remarked(journal, actor, member, remarks, base_url)
        place = _place(journal, actor, draft, before) if before else len(draft.members)
        draft.members.insert(place, member)
    return draft.collection, member


def revise(
    journal: Journal,
    actor: Actor,
    id: str,
    versions: Versions,
    member_id: str,
    remarks: Mapping[str, str],
    base_url: str,
) -> tuple[Collection, Member]:
    """A remark that is not given stays, and an empty one is cleared."""
    with editing.drafting(journal, actor, id, versions) as draft:
        place = _place(journal, actor, draft, member_id)
        draft.members[place] = _remarked(journal, actor, draft.members[place], remarks, base_url)
    return draft.collection, reading.as_seen(journal, actor, draft.members[place])


def remove(
    journal: Journal, actor: Actor, id: str, versions: Versions, member_id: str
) -> Collection:
    with editing.drafting(journal, actor, id, versions) as draft:
        del draft.members[_place(journal, actor, draft, member_id)]
    return draft.collection


def arrange(
    journal: Journal, actor: Actor, id: str, versions: Versions, order: Sequence[str]
) -> Collection:
    """`order` has the id of every member that the actor sees. The others keep their places."""
    with editing.drafting(journal, actor, id, versions) as draft:
        seen = {member.id for member in reading.members(journal, actor, draft.collection)}
        if sorted(order) != sorted(seen):
            raise UsageError(
                f"members: give the id of each of the collection's {len(seen):,} members, once."
            )
        by_id = {member.id: member for member in draft.members}
        ordered = (by_id[member_id] for member_id in order)
        draft.members = [next(ordered) if each.id in seen else each for each in draft.members]
    return draft.collection


def _place(journal: Journal, actor: Actor, draft: Draft, member_id: str) -> int:
    seen = reading.member(journal, actor, draft.collection, member_id)
    return [member.id for member in draft.members].index(seen.id)


def _remarked(
    journal: Journal, actor: Actor, member: Member, remarks: Mapping[str, str], base_url: str
) -> Member:
    now = {field: getattr(member, field) for field in ("note", "caption", "audio", "video")}
    for field, text in remarks.items():
        if field in ("note", "caption"):
            texts.check(field, text, MAX_REMARK)
        elif field in ("audio", "video"):
            text = items.media_address(field, text, base_url)
            if (upload := uploads.id_in(text)) and not uploads.readable(journal, actor, upload):
                raise NotFound(f"{field}: there is no such upload.")
        else:
            raise UsageError(f"A member has no {field}. Give note, caption, audio or video.")
        now[field] = text
    return member._replace(**now)
