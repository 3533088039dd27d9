"""Export or erase one user's collections and likes."""

from typing import Any

from muniment.kg import withdrawals
from muniment.kg.access import Actor
from muniment.kg.collections import editing, outside, reading, stored
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.times import moment


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    owned = stored.where(journal, "owner = ? ORDER BY number", user.id)
    liked = journal.db.execute("SELECT * FROM likes WHERE user = ? ORDER BY number", (user.id,))
    return {
        "collections": [reading.document(journal, user, each, base_url) for each in owned],
        "collected": [base_url + iri for iri in outside.collected_by(journal, user)],
        "likes": [
            {"item": base_url + row["item"], "created": moment(row["created"])} for row in liked
        ],
    }


def erase(journal: Journal, user: Actor) -> None:
    """What the user added to others' collections stays there, unsigned. Call `scrub` afterwards."""
    with changes.changing(journal, interactive=True) as writer:
        for collection in stored.where(journal, "owner = ?", user.id):
            editing.retire(journal, writer, user, collection)
        journal.db.execute("DELETE FROM likes WHERE user = ?", (user.id,))
        journal.db.execute(
            "UPDATE collection_members SET added_by = NULL WHERE added_by = ?", (user.id,)
        )


def scrub(journal: Journal, settings: Settings) -> bool:
    """False if the graph has yet to let go of the old versions, which then stay."""
    return withdrawals.scrub(journal, settings, "SELECT seq FROM collections WHERE owner IS NULL")
