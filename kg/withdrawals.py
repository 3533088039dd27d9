"""See a withdrawal through: out of the graph and the index, and then out of the log of changes."""

import time

from muniment.kg.errors import Conflict
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store import follower
from muniment.kg.store.snapshots import GraphFolder

_POLL_SECONDS = 0.02


class StillShown(Conflict):
    """The journal has a withdrawal, but the graph or the index has not got that far."""


def await_applied(settings: Settings, journal: Journal, seq: int, seconds: float) -> bool:
    """Wait until SPARQL and search show every change up to `seq`. False if in vain."""
    end = time.monotonic() + seconds
    while _applied(settings, journal) < seq:
        if time.monotonic() > end:
            return False
        follower.catch_up(settings, wait=False)
        time.sleep(_POLL_SECONDS)
    return True


def scrub(journal: Journal, settings: Settings, deletions: str) -> None:
    """Wipe all earlier versions of what was deleted. `deletions` is SQL for the changes' numbers.

    The log's copy is what tells the graph and the index what to drop. So it stays until they
    have, and the next call wipes any that they are too late for.
    """
    if not _earlier_versions(journal, deletions):
        return
    follower.catch_up(settings, wait=False)
    follower.await_interactive(settings)
    state, applied = GraphFolder(settings.data).state(), _applied(settings, journal)
    dropped = (
        f"SELECT seq FROM changes WHERE seq IN ({deletions}) "
        f"AND seq <= iif(interactive, {state.interactive if state else 0}, {applied})"
    )
    with journal.writing():
        references: set[str] = set()
        for seq in _earlier_versions(journal, dropped):
            references.update(filter(parts.is_reference, changes.lines_of(journal, seq)))
            journal.db.execute("UPDATE changes SET quads = NULL WHERE seq = ?", (seq,))
        _drop_unused_parts(journal, references, applied)


def _applied(settings: Settings, journal: Journal) -> int:
    """How far both the graph and the index have got."""
    graph = GraphFolder(settings.data).state()
    reached = graph.applied if graph else 0
    if not settings.search_index:
        return reached
    from muniment.kg.search import feeds, indexing  # most commands never need it

    index = indexing.folder_of(journal, feeds.RECORDS).state(journal)
    return min(reached, index.applied if index else 0)


def _earlier_versions(journal: Journal, deletions: str) -> list[int]:
    rows = journal.db.execute(
        f"WITH RECURSIVE chain (seq) AS ({deletions} UNION "
        "SELECT previous FROM changes JOIN chain USING (seq)) "
        "SELECT seq FROM changes JOIN chain USING (seq) WHERE quads NOT NULL"
    )
    return [seq for (seq,) in rows]


def _drop_unused_parts(journal: Journal, references: set[str], applied: int) -> None:
    """Such as a creator whom nothing else names. Changes yet to be applied keep theirs."""
    is_unused = "SELECT uses = 0 FROM parts WHERE reference = ?"
    unused = {reference for reference in references if journal.value(is_unused, reference)}
    if unused:
        for change in changes.since(journal, applied, interactive=False):
            unused.difference_update(change.before)
        journal.db.executemany("DELETE FROM parts WHERE reference = ?", [(r,) for r in unused])
