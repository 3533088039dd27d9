"""Export or erase one user's uploads."""

from typing import Any

from muniment.kg import withdrawals
from muniment.kg.access import Actor
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.uploads import describing, files, stored
from muniment.kg.uploads.model import DATASET

_OF_USER = "dataset = ? AND id IN (SELECT id FROM uploads WHERE owner = ?)"
_DELETED = f"dataset = '{DATASET}' AND digest IS NULL AND id NOT IN (SELECT id FROM uploads)"


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    """The files themselves are at each `content_url`."""
    return {"uploads": [describing.as_json(u, base_url) for u in stored.owned_by(journal, user)]}


def erase(journal: Journal, user: Actor) -> None:
    """Outside any transaction. It can be run again. Call `scrub` afterwards."""
    owned, whose = stored.owned_by(journal, user), (DATASET, user.id)
    live = f"SELECT id FROM records WHERE {_OF_USER} AND digest IS NOT NULL"
    if published := [id for (id,) in journal.db.execute(live, whose)]:
        withdrawals.withdraw(journal, DATASET, published)
    with journal.writing():
        for upload in owned:
            stored.remove(journal, upload)
        forget_sources(journal)
    files.release(journal, *(digest for u in owned for digest in (u.digest, u.thumbnail)))
    for upload in owned:
        stored.tell_watchers(journal, upload)


def forget_sources(journal: Journal) -> None:
    """What the pipeline kept of deleted uploads. In the transaction that removes them."""
    db, kept = journal.db, f"{_DELETED} AND source NOT NULL"
    db.execute(f"DELETE FROM sources WHERE id IN (SELECT source FROM records WHERE {kept})")
    if db.execute(f"UPDATE records SET source = NULL WHERE {kept}").rowcount:
        # A run's findings quote the records that it read.
        db.execute(
            "UPDATE runs SET summary = json_replace(summary, '$.findings', json('[]')) "
            "WHERE dataset = ? AND json_array_length(summary, '$.findings')",
            (DATASET,),
        )


def scrub(journal: Journal, settings: Settings) -> bool:
    """False if a deleted upload's record may still show."""
    return withdrawals.scrub(journal, settings, f"SELECT seq FROM records WHERE {_DELETED}")
