"""Like records, entities, uploads and collections. Counts are shown; who likes what is not."""

import time
from typing import Any, NamedTuple

from muniment.kg import access
from muniment.kg.access import Actor, subjects
from muniment.kg.collections import items, stored
from muniment.kg.collections.items import Item
from muniment.kg.errors import Conflict, Gone, NotFound
from muniment.kg.groups import texts
from muniment.kg.journal.database import Journal

MAX_LIKES = 10_000


class Tally(NamedTuple):
    likes: int
    # By the reader.
    liked: bool


def like(journal: Journal, actor: Actor, address: str, base_url: str) -> Item:
    """Doing it twice is no more than once."""
    with journal.writing():
        access.require(journal, actor, access.MEMBERSHIP)
        item = find(journal, actor, address, base_url)
        if item.withdrawn:
            raise Gone(f"{item.iri} has been withdrawn.")
        others = "SELECT count(*) FROM likes WHERE user = ? AND item != ?"
        if journal.value(others, actor.id, item.iri) >= MAX_LIKES:
            raise Conflict(f"{actor.name} has {MAX_LIKES:,} favourites. Drop one first.")
        journal.db.execute(
            "INSERT OR IGNORE INTO likes VALUES (NULL, ?, ?, ?)",
            (actor.id, item.iri, int(time.time())),
        )
    return item


def unlike(journal: Journal, actor: Actor, address: str, base_url: str) -> None:
    """It works on what the actor can no longer read too, and says nothing of it."""
    with journal.writing():
        access.require(journal, actor, access.MEMBERSHIP)
        journal.db.execute(
            "DELETE FROM likes WHERE (item, user) = (?, ?)", (_named(address, base_url), actor.id)
        )


def find(journal: Journal, reader: Actor, address: str, base_url: str) -> Item:
    iri = _named(address, base_url)
    if found := _describe(journal, reader, iri):
        return found
    raise NotFound(f"There is no {iri}.")


def favourites(journal: Journal, user: Actor, offset: int, limit: int) -> tuple[list[Item], bool]:
    """Newest first, without what the user can no longer read. Also whether more follow."""
    rows = journal.db.execute(
        "SELECT item FROM likes WHERE user = ? ORDER BY number DESC", (user.id,)
    ).fetchall()
    end = offset + limit
    found = (_describe(journal, user, iri) for (iri,) in rows[offset:end])
    return [item for item in found if item], end < len(rows)


def tally(journal: Journal, reader: Actor, iri: str) -> Tally:
    """For a reader who is known to be allowed the thing."""
    count, own = journal.db.execute(
        "SELECT count(*), max(user = ?) FROM likes WHERE item = ?", (reader.id, iri)
    ).fetchone()
    return Tally(count, bool(own))


def item_document(journal: Journal, reader: Actor, item: Item, base_url: str) -> dict[str, Any]:
    counted = Tally(0, False) if item.withdrawn else tally(journal, reader, item.iri)
    return counted._asdict() | {
        "item": base_url + item.iri,
        "kind": item.kind,
        "title": item.title,
        "thumbnail": items.absolute(item.thumbnail, base_url),
        "withdrawn": item.withdrawn,
    }


def _named(address: str, base_url: str) -> str:
    texts.check("item", address, items.MAX_ADDRESS)
    path = items.relative(address, base_url)
    for start in (stored.IRIS, stored.API + "/"):
        if path.startswith(start):
            return stored.IRIS + path.removeprefix(start)
    return items.named(address, base_url)


def _describe(journal: Journal, reader: Actor, iri: str) -> Item | None:
    if not iri.startswith(stored.IRIS):
        return items.describe(journal, reader, iri)
    found = subjects.readable(journal, reader, stored.KIND, iri.removeprefix(stored.IRIS))
    return Item(iri, "collection", found.title) if found else None
