"""Collections as one reader sees them."""

import json
from typing import Any, NamedTuple

from muniment.kg import access, uploads
from muniment.kg.access import STRANGER, Actor, grants, users
from muniment.kg.collections import items, likes, stored
from muniment.kg.collections.items import Item
from muniment.kg.collections.stored import Collection, Member
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal
from muniment.kg.times import moment

PAGE_SIZE = 100


class Page(NamedTuple):
    collections: list[Collection]
    # The id to go on after, if there are more.
    following: str


def members(journal: Journal, reader: Actor, collection: Collection) -> list[Member]:
    """Without the uploads that the reader cannot have, and all that was written about them."""
    return [
        as_seen(journal, reader, member)
        for member in stored.members_of(journal, collection)
        # Who added an upload sees it as withdrawn once they cannot have it, and can take it out.
        if member.added_by == reader.id or items.is_shown(journal, reader, member.item)
    ]


def as_seen(journal: Journal, reader: Actor, member: Member) -> Member:
    return member._replace(
        audio=member.audio if items.is_shown(journal, reader, member.audio) else "",
        video=member.video if items.is_shown(journal, reader, member.video) else "",
    )


def member(journal: Journal, reader: Actor, collection: Collection, id: str) -> Member:
    for each in members(journal, reader, collection):
        if each.id == id:
            return each
    raise NotFound("The collection has no such member.")


def as_published(journal: Journal, reader: Actor, id: str) -> tuple[Collection, list[Member]]:
    """For RDF and IIIF, in which a public collection is the same to everyone."""
    collection = stored.opened(journal, reader, id)
    return collection, members(journal, STRANGER if collection.public else reader, collection)


def listed(
    journal: Journal,
    reader: Actor,
    *,
    owner: str = "",
    kind: str = "",
    shared: bool = False,
    after: str = "",
) -> Page:
    """Newest first: the public ones, the reader's own, and those shared with the reader."""
    user, last = users.find(journal, owner), stored.find(journal, after)
    if owner and not user:
        return Page([], "")
    if after and not last:
        raise NotFound("after: there is no such collection. Begin the list anew.")
    found = stored.where(
        journal,
        "owner NOT NULL AND (id IN (SELECT value FROM json_each(?1)) OR NOT ?2 AND "
        "(public OR owner = ?3)) AND coalesce(owner = ?4, TRUE) AND ?5 IN ('', kind) "
        "AND coalesce(number < ?6, TRUE) ORDER BY number DESC LIMIT ?7",
        *(json.dumps(grants.shared_with(journal, reader, stored.KIND)), shared, reader.id),
        *(user and user.id, kind, last and last.number, PAGE_SIZE + 1),
    )
    page = [each for each in found[:PAGE_SIZE] if access.allows(journal, reader, each.thing)]
    return Page(page, page[-1].id if page and len(found) > PAGE_SIZE else "")


def summary(
    journal: Journal, reader: Actor, collection: Collection, base_url: str
) -> dict[str, Any]:
    owner = users.by_id(journal, collection.owner or 0)
    count, liked = likes.tally(journal, reader, collection.iri)
    return {
        "id": collection.id,
        "url": base_url + collection.path,
        "iri": base_url + collection.iri,
        "iiif": base_url + collection.iiif,
        "oai_set": stored.OAI_SETS + collection.id if collection.public else None,
        "kind": collection.kind,
        "title": collection.title,
        "description": collection.description,
        "public": collection.public,
        "owner": owner.name if owner else "",
        "level": access.level_of(journal, reader, collection.thing).name,
        "created": moment(collection.created),
        "modified": moment(collection.modified),
        "size": len(members(journal, reader, collection)),
        "likes": count,
        "liked": liked,
    }


def document(
    journal: Journal, reader: Actor, collection: Collection, base_url: str
) -> dict[str, Any]:
    """The summary, with the members."""
    shown = members(journal, reader, collection)
    return summary(journal, reader, collection, base_url) | {
        "members": [member_document(journal, reader, collection, each, base_url) for each in shown]
    }


def member_document(
    journal: Journal, reader: Actor, collection: Collection, member: Member, base_url: str
) -> dict[str, Any]:
    item = items.describe(journal, reader, member.item) or Item(
        member.item, "upload" if uploads.id_in(member.item) else "record", withdrawn=True
    )
    return likes.item_document(journal, reader, item, base_url) | {
        "id": member.id,
        "url": f"{base_url}{collection.path}/members/{member.id}",
        "note": member.note,
        "caption": member.caption,
        "audio": items.absolute(member.audio, base_url),
        "video": items.absolute(member.video, base_url),
    }
