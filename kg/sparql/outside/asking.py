"""Put a query to the outside store, over our graphs alone, and take only a whole answer."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from pyoxigraph import (
    BlankNode,
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    RdfFormat,
    Triple,
    parse,
    parse_query_results,
)

from muniment.kg.errors import StorageError
from muniment.kg.graphs import names
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql.errors import MalformedQuery, QueryTimedOut, QueryTooCostly, WorkersBusy
from muniment.kg.sparql.outside.rewriting import NO_GRAPH, OutsideQuery
from muniment.kg.store.outside import terms
from muniment.kg.store.outside.client import (
    SOLUTIONS,
    AnswerTooLarge,
    Reply,
    StoreClient,
    StoreRefused,
)
from muniment.kg.store.snapshots import GRAPH_LIST, GraphFolder, store_of

_TRIPLES = "application/n-triples, text/turtle;q=0.9"
# The store's JSON may be several times the size of the CSV that we make of it.
_WORDINESS = 4
_IN_PARTS = "Ask for it in parts with LIMIT and OFFSET, or use `muniment export`."
# Virtuoso's name for the column of a SELECT * without variables.
_NO_VARIABLE = "_star_fake"


class Dataset(NamedTuple):
    default: list[str]
    named: list[str]


class OutsideGraph:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._folder = settings, GraphFolder(settings.data)
        # The pool keeps the time, and ends this process.
        self._client = StoreClient(settings, 2 * settings.query_timeout)
        self._known_rows = 100

    def graphs(self) -> list[str]:
        """All that are ours, with the administrators'."""
        state = self._folder.state()
        if self._folder.rebuild_marker.exists():
            raise WorkersBusy("The graph is being loaded into its outside store. Try again later.")
        if not state or (state.store, state.base_url) != (
            store_of(self._settings),
            self._settings.base_url,
        ):
            raise StorageError(
                f"The graph is not yet in the store at {store_of(self._settings)}. "
                "`muniment check` puts it there, or says why it cannot."
            )
        with self._folder.lease() as lease:
            return list(json.loads((lease.path / GRAPH_LIST).read_bytes()))

    def dataset(self, default: Collection[str], named: Collection[str]) -> Dataset:
        """Others' graphs are left out. Without any names: our union, and all graphs by name."""
        graphs, start = self.graphs(), self._settings.base_url + names.OURS
        if default or named:
            return Dataset([g for g in graphs if g in default], [g for g in graphs if g in named])
        return Dataset([graph for graph in graphs if graph.startswith(start)], graphs)

    def solutions(self, query: OutsideQuery, dataset: Dataset) -> QuerySolutions | QueryBoolean:
        reply = self._send(query, dataset, SOLUTIONS)
        if reply.row_cap and (query.limit is None or query.limit > reply.row_cap):
            raise _cut_short(reply.row_cap)
        with self.reading_answer():
            body = self._mended(reply) if terms.may_need_mending(reply.body) else reply.body
            return parse_query_results(body, QueryResultsFormat.JSON)

    @contextmanager
    def reading_answer(self) -> Iterator[None]:
        """Solutions are parsed as they are used."""
        try:
            yield
        except (SyntaxError, ValueError, KeyError, TypeError) as error:
            raise self._client.unreadable() from error

    def triples(self, query: OutsideQuery, dataset: Dataset) -> list[Triple]:
        body = self._send(query, dataset, _TRIPLES).body
        with self.reading_answer():
            found = parse(body, RdfFormat.TURTLE, lenient=True)
            triples = [Triple(*map(self._mended_term, quad.triple)) for quad in found]
        self._refuse_if_capped(len(triples))
        return triples

    def _send(self, query: OutsideQuery, dataset: Dataset, accept: str) -> Reply:
        hidden = {graph for graph in query.graphs if graph} - {*dataset.named}
        named = [g for g in dataset.named if None in query.graphs or g in query.graphs]
        most = self._settings.result_max_mb
        try:
            reply = self._client.query(
                query.text(hidden),
                accept=accept,
                default=dataset.default or [NO_GRAPH],
                named=[*named, NO_GRAPH] if hidden or not named else named,
                most_bytes=_WORDINESS * most * MB,
            )
        except AnswerTooLarge as error:
            raise QueryTooCostly(
                f"The answer is larger than {most} MB (the setting result_max_mb). {_IN_PARTS}"
            ) from error
        except StoreRefused as error:
            raise MalformedQuery(
                f"The outside store cannot run the query: {error.reason}. Write it another way, "
                "or with fewer values or text matches."
            ) from error
        if reply.timed_out:
            raise QueryTimedOut(
                "The outside store stopped the query at its own time limit, with only part of the "
                "answer. Make its patterns more selective."
            )
        return reply

    def _refuse_if_capped(self, count: int) -> None:
        """Virtuoso owns up to its cap for rows, but not for triples. So we ask for as many rows."""
        if count <= self._known_rows:
            return
        digits = (f"VALUES ?d{n} {{ 0 1 2 3 4 5 6 7 8 9 }}" for n in range(len(str(count))))
        cap = self._client.query(f"SELECT ?d0 {{ {' '.join(digits)} }} LIMIT {count}").row_cap
        if cap and count > cap:
            raise _cut_short(cap)
        self._known_rows = count

    def _mended(self, reply: Reply) -> bytes:
        answer = reply.json()
        if "results" not in answer:
            return reply.body
        variables = [name for name in answer["head"]["vars"] if name != _NO_VARIABLE]
        rows = [dict(self._bindings(row)) for row in answer["results"]["bindings"]]
        return json.dumps({"head": {"vars": variables}, "results": {"bindings": rows}}).encode()

    def _bindings(self, row: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
        for name, term in row.items():
            if name != _NO_VARIABLE:
                yield name, terms.incoming(term, self._settings.base_url)

    def _mended_term(self, term: Any) -> Any:
        if isinstance(term, NamedNode):
            found = terms.incoming({"type": "uri", "value": term.value}, self._settings.base_url)
            return BlankNode(found["value"]) if found["type"] == "bnode" else term
        if not isinstance(term, Literal) or term.language:
            return term
        typed = {"type": "literal", "value": term.value, "datatype": term.datatype.value}
        found = terms.incoming(typed, self._settings.base_url)
        datatype = NamedNode(found["datatype"]) if "datatype" in found else None
        return Literal(found["value"], datatype=datatype, language=found.get("xml:lang"))


def _cut_short(cap: int) -> QueryTooCostly:
    return QueryTooCostly(
        f"The outside store cuts answers off at {cap:,} rows (its setting ResultSetMaxRows), and "
        f"this one reaches that. {_IN_PARTS}"
    )
