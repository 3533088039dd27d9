"""Apply the journal to the embedded Oxigraph."""

import logging
import shutil
from collections.abc import Collection
from io import BytesIO
from itertools import islice

from pyoxigraph import NamedNode, RdfFormat, Store

from muniment.kg import priority, quads
from muniment.kg.graphs import names
from muniment.kg.graphs.lines import parsed
from muniment.kg.memory_cap import is_tight
from muniment.kg.store import union
from muniment.kg.store.batches import BatchWriter, is_usable, quads_in

log = logging.getLogger(__name__)

# A bulk load always writes new files, which only pays from about this size.
_BULK_QUADS, _BULK_BYTES = 5_000, 1_000_000
# It reserves 200 MB at a time, whatever it is given, and aborts the process if it cannot.
_HAS_ROOM_FOR_BULK = not is_tight()
_MERGING_NICENESS = 10


class GraphWriter(BatchWriter):
    # Smaller batches cost more in compaction, and larger ones in memory.
    batch_quads = 300_000 if _HAS_ROOM_FOR_BULK else 20_000
    _store: Store | None = None
    _union: Store | None = None

    @property
    def store(self) -> Store:
        assert self._store is not None
        return self._store

    def open(self) -> None:
        folder, state = self._folder, self._folder.state()
        intact = (folder.store / "CURRENT").exists() and not folder.rebuild_marker.exists()
        if state and intact and is_usable(state, self._journal, self._settings):
            try:
                self._store = Store(folder.store)
                self._union = union.open_if_present(folder.store)
                expected = (folder.snapshots / state.snapshot / union.FOLDER).exists()
                if expected and self._union is None:
                    self._union = union.split_off(self.store, folder.store, self._base_url)
                self.applied, self._interactive = state.applied, state.interactive
                for old in folder.store.rglob("LOG.old.*"):  # RocksDB leaves one at each opening
                    old.unlink()
                return
            except (OSError, RuntimeError) as error:
                log.warning("%s is damaged (%s): rebuilding it.", folder.store, error)
        self._rebuild()

    def close(self) -> None:
        self._store = self._union = None  # pyoxigraph closes a store when the last reference goes

    def put_loading_first(self) -> None:
        """RocksDB rewrites the whole store for every two loads, if it is given the time.

        With less, it merges more loads at once. That is no course for a server, whose small
        writes would come to wait for it.
        """
        priority.lower_threads("rocksdb:low", _MERGING_NICENESS)

    def _empty(self) -> None:
        self.close()
        shutil.rmtree(self._folder.store, ignore_errors=True)
        self._store = Store(self._folder.store)

    def _save_snapshot(self, name: str) -> None:
        self.store.flush()
        self.store.backup(self._folder.snapshots / name)
        if self._union is not None:
            self._union.flush()
            self._union.backup(self._folder.snapshots / name / union.FOLDER)

    def _apply(self, stale: Collection[str], fresh: Collection[str]) -> None:
        # Text by text: one accent would make Python hold the whole at two bytes a character.
        written = BytesIO()
        written.writelines(f"{quads.with_base(text, self._base_url)}\n".encode() for text in fresh)
        document = written.getvalue()
        in_bulk = _HAS_ROOM_FOR_BULK and len(document) >= _BULK_BYTES
        for store in (self.store, self._union):
            if store is not None:
                self._remove(store, stale, fresh)
                load = store.bulk_load if in_bulk else store.load
                # Lenient, because every term was checked on its way into the journal.
                load(document, RdfFormat.N_QUADS, lenient=True)

    def _apply_administrators(self, stale: Collection[str], fresh: Collection[str]) -> None:
        self._remove(self.store, stale, fresh)
        if fresh:
            if self._union is None:
                self._union = union.split_off(self.store, self._folder.store, self._base_url)
            in_bulk = _HAS_ROOM_FOR_BULK and len(fresh) >= _BULK_QUADS
            extend = self.store.bulk_extend if in_bulk else self.store.extend
            remaining = iter(fresh)
            while batch := list(islice(remaining, self.batch_quads)):
                extend(parsed(batch, self._base_url))
        elif stale and not union.administrators_graphs(self.store, self._base_url):
            self._union = None
            union.discard(self._folder.store)

    def _remove(self, store: Store, stale: Collection[str], fresh: Collection[str]) -> None:
        if not stale:
            return
        for quad in parsed(stale, self._base_url):
            store.remove(quad)
        # Looking for a graph's first quad walks past all that were removed, so not if one comes.
        for name in set(map(quads.graph_of, stale)) - set(map(quads.graph_of, quads_in(fresh))):
            graph = NamedNode(names.absolute(name, self._base_url))
            if next(store.quads_for_pattern(None, None, None, graph), None) is None:
                store.remove_graph(graph)
