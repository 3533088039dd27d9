"""Apply the journal to Oxigraph. The caller holds the graph's lock.

Applying a change twice does no harm, so after a crash we simply go on from the last snapshot.
"""

import logging
import secrets
import shutil
from collections import Counter
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from pyoxigraph import NamedNode, RdfFormat, Store

from muniment.kg import quads, vocabulary
from muniment.kg.graphs import names, storage
from muniment.kg.graphs.lines import parsed
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.store import union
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
        self._union: Store | None = None
        self.applied = self._interactive = 0
        # Parts known to be in the store, which need not be sent again.
        self._loaded_parts: set[str] = set()
        self._open()

    @property
    def store(self) -> Store:
        assert self._store is not None
        return self._store

    def close(self) -> None:
        self._store = self._union = None  # pyoxigraph closes a store when the last reference goes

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
        self._apply_urgent(urgent)
        self._apply(usual.stale, usual.fresh)
        self.applied, self._interactive = reached
        self.publish()
        return True

    def publish(self) -> None:
        """Make the store, as it is now, the snapshot that queries read."""
        name = f"{self.applied}-{secrets.token_hex(4)}"
        self.store.flush()
        self.store.backup(self._folder.snapshots / name)
        if self._union is not None:
            self._union.flush()
            self._union.backup(self._folder.snapshots / name / union.FOLDER)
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
                self._union = union.open_if_present(folder.store)
                expected = (folder.snapshots / state.snapshot / union.FOLDER).exists()
                if expected and self._union is None:
                    self._union = union.split_off(self.store, folder.store, self._base_url)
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
                if lines and names.is_administrators_line(lines[0]):
                    continue
                batch += lines
                if len(batch) >= _BATCH_QUADS:
                    self._apply([], batch)
                    batch = []
            self._apply([], batch)
            # They go in last, so that the union shares its files with the whole store.
            for name in storage.all_names(self._journal):
                remaining = storage.lines_of(self._journal, name)
                while batch := list(islice(remaining, _BATCH_QUADS)):
                    self._add_administrators(batch)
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
            # One request may be many interactive changes, and no query may see half of them.
            if size >= _BATCH_QUADS and not interactive:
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

    def _apply_urgent(self, batch: _Batch) -> None:
        """Only interactive changes can be to administrators' graphs."""
        stale = set(filter(names.is_administrators_line, batch.stale))
        fresh = set(filter(names.is_administrators_line, batch.fresh))
        self._apply(set(batch.stale) - stale, set(batch.fresh) - fresh)
        self._remove(self.store, stale)
        if fresh:
            self._add_administrators(fresh)
        elif stale and not union.administrators_graphs(self.store, self._base_url):
            self._union = None
            union.discard(self._folder.store)

    def _apply(self, stale: Collection[str], fresh: Collection[str]) -> None:
        document = quads.with_base("\n".join(fresh), self._base_url)
        for store in (self.store, self._union):
            if store is not None:
                self._remove(store, stale)
                load = store.bulk_load if len(fresh) >= _BULK_QUADS else store.load
                # Lenient, because every term was checked on its way into the journal.
                load(document, RdfFormat.N_QUADS, lenient=True)

    def _add_administrators(self, lines: Collection[str]) -> None:
        if self._union is None:
            self._union = union.split_off(self.store, self._folder.store, self._base_url)
        extend = self.store.bulk_extend if len(lines) >= _BULK_QUADS else self.store.extend
        remaining = iter(lines)
        while batch := list(islice(remaining, _BATCH_QUADS)):
            extend(parsed(batch, self._base_url))

    def _remove(self, store: Store, lines: Collection[str]) -> None:
        for quad in parsed(lines, self._base_url):
            store.remove(quad)
        for name in {quads.graph_of(line) for line in lines}:
            graph = NamedNode(names.absolute(name, self._base_url))
            if next(store.quads_for_pattern(None, None, None, graph), None) is None:
                store.remove_graph(graph)
