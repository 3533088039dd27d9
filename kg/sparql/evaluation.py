"""The worker's side: keep the newest snapshot open, and answer one query at a time."""

import io
import math
import resource
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from pyoxigraph import NamedNode, RdfFormat, Store

from muniment.kg.errors import StorageError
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
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.text_search import with_matches
from muniment.kg.store.snapshots import GraphFolder, Lease

_IDLE_CHECK_SECONDS = 0.5
_ALARM_GRACE_SECONDS = 5


class Question(NamedTuple):
    query: str
    solutions_type: str | None
    graph_type: str | None
    default_graphs: tuple[str, ...]
    named_graphs: tuple[str, ...]


class _NewestSnapshot:
    """The lease lives in this process, so it ends with the store however the process does."""

    def __init__(self, folder: GraphFolder) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._lease: Lease | None = None
        self._store: Store | None = None
        threading.Thread(target=self._let_go_when_idle, daemon=True).start()

    @contextmanager
    def reading(self) -> Iterator[Store]:
        with self._lock:
            self._close_if_stale()
            if self._store is None:
                self._lease = self._lease or self._folder.lease()
                try:
                    self._store = Store.read_only(str(self._lease.path))
                except (OSError, RuntimeError) as error:
                    raise _unreadable(error) from error
            yield self._store

    def _close_if_stale(self) -> None:
        if self._lease and self._lease.state != self._folder.state():
            self._store = None
            self._lease.close()
            self._lease = None

    def _let_go_when_idle(self) -> None:
        while True:
            time.sleep(_IDLE_CHECK_SECONDS)
            with self._lock, suppress(OSError):
                self._close_if_stale()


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
_snapshot: _NewestSnapshot


def prepare(settings: Settings) -> None:
    """Make this process a query worker."""
    global _settings, _snapshot
    _settings, _snapshot = settings, _NewestSnapshot(GraphFolder(settings.data))
    # Anybody can crash a worker, and must not fill the disk with core dumps that way.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if not settings.service_hosts:
        forbid_sockets()


def answer(question: Question) -> Answer:
    # The pool enforces the timeout. The alarm ends a worker whose pool is frozen or gone.
    signal.alarm(min(math.ceil(_settings.query_timeout) + _ALARM_GRACE_SECONDS, 2**31 - 1))
    try:
        return _answer(question)
    finally:
        signal.alarm(0)


def _answer(question: Question) -> Answer:
    query = QueryText(with_matches(question.query, _settings), f"{_settings.base_url}/sparql")
    form = query.form()
    query.check_depth()
    federated = check_services(query, _settings.service_hosts)
    dataset = _dataset(question, query)
    media_type = question.graph_type if form == "graph" else question.solutions_type
    offered = GRAPH_TYPES if form == "graph" else SOLUTIONS_TYPES
    if media_type is None or media_type not in offered:
        raise FormatUnavailable(
            f"The answer to this query has no such format. Ask for one of {', '.join(offered)}."
        )
    output = _CappedBuffer(_settings.result_max_mb)
    with _snapshot.reading() as store:
        try:
            results = store.query(query.text, base_iri=query.base_iri, prefixes=PREFIXES, **dataset)
            results.serialize(output, offered[media_type])  # type: ignore[arg-type]
        except SyntaxError as error:
            if federated and not query.parse_error(query.text):
                raise _service_failed(error) from error
            raise query.explain(error) from error
        except (OSError, RuntimeError, ValueError) as error:
            if federated:
                raise _service_failed(error) from error
            if isinstance(error, OSError):
                raise _unreadable(error) from error
            raise MalformedQuery(f"The query cannot be run: {error}.") from error
    body = output.getvalue()
    # Oxigraph writes this element, which XML parsers refuse, rather than fail.
    if offered[media_type] == RdfFormat.RDF_XML and b"<oxprefix: " in body:
        raise FormatUnavailable(
            "The answer has a property whose IRI does not end in a name, which RDF/XML cannot "
            "express. Ask for text/turtle."
        )
    return Answer(form, media_type, body)


def _dataset(question: Question, query: QueryText) -> dict[str, Any]:
    if question.default_graphs or question.named_graphs:
        # Both, even if one is empty, or half of the query's own dataset would stay in force.
        return {
            "default_graph": _graph_names(question.default_graphs),
            "named_graphs": _graph_names(question.named_graphs),
        }
    # Given this flag, the store ignores FROM.
    return {"use_default_graph_as_union": not query.names_dataset()}


def _graph_names(iris: tuple[str, ...]) -> list[NamedNode]:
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


def _unreadable(error: Exception) -> StorageError:
    return StorageError(f"The graph cannot be read: {error}. Run `muniment rebuild`.")
