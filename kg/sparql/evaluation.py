"""The worker's side: keep the newest snapshot open, and answer one query at a time."""

import io
import math
import resource
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from pyoxigraph import NamedNode, RdfFormat, serialize

from muniment.kg.namespaces import PREFIXES
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql.errors import (
    FormatUnavailable,
    MalformedQuery,
    QueryTooCostly,
    ServiceFailed,
)
from muniment.kg.sparql.federation import check_services, forbid_sockets
from muniment.kg.sparql.formats import GRAPH_TYPES, SOLUTIONS_TYPES, Answer
from muniment.kg.sparql.outside.rewriting import OutsideQuery
from muniment.kg.sparql.snapshot import NewestSnapshot, unreadable
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.text_search import with_matches
from muniment.kg.store.snapshots import GraphFolder, store_of

if TYPE_CHECKING:
    from muniment.kg.sparql.outside.asking import OutsideGraph

_ALARM_GRACE_SECONDS = 5
_PREFIXES = [(name, iri, f"{name}:") for name, iri in PREFIXES.items()]

T = TypeVar("T")


class Question(NamedTuple):
    query: str
    solutions_type: str | None
    graph_type: str | None
    default_graphs: tuple[str, ...]
    named_graphs: tuple[str, ...]


class _CappedBuffer(io.BytesIO):
    def __init__(self, megabytes: int) -> None:
        super().__init__()
        self._megabytes = megabytes

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._megabytes * MB:
            raise QueryTooCostly(
                f"The answer is larger than {self._megabytes} MB (the setting result_max_mb). "
                "Ask for it in parts with LIMIT and OFFSET, or use `muniment export`."
            )
        return super().write(data)


_settings: Settings
_snapshot: "NewestSnapshot | OutsideGraph"


def prepare(settings: Settings) -> None:
    """Make this process a query worker."""
    global _settings, _snapshot
    _settings = settings
    # Anybody can crash a worker, and must not fill the disk with core dumps that way.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if store_of(settings):
        from muniment.kg.sparql.outside.asking import OutsideGraph  # httpx is slow to import

        _snapshot = OutsideGraph(settings)
        return
    _snapshot = NewestSnapshot(GraphFolder(settings.data))
    if not settings.service_hosts:
        forbid_sockets()


def worker() -> tuple[Settings, "NewestSnapshot | OutsideGraph"]:
    return _settings, _snapshot


def with_alarm(function: Callable[..., T], *arguments: object) -> T:
    # The pool enforces the timeout. The alarm ends a worker whose pool is frozen or gone.
    signal.alarm(min(math.ceil(_settings.query_timeout) + _ALARM_GRACE_SECONDS, 2**31 - 1))
    try:
        return function(*arguments)
    finally:
        signal.alarm(0)


def answer(question: Question) -> Answer:
    query = QueryText(with_matches(question.query, _settings), f"{_settings.base_url}/sparql")
    form = query.form()
    query.check_depth()
    media_type = question.graph_type if form == "graph" else question.solutions_type
    offered = GRAPH_TYPES if form == "graph" else SOLUTIONS_TYPES
    if media_type is None or media_type not in offered:
        raise FormatUnavailable(
            f"The answer to this query has no such format. Ask for one of {', '.join(offered)}."
        )
    output = _CappedBuffer(_settings.result_max_mb)
    if isinstance(_snapshot, NewestSnapshot):
        _ask_snapshot(_snapshot, question, query, output, offered[media_type])
    else:
        _ask_outside(_snapshot, question, query, output, offered[media_type])
    body = output.getvalue()
    # Oxigraph writes this element, which XML parsers refuse, rather than fail.
    if offered[media_type] == RdfFormat.RDF_XML and b"<oxprefix: " in body:
        raise FormatUnavailable(
            "The answer has a property whose IRI does not end in a name, which RDF/XML cannot "
            "express. Ask for text/turtle."
        )
    return Answer(form, media_type, body)


def _ask_snapshot(
    snapshot: NewestSnapshot, question: Question, query: QueryText, output: io.BytesIO, syntax: Any
) -> None:
    federated = check_services(query, _settings.service_hosts)
    dataset = _dataset(question, query)
    # The store checks every one that it is given.
    prefixes = {name: iri for name, iri, used in _PREFIXES if used in query.text}
    with snapshot.reading() as stores, explaining_failures(query, federated=federated):
        store = stores.whole
        if dataset is None:
            store, dataset = stores.for_default_dataset(query, _settings.base_url)
        results = store.query(query.text, base_iri=query.base_iri, prefixes=prefixes, **dataset)
        results.serialize(output, syntax)


def _ask_outside(
    graph: "OutsideGraph", question: Question, query: QueryText, output: io.BytesIO, syntax: Any
) -> None:
    asked, listed = OutsideQuery(query), (question.default_graphs, question.named_graphs)
    listed_dataset(*listed)  # which refuses what is no IRI
    dataset = graph.dataset(*listed) if any(listed) else graph.dataset(asked.default, asked.named)
    if isinstance(syntax, RdfFormat):
        serialize(graph.triples(asked, dataset), output, syntax)
    else:
        with graph.reading_answer():
            graph.solutions(asked, dataset).serialize(output, syntax)


@contextmanager
def explaining_failures(query: QueryText, *, federated: bool) -> Iterator[None]:
    try:
        yield
    except SyntaxError as error:
        if federated and not query.parse_error(query.text):
            raise _service_failed(error) from error
        raise query.explain(error) from error
    except (OSError, RuntimeError, ValueError) as error:
        if federated:
            raise _service_failed(error) from error
        if isinstance(error, OSError):
            raise unreadable(error) from error
        raise MalformedQuery(f"The query cannot be run: {error}.") from error


def listed_dataset(default: Iterable[str], named: Iterable[str]) -> dict[str, Any]:
    # Both, even if one is empty, or half of the query's own dataset would stay in force.
    return {"default_graph": _graph_names(default), "named_graphs": _graph_names(named)}


def _dataset(question: Question, query: QueryText) -> dict[str, Any] | None:
    """None if neither names one. Given any default graph, the store ignores FROM."""
    if question.default_graphs or question.named_graphs:
        return listed_dataset(question.default_graphs, question.named_graphs)
    return {} if query.names_dataset() else None


def _graph_names(iris: Iterable[str]) -> list[NamedNode]:
    names = []
    for iri in dict.fromkeys(iris):
        try:
            names.append(NamedNode(iri))
        except ValueError as error:
            raise MalformedQuery(
                f"{iri[:200]!r} cannot name a graph: {error}. Give an absolute IRI."
            ) from error
    return names


def _service_failed(error: Exception) -> ServiceFailed:
    return ServiceFailed(
        f"A SERVICE call failed: {str(error)[:300]}. Try later, or write SERVICE SILENT."
    )
