"""/sparql: the query operation of the SPARQL 1.1 Protocol."""

import asyncio
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from urllib.parse import parse_qsl

from fastapi import APIRouter, FastAPI, HTTPException, Request, Response
from starlette.requests import ClientDisconnect

from muniment.api.http.negotiation import best_match
from muniment.api.http.problems import problem
from muniment.kg.errors import QueryError
from muniment.kg.settings import Settings
from muniment.kg.sparql import GRAPH_TYPES, SOLUTIONS_TYPES, Answer, QueryPool, errors
from muniment.kg.sparql.description import describe_service
from muniment.kg.sparql.text import READ_ONLY

router = APIRouter()

_FORM = "application/x-www-form-urlencoded"
_DIRECT = "application/sparql-query"
_MAX_UNDER_WAY = 256
_MAX_PARAMETERS = 1000
_STATUS: dict[type[QueryError], int] = {
    errors.MalformedQuery: 400,
    errors.QueryRefused: 403,
    errors.FormatUnavailable: 406,
    errors.QueryTooLong: 413,
    errors.QueryTooCostly: 422,
    errors.ServiceFailed: 502,
    errors.WorkersBusy: 503,
    errors.QueryStopped: 503,
    errors.QueryTimedOut: 504,
}
_HEADERS = {
    "Vary": "Accept",
    # A query can construct any XML, and a browser would run the XHTML scripts in it.
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}


class _Queries:
    """Queries wait in threads of their own, so that other routes never queue behind them."""

    def __init__(self, pool: QueryPool, threads: ThreadPoolExecutor) -> None:
        self.pool, self._threads = pool, threads
        self._under_way = 0

    async def while_connected(self, request: Request, run: Callable[..., Answer]) -> Answer:
        if self._under_way >= _MAX_UNDER_WAY:
            raise errors.WorkersBusy("Too many queries are waiting. Try again shortly.")
        self._under_way += 1
        stop = threading.Event()
        listener = asyncio.create_task(_set_on_disconnect(request, stop))
        try:
            return await asyncio.wrap_future(self._threads.submit(run, stop=stop))
        finally:
            self._under_way -= 1
            stop.set()  # the server cancels requests that outlast its shutdown
            listener.cancel()


@contextmanager
def answering_queries(app: FastAPI) -> Iterator[None]:
    """Keep query workers for the life of the application."""
    with (
        ThreadPoolExecutor(_MAX_UNDER_WAY, "query") as threads,
        QueryPool(app.state.settings, warm=True) as pool,
    ):
        app.state.queries = _Queries(pool, threads)
        yield


@router.get("/sparql", summary="Run a SPARQL query, or describe the service")
@router.post("/sparql", summary="Run a SPARQL query")
# Registered before the two above, so that a 405 lists every method.
@router.api_route("/sparql", methods=["GET", "HEAD", "POST"], include_in_schema=False)
@router.api_route("/sparql/", methods=["GET", "HEAD", "POST"], include_in_schema=False)
async def sparql(request: Request) -> Response:
    try:
        answer = await _answer(request)
    except QueryError as error:
        status = _STATUS.get(type(error), 500)
        retry = {"Retry-After": "5"} if status == 503 else {}
        return problem(status, str(error), _HEADERS | retry)
    except ClientDisconnect:
        return problem(400, "The request ended before its body did.")
    return Response(answer.body, headers=_HEADERS, media_type=answer.media_type)


async def _answer(request: Request) -> Answer:
    settings: Settings = request.app.state.settings
    parameters = await _parameters(request, settings)
    accept = ", ".join(request.headers.getlist("accept"))
    graph_type = _negotiate(accept, GRAPH_TYPES, for_browsers="text/plain")

    def values(name: str) -> list[str]:
        return [value for key, value in parameters if key == name]

    if values("update"):
        raise errors.QueryRefused(READ_ONLY)
    texts = values("query")
    if not texts and request.method != "POST":
        if not graph_type:
            raise errors.FormatUnavailable(
                "Without a query parameter the answer is the service description. "
                f"Send a query, or ask for one of {', '.join(GRAPH_TYPES)}."
            )
        return Answer("graph", graph_type, describe_service(settings, graph_type))
    if len(texts) != 1:
        raise HTTPException(400, f"The request has {len(texts)} queries. Send exactly one.")
    queries: _Queries = request.app.state.queries
    run = partial(
        queries.pool.run,
        texts[0],
        solutions_type=_negotiate(accept, SOLUTIONS_TYPES, for_browsers="application/json"),
        graph_type=graph_type,
        # Query forms send the fields that were left blank too.
        default_graphs=filter(None, values("default-graph-uri")),
        named_graphs=filter(None, values("named-graph-uri")),
    )
    return await queries.while_connected(request, run)


def _negotiate(accept: str, offered: Iterable[str], *, for_browsers: str) -> str | None:
    """A browser would save most RDF formats to a file, so it gets one that it shows."""
    chosen = best_match(accept, [*offered, "text/html"])
    if chosen != "text/html":
        return chosen
    return best_match(accept, [for_browsers]) or best_match(accept, [*offered])


async def _parameters(request: Request, settings: Settings) -> list[tuple[str, str]]:
    """Those of the URL and those of the body, where a direct query counts as `query`."""
    parameters = _fields(request.scope["query_string"])
    if request.method != "POST":
        return parameters
    content_type = request.headers.get("content-type", "").lower().replace('"', "")
    media_type, *options = ("".join(part.split()) for part in content_type.split(";"))
    if media_type == "application/sparql-update":
        raise errors.QueryRefused(READ_ONLY)
    if media_type not in (_FORM, _DIRECT):
        raise HTTPException(415, f"Send the query with the Content-Type {_DIRECT} or {_FORM}.")
    for name, _, charset in (option.partition("=") for option in options):
        if name == "charset" and charset not in ("utf-8", "utf8", "us-ascii"):
            raise HTTPException(415, f"The request is in {charset}. Send it in UTF-8.")
    limit = settings.query_max_kb * 1024
    if media_type == _DIRECT:
        return [*parameters, ("query", _decoded(await _body(request, limit, settings)))]
    # Percent-encoding can triple a query, and other fields come with it.
    return parameters + _fields(await _body(request, 3 * limit + 4096, settings))


async def _body(request: Request, limit: int, settings: Settings) -> bytes:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise errors.QueryTooLong.beyond(settings.query_max_kb)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise errors.QueryTooLong.beyond(settings.query_max_kb)
    return bytes(body)


def _fields(encoded: bytes) -> list[tuple[str, str]]:
    if encoded.count(b"&") >= _MAX_PARAMETERS:
        raise HTTPException(400, f"The request has over {_MAX_PARAMETERS} parameters. Send fewer.")
    # Latin-1 keeps each byte as it is, whether or not it was percent-encoded.
    fields = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    known = ("query", "update", "default-graph-uri", "named-graph-uri")
    return [(name, _decoded(value.encode("latin-1"))) for name, value in fields if name in known]


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise HTTPException(400, "The request is not valid UTF-8. Send it in UTF-8.") from error


async def _set_on_disconnect(request: Request, stop: threading.Event) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    stop.set()
