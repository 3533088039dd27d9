"""The graphs as an update has left them so far. Nothing outside the worker has changed yet."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from pyoxigraph import NamedNode, Store

from muniment.kg.graphs import names, storage
from muniment.kg.graphs.edits import Edit
from muniment.kg.graphs.lines import line_of, parsed
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.sparql.errors import WorkersBusy
from muniment.kg.sparql.snapshot import NewestSnapshot, Stores
from muniment.kg.store.follower import await_interactive


class Draft:
    """Graphs go by the journal's names. `scratch` is a folder that the caller removes."""

    def __init__(
        self, settings: Settings, journal: Journal, snapshot: NewestSnapshot, scratch: Path
    ) -> None:
        self._settings, self._journal, self._base_url = settings, journal, settings.base_url
        self._snapshot, self._scratch = snapshot, scratch
        self.edits: dict[str, Edit] = {}
        # What the copy, which is made only if the update reads its own writes, still lacks.
        self._pending: dict[str, Edit] = {}
        self._held = ExitStack()
        self._published: Stores | None = None
        self._copy: Store | None = None

    def close(self) -> None:
        self._copy = self._published = None
        self._held.close()

    def administrators_graphs(self) -> list[str]:
        return list(filter(self.exists, {*storage.all_names(self._journal), *self.edits}))

    def exists(self, name: str) -> bool:
        if name in self.edits:
            return self.edits[name].exists
        if names.is_ours(name):
            return self.published().whole.contains_named_graph(self.node(name))
        return bool(storage.version_of(self._journal, name))

    def lines(self, name: str) -> Iterable[str]:
        if names.is_ours(name):
            found = self.published().whole.quads_for_pattern(None, None, None, self.node(name))
            return (line_of(quad, name, self._base_url) for quad in found)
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

    def published(self) -> Stores:
        """The snapshot, with every earlier update in it."""
        if self._published is None:
            if not await_interactive(self._settings):
                raise WorkersBusy("The graph is still taking the latest writes. Try again.")
            self._published = self._held.enter_context(self._snapshot.reading())
        return self._published

    def store(self) -> Store:
        """The snapshot with the edits so far."""
        if not self.edits:
            return self.published().whole
        if self._copy is None:
            self.published().whole.backup(self._scratch)
            self._copy = Store(self._scratch)
        for name, edit in self._pending.items():
            if edit.cleared:
                self._copy.remove_graph(self.node(name))
            for quad in parsed(edit.removed, self._base_url):
                self._copy.remove(quad)
            self._copy.extend(parsed(edit.added, self._base_url))
        self._pending = {}
        return self._copy

    def _edits_of(self, name: str) -> list[Edit]:
        names.require_writable(name, self._base_url)
        return [edits.setdefault(name, Edit()) for edits in (self.edits, self._pending)]
