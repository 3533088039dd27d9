"""The snapshot that a worker keeps open, and which of its stores answers a query."""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from pyoxigraph import Store

from muniment.kg.errors import StorageError
from muniment.kg.graphs.names import OURS
from muniment.kg.sparql.text import FLAGS, GAP, NAME, QueryText
from muniment.kg.store import union
from muniment.kg.store.snapshots import GraphFolder, Lease

_IDLE_CHECK_SECONDS = 0.5
# Matches at every GRAPH clause, and at look-alikes in strings, comments and names.
_GRAPH_CLAUSE = re.compile(rf"(?=GRAPH{GAP}(<[^>]*+>|{NAME}){GAP}\{{)", FLAGS)


class Stores(NamedTuple):
    whole: Store
    # Without the administrators' graphs. None if there are none.
    union: Store | None

    def for_default_dataset(self, query: QueryText, base_url: str) -> tuple[Store, dict[str, Any]]:
        """The store, and its arguments, for a query that names no dataset."""
        if self.union is None:
            return self.whole, {"use_default_graph_as_union": True}
        named = {clause[1] for clause in _GRAPH_CLAUSE.finditer(query.text)}
        if all((query.resolve(name) or "").startswith(base_url + OURS) for name in named):
            return self.union, {"use_default_graph_as_union": True}
        return self.whole, {"default_graph": list(self.union.named_graphs())}


class NewestSnapshot:
    """The lease lives in this process, so it ends with the store however the process does."""

    def __init__(self, folder: GraphFolder) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._lease: Lease | None = None
        self._stores: Stores | None = None
        threading.Thread(target=self._let_go_when_idle, daemon=True).start()

    @contextmanager
    def reading(self) -> Iterator[Stores]:
        with self._lock:
            self._close_if_stale()
            if self._stores is None:
                self._lease = self._lease or self._folder.lease()
                path = self._lease.path
                try:
                    whole = Store.read_only(str(path))
                    self._stores = Stores(whole, union.open_if_present(path, read_only=True))
                except (OSError, RuntimeError) as error:
                    raise unreadable(error) from error
            yield self._stores

    def _close_if_stale(self) -> None:
        if self._lease and self._lease.state != self._folder.state():
            self._stores = None
            self._lease.close()
            self._lease = None

    def _let_go_when_idle(self) -> None:
        while True:
            time.sleep(_IDLE_CHECK_SECONDS)
            with self._lock, suppress(OSError):
                self._close_if_stale()


def unreadable(error: Exception) -> StorageError:
    return StorageError(f"The graph cannot be read: {error}. Run `muniment rebuild`.")
