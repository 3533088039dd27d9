"""Each public collection as a set.

A collection names its members, so unlike a virtual set it costs nothing when other records change.
One that goes private, or is deleted, becomes an empty set that is no longer listed.
"""

from collections.abc import Iterator

from muniment.api.oai import clock, members
from muniment.kg.collections import publishing, stored
from muniment.kg.journal.database import Journal

_NEXT = (
    "seq > (SELECT coalesce(max(position), 0) FROM oai_sets WHERE spec GLOB ?) AND seq <= ? "
    "ORDER BY seq LIMIT 1"
)


def described(journal: Journal) -> Iterator[tuple[str, str, str]]:
    """The spec, title and description of each."""
    for each in stored.where(journal, "public AND owner NOT NULL ORDER BY number"):
        yield stored.OAI_SETS + each.id, each.title, each.description


def specs(journal: Journal) -> set[str]:
    rows = journal.db.execute("SELECT id FROM collections WHERE public AND owner NOT NULL")
    return {stored.OAI_SETS + id for (id,) in rows}


def follow(journal: Journal) -> Iterator[None]:
    """Bring the members up to date with the changes taken in, pausing after each collection."""
    pending = (_NEXT, stored.OAI_SETS + "*", clock.read(journal).position)
    while stored.where(journal, *pending):
        with journal.writing():
            # Asked again, as another process may have been quicker.
            for collection in stored.where(journal, *pending):
                _take(journal, stored.OAI_SETS + collection.id, collection.seq or 0)
        yield


def _take(journal: Journal, spec: str, seq: int) -> None:
    db, numbered = journal.db, "SELECT number FROM oai_items WHERE dataset = ? AND id = ?"
    wanted = {
        number
        for item in publishing.items_in(journal, seq)
        if item.startswith("/item/") and (number := journal.value(numbered, *item.split("/")[2:]))
    }
    rows = db.execute("SELECT number FROM oai_members WHERE spec = ? AND left_at IS NULL", (spec,))
    present = {number for (number,) in rows}
    db.execute("INSERT OR IGNORE INTO oai_sets VALUES (?, '', 0)", (spec,))
    members.move(journal, spec, {number: number in wanted for number in wanted ^ present}, seq)
