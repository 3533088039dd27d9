"""Apply the journal to Oxigraph. The caller holds the graph's lock.

Applying a change twice does no harm, so after a crash we simply go on from the last snapshot.
"""

import logging
import secrets
import shutil
from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

from pyoxigraph import NamedNode, RdfFormat, Store, parse

from muniment.kg import quads, vocabulary
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.store.snapshots import GraphFolder, GraphState

log = logging.getLogger(__name__)

# Smaller batches cost more in compaction, and larger ones in memory.
_BATCH_QUADS = 200_000
# A bulk load always writes new files, which only pays from about this size.
_BULK_QUADS = 5_000
_MOST_REMEMBERED_PARTS = 200_000


class _Batch(NamedTuple):
    # No change of its kind up to this number is left.
    last: int
    stale: list[str]
    fresh: Collection[str]


def is_usable(state: GraphState | None, journal: Journal, base_url: str) -> bool:
    """Whether applying further changes is enough to bring a graph up to date."""
    return (
        state is not None
        and (state.journal, state.base_url) == (journal.identity, base_url)
        and state.vocabulary == vocabulary.fingerprint()
        and state.interactive <= changes.head(journal)
    )


class GraphWriter:
    def __init__(self, folder: GraphFolder, journal: Journal, base_url: str) -> None:
        self._folder, self._journal, self._base_url = folder, journal, base_url
        self._store: Store | None = None
        self.applied = self._interactive = 0
        # Parts known to be in the store, which need not be sent again.
        self._loaded_parts: set[str] = set()
        self._open()

    @property
    def store(self) -> Store:
        assert self._store is not None
        return self._store

    def close(self) -> None:
        self._store = None  # pyoxigraph closes a store when the last reference goes

    def step(self, *, only_interactive: bool = False) -> bool:
        """Apply one batch of each kind and publish them. False if there was nothing to do."""
        if self._folder.rebuild_marker.exists() or not self._folder.state():
            self._rebuild()
            return True
        with self._journal.reading():
            urgent = self._next_batch(self._interactive, interactive=True)
            usual = _Batch(self.applied, [], [])
            if not only_interactive:
                usual = self._next_batch(self.applied, interactive=False)
        reached = (min(usual.last, urgent.last), urgent.last)
        if reached == (self.applied, self._interactive):
            return False
        for batch in (urgent, usual):
            self._remove(batch.stale)
            self._add(batch.fresh)
        self.applied, self._interactive = reached
        self.publish()
        return True

    def publish(self) -> None:
        """Make the store, as it is now, the snapshot that queries read."""
        name = f"{self.applied}-{secrets.token_hex(4)}"
        self.store.flush()
        self.store.backup(self._folder.snapshots / name)
        progress = (self._journal.identity, self.applied, self._interactive)
        self._folder.announce(GraphState(*progress, self._base_url, vocabulary.fingerprint(), name))

    def _open(self) -> None:
        folder, state = self._folder, self._folder.state()
        if state and state.base_url != self._base_url:
            log.warning(
                "The base URL was %s and is now %s: rebuilding the graph.",
                state.base_url,
                self._base_url,
            )
        intact = (folder.store / "CURRENT").exists() and not folder.rebuild_marker.exists()
        if state and intact and is_usable(state, self._journal, self._base_url):
            try:
                self._store = Store(folder.store)
                self.applied, self._interactive = state.applied, state.interactive
                return
            except (OSError, RuntimeError) as error:
                log.warning("%s is damaged (%s): rebuilding it.", folder.store, error)
        self._rebuild()

    def _rebuild(self) -> None:
        self._folder.request_rebuild()
        self.close()
        self._loaded_parts.clear()
        shutil.rmtree(self._folder.store, ignore_errors=True)
        self._store = Store(self._folder.store)
        batch = list(vocabulary.lines())
        with self._journal.reading():
            self.applied = self._interactive = changes.head(self._journal)
            for lines in changes.current_pieces(self._journal, Counter()):
                batch += lines
                if len(batch) >= _BATCH_QUADS:
                    self._add(batch)
                    batch = []
        self._add(batch)
        self.publish()
        self._folder.rebuild_marker.unlink(missing_ok=True)

    def _next_batch(self, after: int, *, interactive: bool) -> _Batch:
        last, size = changes.head(self._journal), 0
        replaced: set[str] = set()
        newest: dict[str, list[str]] = {}
        for change in changes.since(self._journal, after, interactive=interactive):
            replaced.update(change.before)
            newest[change.iri] = change.after
            size += len(change.before) + len(change.after)
            if size >= _BATCH_QUADS:
                last = change.seq
                break
        fresh = {line for lines in newest.values() for line in lines}
        stale = [
            line
            for line in parts.expanded(self._journal, replaced - fresh)
            if not (quads.is_shared(line) and changes.is_still_stated(self._journal, line))
        ]
        references = set(filter(parts.is_reference, fresh))
        if stale or len(self._loaded_parts) > _MOST_REMEMBERED_PARTS:
            self._loaded_parts.clear()
        fresh -= references
        fresh.update(parts.expanded(self._journal, references - self._loaded_parts))
        self._loaded_parts |= references
        return _Batch(last, stale, fresh)

    def _add(self, lines: Collection[str]) -> None:
        load = self.store.bulk_load if len(lines) >= _BULK_QUADS else self.store.load
        # Lenient, because every term was checked on its way into the journal.
        load(self._document(lines), RdfFormat.N_QUADS, lenient=True)

    def _remove(self, lines: list[str]) -> None:
        for quad in parse(self._document(lines), RdfFormat.N_QUADS, lenient=True):
            self.store.remove(quad)
        for name in {quads.graph_of(line) for line in lines}:
            graph = NamedNode(self._base_url + name)
            if next(self.store.quads_for_pattern(None, None, None, graph), None) is None:
                self.store.remove_graph(graph)

    def _document(self, lines: Iterable[str]) -> str:
        return quads.with_base("\n".join(lines), self._base_url)
