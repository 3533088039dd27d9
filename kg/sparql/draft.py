"""The graphs as an update has left them so far. Nothing outside the worker has changed yet."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from pyoxigraph import NamedNode, Quad, QuerySolution, Store, Triple

from muniment.kg.graphs import names, storage
from muniment.kg.graphs.edits import Edit
from muniment.kg.graphs.lines import line_of, parsed
from muniment.kg.journal.database import Journal
from muniment.kg.namespaces import PREFIXES
from muniment.kg.settings import Settings
from muniment.kg.sparql.errors import WorkersBusy
from muniment.kg.sparql.evaluation import explaining_failures, listed_dataset
from muniment.kg.sparql.federation import check_services
from muniment.kg.sparql.snapshot import NewestSnapshot, Stores
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.update_text import Modify
from muniment.kg.store.follower import await_interactive


class Draft(ABC):
    """Graphs go by the journal's names."""

    def __init__(self, settings: Settings, journal: Journal) -> None:
        self._settings, self._journal, self._base_url = settings, journal, settings.base_url
        self.edits: dict[str, Edit] = {}
        self._held = ExitStack()

    @abstractmethod
    def solutions(self, operation: Modify, where: QueryText) -> Iterator[QuerySolution]: ...

    @abstractmethod
    def elsewhere(self, lines: list[str]) -> Iterator[tuple[Triple, str]]:
        """Of lines that their own graph lacks, the triple and the IRI of a graph that has it."""

    @abstractmethod
    def _is_published(self, name: str) -> bool: ...

    @abstractmethod
    def _published_triples(self, name: str) -> Iterable[Triple | Quad]: ...

    def close(self) -> None:
        self._held.close()

    def administrators_graphs(self) -> list[str]:
        return list(filter(self.exists, {*storage.all_names(self._journal), *self.edits}))

    def exists(self, name: str) -> bool:
        if name in self.edits:
            return self.edits[name].exists
        if names.is_ours(name):
            return self._is_published(name)
        return bool(storage.version_of(self._journal, name))

    def lines(self, name: str) -> Iterable[str]:
        if names.is_ours(name):
            return (line_of(found, name, self._base_url) for found in self._published_triples(name))
        edit = self.edits.get(name, Edit())
        return edit.applied_to(storage.lines_of(self._journal, name)).values()

    def add(self, name: str, lines: Iterable[str]) -> None:
        listed = list(lines)
        for edit in self._edits_of(name):
            edit.add(listed)

    def remove(self, name: str, lines: list[str]) -> None:
        if self.exists(names.require_writable(name, self._base_url)):
            for edit in self._edits_of(name):
                edit.remove(lines)

    def clear(self, name: str, *, exists: bool = True) -> None:
        for edit in self._edits_of(name):
            edit.clear(exists=exists)

    def node(self, name: str) -> NamedNode:
        return NamedNode(names.absolute(name, self._base_url))

    def _edits_of(self, name: str) -> list[Edit]:
        return [self.edits.setdefault(names.require_writable(name, self._base_url), Edit())]

    def _await_earlier_updates(self) -> None:
        if not await_interactive(self._settings):
            raise WorkersBusy("The graph is still taking the latest writes. Try again.")


def evaluated(
    store: Store, query: QueryText, dataset: dict[str, Any], *, federated: bool = False
) -> Iterator[QuerySolution]:
    with explaining_failures(query, federated=federated):
        yield from store.query(  # type: ignore[misc]
            query.text, base_iri=query.base_iri, prefixes=PREFIXES, **dataset
        )


class SnapshotDraft(Draft):
    """Over the embedded store. `scratch` is a folder that the caller removes."""

    def __init__(
        self, settings: Settings, journal: Journal, snapshot: NewestSnapshot, scratch: Path
    ) -> None:
        super().__init__(settings, journal)
        self._snapshot, self._scratch = snapshot, scratch
        # What the copy, which is made only if the update reads its own writes, still lacks.
        self._pending: dict[str, Edit] = {}
        self._stores: Stores | None = None
        self._copy: Store | None = None

    def close(self) -> None:
        self._copy = self._stores = None
        super().close()

    def solutions(self, operation: Modify, where: QueryText) -> Iterator[QuerySolution]:
        federated = check_services(where, self._settings.service_hosts)
        store, dataset = self._dataset(operation, where)
        return evaluated(store, where, dataset, federated=federated)

    def elsewhere(self, lines: list[str]) -> Iterator[tuple[Triple, str]]:
        store = self._store()
        for quad in parsed(lines, self._base_url):
            if quad not in store:
                for found in store.quads_for_pattern(quad.subject, quad.predicate, quad.object):
                    yield quad.triple, str(found.graph_name)[1:-1]

    def _is_published(self, name: str) -> bool:
        return self._published().whole.contains_named_graph(self.node(name))

    def _published_triples(self, name: str) -> Iterable[Quad]:
        return self._published().whole.quads_for_pattern(None, None, None, self.node(name))

    def _edits_of(self, name: str) -> list[Edit]:
        return [*super()._edits_of(name), self._pending.setdefault(name, Edit())]

    def _dataset(self, operation: Modify, query: QueryText) -> tuple[Store, dict[str, Any]]:
        if operation.using or operation.using_named:
            return self._store(), listed_dataset(operation.using, operation.using_named)
        if operation.within:
            return self._store(), {"default_graph": NamedNode(operation.within)}
        if not self.edits and not self.exists(names.DEFAULT):
            return self._published().for_default_dataset(query, self._base_url)
        store, start = self._store(), self._base_url + names.OURS
        ours = [graph for graph in store.named_graphs() if graph.value.startswith(start)]
        return store, {"default_graph": [*ours, self.node(names.DEFAULT)]}

    def _published(self) -> Stores:
        """The snapshot, with every earlier update in it."""
        if self._stores is None:
            self._await_earlier_updates()
            self._stores = self._held.enter_context(self._snapshot.reading())
        return self._stores

    def _store(self) -> Store:
        """The snapshot with the edits so far."""
        if not self.edits:
            return self._published().whole
        if self._copy is None:
            self._published().whole.backup(self._scratch)
            self._copy = Store(self._scratch)
        for name, edit in self._pending.items():
            if edit.cleared:
                self._copy.remove_graph(self.node(name))
            for quad in parsed(edit.removed, self._base_url):
                self._copy.remove(quad)
            self._copy.extend(parsed(edit.added, self._base_url))
        self._pending = {}
        return self._copy
