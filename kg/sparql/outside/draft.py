"""Work an update out beside an outside store, which has no copy to try it on.

Administrators' graphs are all in the journal. So a WHERE that reads only those runs here, in
memory, where it sees the request's earlier operations and every literal as it was written.
"""

from collections.abc import Iterator
from typing import cast

from pyoxigraph import QuerySolution, QuerySolutions, Store, Triple

from muniment.kg import quads
from muniment.kg.graphs import names, storage
from muniment.kg.graphs.lines import parsed
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.sparql.draft import Draft, evaluated
from muniment.kg.sparql.errors import MalformedQuery
from muniment.kg.sparql.evaluation import listed_dataset
from muniment.kg.sparql.federation import check_services
from muniment.kg.sparql.outside.asking import Dataset, OutsideGraph
from muniment.kg.sparql.outside.rewriting import OutsideQuery
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.update_text import Modify

# Of 250 to 500 triples each.
_MOST_PIECES_IN_MEMORY = 400


class OutsideDraft(Draft):
    def __init__(self, settings: Settings, journal: Journal, graph: OutsideGraph) -> None:
        super().__init__(settings, journal)
        self._graph = graph

    def solutions(self, operation: Modify, where: QueryText) -> Iterator[QuerySolution]:
        query = OutsideQuery(where)
        default, named = self._dataset(operation)
        read = {graph for graph in named if None in query.graphs or graph in query.graphs}
        read.update(default if query.reads_default else ())
        listed = [names.relative(graph, self._base_url) for graph in read]
        pieces = sum(len(storage.pieces_of(self._journal, name)) for name in listed)
        if not any(map(names.is_ours, listed)) and pieces <= _MOST_PIECES_IN_MEMORY:
            check_services(where, ())  # this store gets the text as it was written
            store = Store()
            for name in listed:
                store.extend(parsed(self.lines(name), self._base_url))
            return evaluated(store, where, listed_dataset(default, named))
        if edited := self.edits.keys() & listed:
            raise MalformedQuery(
                f"A WHERE reads {self.node(edited.pop())} after the same request has changed it, "
                "which the outside store cannot show. Nothing was changed. Send the operations "
                "in separate requests."
            )
        self._await_earlier_updates()
        return self._ask(query, self._graph.dataset(default, named))

    def elsewhere(self, lines: list[str]) -> Iterator[tuple[Triple, str]]:
        present = set(map(quads.as_stored, self.lines(names.DEFAULT)))
        ours = self._published().default
        lacking = (line for line in lines if quads.as_stored(line) not in present)
        for quad in parsed(lacking, self._base_url):
            query = self._query(f"SELECT ?g {{ GRAPH ?g {{ {quad.triple} }} }} LIMIT 1")
            for row in self._ask(query, Dataset([], ours)):
                yield quad.triple, row["g"].value

    def _is_published(self, name: str) -> bool:
        return self.node(name).value in self._published().default

    def _published_triples(self, name: str) -> Iterator[Triple]:
        everything = self._query("SELECT ?s ?p ?o { ?s ?p ?o }")
        return (Triple(*row) for row in self._ask(everything, Dataset([self.node(name).value], [])))

    def _dataset(self, operation: Modify) -> Dataset:
        if operation.using or operation.using_named:
            return Dataset(operation.using, operation.using_named)
        ours = self._published().default
        named = [*ours, *(self.node(name).value for name in self.administrators_graphs())]
        if operation.within:
            return Dataset([operation.within], named)
        return Dataset([*ours, self.node(names.DEFAULT).value], named)

    def _published(self) -> Dataset:
        self._await_earlier_updates()
        return self._graph.dataset((), ())

    def _query(self, text: str) -> OutsideQuery:
        return OutsideQuery(QueryText(text, f"{self._base_url}/sparql"))

    def _ask(self, query: OutsideQuery, dataset: Dataset) -> Iterator[QuerySolution]:
        with self._graph.reading_answer():
            return iter(list(cast(QuerySolutions, self._graph.solutions(query, dataset))))
