"""Export or erase one user's uploads."""

from typing import Any

from muniment.kg import quads
from muniment.kg.access import Actor
from muniment.kg.journal import changes, datasets
from muniment.kg.journal.database import Journal
from muniment.kg.uploads import describing, files, stored
from muniment.kg.uploads.model import DATASET

_OF_USER = "dataset = ? AND id IN (SELECT id FROM uploads WHERE owner = ?)"


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    """The files themselves are at each `content_url`."""
    return {"uploads": [describing.as_json(u, base_url) for u in stored.owned_by(journal, user)]}


def erase(journal: Journal, user: Actor) -> None:
    """Outside any transaction. It can be run again."""
    owned, whose = stored.owned_by(journal, user), (DATASET, user.id)
    live = f"SELECT id FROM records WHERE {_OF_USER} AND digest IS NOT NULL"
    if published := [id for (id,) in journal.db.execute(live, whose)]:
        datasets.withdraw(journal, DATASET, published)
        _count_again(journal)
    with journal.writing():
        sources = f"SELECT source FROM records WHERE {_OF_USER}"
        journal.db.execute(f"DELETE FROM sources WHERE id IN ({sources})", whose)
        journal.db.execute(f"UPDATE records SET source = NULL WHERE {_OF_USER}", whose)
        for upload in owned:
            stored.remove(journal, upload)
    files.release(journal, *(digest for u in owned for digest in (u.digest, u.thumbnail)))
    for upload in owned:
        stored.tell_watchers(journal, upload)


def _count_again(journal: Journal) -> None:
    with changes.changing(journal) as writer:
        for entry in quads.to_nodes(datasets.description(journal, DATASET), "")[:1]:
            title, text = ("".join(entry.texts(f"dcterms:{n}")) for n in ("title", "description"))
            datasets.describe(journal, writer, DATASET, title, text)
