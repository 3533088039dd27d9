"""Collected outside items: private records, published while a public collection has them."""

from contextlib import AbstractContextManager
from itertools import groupby
from operator import itemgetter

from muniment.kg import access, private_records, withdrawals
from muniment.kg.access import Actor, Thing
from muniment.kg.collections import stored
from muniment.kg.files import locked
from muniment.kg.journal.database import Journal
from muniment.kg.private_records import IS_PUBLISHED, Kept
from muniment.kg.settings import Settings

DATASETS = "collected-"

_COLLECTED = f"dataset GLOB '{DATASETS}*'"
_IS_HELD = (
    "EXISTS (SELECT 1 FROM collection_members JOIN collections ON collections.id = collection "
    "WHERE item = iri AND public)"
)


def turn(settings: Settings) -> AbstractContextManager[None]:
    """Held from asking what is due until it is done, so that no older answer overtakes a newer."""
    return locked(settings.data / "collected.lock")


def note_collector(journal: Journal, actor: Actor, iri: str) -> None:
    """In the caller's transaction."""
    journal.db.execute("INSERT OR IGNORE INTO collectors VALUES (?, ?)", (iri, actor.id))


def collected_by(journal: Journal, user: Actor) -> list[str]:
    rows = journal.db.execute("SELECT item FROM collectors WHERE user = ?", (user.id,))
    return [iri for (iri,) in rows]


def may_read(journal: Journal, reader: Actor, iri: str) -> bool:
    """Its collectors may, and the readers of any collection that has it."""
    has_collected = journal.value(
        "SELECT 1 FROM collectors WHERE (item, user) = (?, ?)", iri, reader.id
    )
    itself = Thing("collected item", iri, reader.id if has_collected else None)
    holding = "id IN (SELECT collection FROM collection_members WHERE item = ?)"
    return access.allows(journal, reader, itself) or any(
        access.allows(journal, reader, each.thing) for each in stored.where(journal, holding, iri)
    )


def to_publish(journal: Journal) -> list[Kept]:
    due = f"{_COLLECTED} AND {_IS_HELD} AND NOT {IS_PUBLISHED} ORDER BY dataset"
    return private_records.where(journal, due)


def to_withdraw(journal: Journal) -> dict[str, list[str]]:
    """Records' ids, by dataset."""
    rows = journal.db.execute(
        f"SELECT dataset, id FROM private_records WHERE {_COLLECTED} AND {IS_PUBLISHED} "
        f"AND NOT {_IS_HELD} ORDER BY dataset"
    )
    return {name: [id for _, id in found] for name, found in groupby(rows, itemgetter(0))}


def see_through(journal: Journal, settings: Settings) -> bool:
    """Whether SPARQL and search have let go of all that were withdrawn."""
    deletions = f"SELECT seq FROM records WHERE {_COLLECTED} AND digest IS NULL"
    return withdrawals.see_through(journal, settings, deletions)


def erase(journal: Journal, settings: Settings, user: Actor) -> None:
    """After the user's collections. What nobody else has collected is forgotten."""
    with turn(settings):
        for dataset, ids in to_withdraw(journal).items():
            withdrawals.withdraw(journal, dataset, ids)
        with journal.writing():
            journal.db.execute("DELETE FROM collectors WHERE user = ?", (user.id,))
            journal.db.execute(
                f"DELETE FROM private_records WHERE {_COLLECTED} "
                "AND iri NOT IN (SELECT item FROM collectors) "
                "AND iri NOT IN (SELECT item FROM collection_members)"
            )
