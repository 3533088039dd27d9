"""See a withdrawal through: out of the graph and the index, and then out of the log of changes.

It must be an interactive change, which is what lets it overtake a harvest's backlog.
"""

import logging

from muniment.kg import quads
from muniment.kg.errors import Conflict, StorageError
from muniment.kg.journal import changes, datasets, parts
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store import follower
from muniment.kg.store.snapshots import GraphFolder

log = logging.getLogger(__name__)


class StillShown(Conflict):
    """The journal has a withdrawal, but the graph or the index is being rebuilt or is stuck."""


def withdraw(journal: Journal, dataset: str, local_ids: list[str]) -> None:
    """Delete deposited records, and count their dataset again. Outside any transaction."""
    datasets.withdraw(journal, dataset, local_ids)
    with changes.changing(journal) as writer:
        for entry in quads.to_nodes(datasets.description(journal, dataset), "")[:1]:
            title, text = ("".join(entry.texts(f"dcterms:{n}")) for n in ("title", "description"))
            datasets.describe(journal, writer, dataset, title, text)


def see_through(journal: Journal, settings: Settings, deletions: str, *values: object) -> bool:
    """Whether SPARQL and search have let go. `deletions` is SQL for the changes' numbers."""
    if not journal.value(deletions, *values):
        return True
    is_gone = _has_graph_caught_up(journal, settings)
    if not settings.search_index:
        return is_gone
    from muniment.kg.search import feeds, withdrawing  # most commands never need it

    of_records = f"SELECT seq FROM changes WHERE seq IN ({deletions}) AND {feeds.IS_RECORD}"
    numbers = [seq for (seq,) in journal.db.execute(of_records, values)]
    return withdrawing.drop(journal, numbers, settings.query_timeout) and is_gone


def scrub(journal: Journal, settings: Settings, deletions: str) -> bool:
    """Wipe all earlier versions of what was deleted. `deletions` is SQL for the changes' numbers.

    The log's copy is what tells the graph and the index what to drop. So it stays until they
    have. If they are too late the answer is False, and the next call wipes it.
    """
    # Not those that others delete meanwhile, which may still show.
    deletions = f"SELECT seq FROM ({deletions}) WHERE seq <= {changes.head(journal)}"
    if not _earlier_versions(journal, deletions):
        return True
    if not see_through(journal, settings, deletions):
        return False
    state = GraphFolder(settings.data).state()
    applied = state.applied if state else 0
    dropped = f"SELECT seq FROM changes WHERE seq IN ({deletions}) AND interactive"
    if settings.search_index:
        from muniment.kg.search import withdrawing

        applied = min(applied, withdrawing.applied(journal))
    with journal.writing():
        references: set[str] = set()
        for seq in _earlier_versions(journal, dropped):
            references.update(filter(parts.is_reference, changes.lines_of(journal, seq)))
            journal.db.execute("UPDATE changes SET quads = NULL WHERE seq = ?", (seq,))
        _drop_unused_parts(journal, references, applied)
    return True


def _has_graph_caught_up(journal: Journal, settings: Settings) -> bool:
    try:
        # Usually a server or a harvest has the writer, and is asked to hurry.
        with follower.graph_writer(settings, journal) as writer:
            if writer:
                writer.step(only_interactive=True)
    except StorageError as error:  # such as an outside store that is down
        log.warning("The graph is not up to date: %s", error)
        return False
    return follower.await_interactive(settings)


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
        replaced = "SELECT previous FROM changes WHERE seq > ? AND previous IS NOT NULL"
        for (seq,) in journal.db.execute(replaced, (applied,)):
            unused.difference_update(changes.lines_of(journal, seq))
        journal.db.executemany("DELETE FROM parts WHERE reference = ?", [(r,) for r in unused])
