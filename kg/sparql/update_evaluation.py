"""The worker's side of an update: work out what it changes, and change nothing."""

import shutil
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, NamedNode, Quad, QuerySolution, Triple

from muniment.kg.errors import Conflict, Forbidden, FormatError, NotFound
from muniment.kg.graphs import documents, names
from muniment.kg.graphs.documents import Document
from muniment.kg.graphs.edits import Edit
from muniment.kg.graphs.lines import line_of, moved
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql import evaluation
from muniment.kg.sparql.draft import Draft, SnapshotDraft
from muniment.kg.sparql.errors import MalformedQuery, QueryTooCostly, ServiceFailed
from muniment.kg.sparql.snapshot import NewestSnapshot
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.text_search import with_matches
from muniment.kg.sparql.update_text import VARIABLE, Manage, Modify, operations


class Update(NamedTuple):
    text: str
    using: tuple[str, ...] = ()
    using_named: tuple[str, ...] = ()


# What each address of a LOAD gave: a document, or why there is none.
Loaded = Mapping[str, Document | str]


def addresses(update: Update) -> list[str]:
    """What it wants to LOAD. Workers fetch nothing themselves."""
    found = _operations(update, evaluation.worker()[0])
    return [step.source for step in found if isinstance(step, Manage) and step.verb == "LOAD"]


def edits(update: Update, loaded: Loaded, scratch: Path) -> dict[str, Edit]:
    settings = evaluation.worker()[0]
    # A worker that gave way to a short query may have left it.
    shutil.rmtree(scratch, ignore_errors=True)
    with Journal(settings.data) as journal, closing(_new_draft(journal, scratch)) as draft:
        run = _Run(settings, draft, loaded)
        for operation in _operations(update, settings):
            if isinstance(operation, Modify):
                run.modify(operation)
                continue
            try:
                run.manage(operation)
            except (NotFound, Conflict, ServiceFailed, FormatError):
                if not operation.silent:
                    raise
        return draft.edits


def _new_draft(journal: Journal, scratch: Path) -> Draft:
    settings, graph = evaluation.worker()
    if isinstance(graph, NewestSnapshot):
        return SnapshotDraft(settings, journal, graph, scratch)
    from muniment.kg.sparql.outside.draft import OutsideDraft  # httpx is slow to import

    return OutsideDraft(settings, journal, graph)


def _operations(update: Update, settings: Settings) -> list[Modify | Manage]:
    found = operations(QueryText(update.text, f"{settings.base_url}/sparql"))
    for operation in found:
        if isinstance(operation, Modify) and (update.using or update.using_named):
            if operation.within or operation.using or operation.using_named:
                raise MalformedQuery(
                    "The request has using-graph-uri or using-named-graph-uri, and the update "
                    "has USING or WITH. Leave one of the two out."
                )
            operation.using, operation.using_named = list(update.using), list(update.using_named)
    return found


class _Run:
    def __init__(self, settings: Settings, draft: Draft, loaded: Loaded) -> None:
        self._settings, self._base_url = settings, settings.base_url
        self._draft, self._loaded = draft, loaded
        self._size = 0

    def manage(self, operation: Manage) -> None:
        draft, verb = self._draft, operation.verb
        if operation.target in ("ALL", "NAMED"):
            for name in draft.administrators_graphs():
                if operation.target == "ALL" or name != names.DEFAULT:
                    draft.clear(name, exists=verb == "CLEAR")
            return
        target = names.require_writable(self._name(operation.target), self._base_url)
        if verb == "CREATE":
            if draft.exists(target):
                raise Conflict(f"The graph {draft.node(target)} exists. Write CREATE SILENT.")
            draft.add(target, [])
        elif verb in ("CLEAR", "DROP"):
            draft.clear(self._existing(target), exists=verb == "CLEAR")
        elif verb == "LOAD":
            if isinstance(document := self._loaded[operation.source], str):
                raise ServiceFailed(f"LOAD failed, and nothing was changed: {document}")
            draft.add(target, documents.read(document, target, self._base_url))
        elif (source := self._existing(self._name(operation.source))) != target:
            lines = (self._counted(moved(line, target)) for line in draft.lines(source))
            if verb == "MOVE":
                draft.clear(source, exists=False)
            if verb != "ADD":
                draft.clear(target)
            draft.add(target, lines)

    def modify(self, operation: Modify) -> None:
        default = self._name(operation.within or "DEFAULT")
        # Whether or not anything matches, so that a mistake shows at once.
        for quad in (*operation.delete, *operation.insert):
            graph = quad.graph_name
            name = self._name(graph.value) if isinstance(graph, NamedNode) else default
            names.require_writable(name, self._base_url)
        removed: dict[str, dict[str, None]] = defaultdict(dict)
        added: dict[str, dict[str, None]] = defaultdict(dict)
        for solution in self._solutions(operation):
            for template, lines in ((operation.delete, removed), (operation.insert, added)):
                for name, triple in self._filled(template, solution, default):
                    if (line := line_of(triple, name, self._base_url)) not in lines[name]:
                        lines[name][self._counted(line)] = None
        if names.DEFAULT in removed:
            self._refuse_deleting_ours(list(removed[names.DEFAULT]))
        for name, gone in removed.items():
            self._draft.remove(name, list(gone))
        for name, new in added.items():
            self._draft.add(name, new)

    def _solutions(self, operation: Modify) -> Iterator[QuerySolution | None]:
        if operation.where is None:
            yield None
            return
        where = with_matches(operation.where, self._settings)
        yield from self._draft.solutions(operation, QueryText(where, f"{self._base_url}/sparql"))

    def _filled(
        self, template: list[Quad], solution: QuerySolution | None, default: str
    ) -> Iterator[tuple[str, Triple]]:
        """As SPARQL demands, without what has an unbound variable or is not RDF."""
        fresh: dict[BlankNode, BlankNode] = defaultdict(BlankNode)

        def value(term: Any) -> Any:
            if isinstance(term, BlankNode):
                return fresh[term]
            if solution is not None and isinstance(term, NamedNode):
                return solution[term.value[len(VARIABLE) :]] if _is_variable(term) else term
            return term

        for quad in template:
            subject, predicate, object_, graph = map(value, quad)
            in_default = not isinstance(quad.graph_name, NamedNode)
            if (
                isinstance(subject, NamedNode | BlankNode)
                and isinstance(predicate, NamedNode)
                and object_ is not None
                and (in_default or isinstance(graph, NamedNode))
            ):
                name = default if in_default else self._name(graph.value)
                yield name, Triple(subject, predicate, object_)

    def _refuse_deleting_ours(self, lines: list[str]) -> None:
        """A query would still find the triple in its default graph, so success would be a lie."""
        for triple, graph in self._draft.elsewhere(lines):
            try:
                names.require_writable(self._name(graph), self._base_url)
            except Forbidden as error:
                raise Forbidden(f"{str(triple)[:300]} cannot be deleted. {error}") from None

    def _counted(self, line: str) -> str:
        self._size += len(line)
        if self._size > self._settings.result_max_mb * MB:
            raise QueryTooCostly(
                f"The update writes more than {self._settings.result_max_mb} MB (the setting "
                "result_max_mb). Nothing was changed. Make it in parts."
            )
        return line

    def _name(self, graph: str) -> str:
        return names.DEFAULT if graph == "DEFAULT" else names.relative(graph, self._base_url)

    def _existing(self, name: str) -> str:
        if name != names.DEFAULT and not self._draft.exists(name):
            raise NotFound(
                f"There is no graph {self._draft.node(name)}. Nothing was changed. "
                "Correct its name, or write SILENT."
            )
        return name


def _is_variable(term: NamedNode) -> bool:
    return term.value.startswith(VARIABLE)
