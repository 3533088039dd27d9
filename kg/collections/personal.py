"""Export or erase one user's collections and likes."""

from typing import Any

from muniment.kg.access import Actor
from muniment.kg.access.describing import moment
from muniment.kg.collections import editing, reading, stored
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.follower import await_interactive, catch_up
from muniment.kg.store.snapshots import GraphFolder

_DELETED = "SELECT previous FROM collections JOIN changes USING (seq) WHERE owner IS NULL"


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    owned = stored.where(journal, "owner = ? ORDER BY number", user.id)
    liked = journal.db.execute("SELECT * FROM likes WHERE user = ? ORDER BY number", (user.id,))
    return {
        "collections": [reading.document(journal, user, each, base_url) for each in owned],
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


def scrub(journal: Journal, settings: Settings) -> None:
    """Wipe deleted collections from the log of changes, as far as the graph has dropped them.

    The graph needs the log's copy to know which quads to drop. The next call wipes the rest.
    """
    if not journal.value(_DELETED):
        return
    catch_up(settings, wait=False)
    await_interactive(settings)
    if state := GraphFolder(settings.data).state():
        with journal.writing():
            journal.db.execute(
                f"WITH RECURSIVE chain (seq) AS ({_DELETED} AND seq <= ? UNION "
                "SELECT previous FROM changes JOIN chain USING (seq)) "
                "UPDATE changes SET quads = NULL WHERE seq IN chain AND quads NOT NULL",
                (state.interactive,),
            )
