"""/sparql: the query and update operations of the SPARQL 1.1 Protocol."""

from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from starlette.background import BackgroundTask
from starlette.types import Receive, Scope, Send

from muniment.api.http.callers import TAKES_TOKEN, allow_body
from muniment.api.http.negotiation import best_match
from muniment.api.http.openapi import query_parameters
from muniment.api.http.query_workers import (
    HEADERS,
    answering_queries,
    negotiate,
    problem_of,
    queries_of,
    require_administrator,
)
from muniment.api.http.rendering import root
from muniment.ingest.graph_loading import fetch_documents
from muniment.kg.errors import QueryError
from muniment.kg.settings import Settings
from muniment.kg.sparql import GRAPH_TYPES, SOLUTIONS_TYPES, errors, updating
from muniment.kg.sparql.description import describe_service
from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.update_evaluation import Update

__all__ = ["answering_queries", "router"]


class _QueryRoute(APIRoute):
    """The route reads its own parameters, so what FastAPI does around it is time lost."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.app = self._answer

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await self.endpoint(Request(scope, receive))
        await response(scope, receive, send)


router = APIRouter(route_class=_QueryRoute)

_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}
_PARAMETERS = (
    *("query", "default-graph-uri", "named-graph-uri"),
    *("update", "using-graph-uri", "using-named-graph-uri"),
)
_MAX_PARAMETERS = 1000
# RFC 9211.
_CACHE_STATUS = {"cache": "hit", "statistics": "fwd=miss; detail=statistics", "store": "fwd=miss"}

_Parameters = list[tuple[str, str]]

_DESCRIBED = query_parameters(
    {
        "query": "The query. Without one, the answer describes the service",
        "default-graph-uri": "A graph to query in place of the union; repeatable",
        "named-graph-uri": "A graph that GRAPH may match; repeatable",
    }
)


@router.get(
    "/sparql", summary="Run a SPARQL query, or describe the service", openapi_extra=_DESCRIBED
)
@router.post("/sparql", summary="Run a SPARQL query or update", dependencies=[TAKES_TOKEN])
# Registered before the two above, so that a 405 lists every method.
@router.api_route("/sparql", methods=["GET", "HEAD", "POST"], include_in_schema=False)
@router.api_route("/sparql/", methods=["GET", "HEAD", "POST"], include_in_schema=False)
async def sparql(request: Request) -> Response:
    settings: Settings = request.app.state.settings
    try:
        parameters = await _parameters(request, settings)
        if _values(parameters, "update"):
            await _update(request, parameters, settings)
            return Response(status_code=204)
        if _is_browsing(request, parameters):
            return RedirectResponse(f"{root(request)}/console", 303, {"Vary": "Accept"})
        return await _answer(request, parameters, settings)
    except QueryError as error:
        return problem_of(error)


def _is_browsing(request: Request, parameters: _Parameters) -> bool:
    if request.method == "POST" or _values(parameters, "query"):
        return False
    accept = ", ".join(request.headers.getlist("accept"))
    return best_match(accept, [*GRAPH_TYPES, "text/html"]) == "text/html"


async def _update(request: Request, parameters: _Parameters, settings: Settings) -> None:
    if request.method != "POST":
        raise HTTPException(400, "An update changes data. Send it by POST.")
    texts = _values(parameters, "update")
    if len(texts) > 1 or _values(parameters, "query"):
        raise HTTPException(400, "Send one update and no query. Join operations with a semicolon.")
    await require_administrator(request)
    update = Update(
        texts[0],
        _graphs(parameters, "using-graph-uri"),
        _graphs(parameters, "using-named-graph-uri"),
    )
    queries = queries_of(request)
    run = partial(updating.update, queries.pool, update, partial(fetch_documents, settings))
    await queries.while_connected(request, run)


async def _answer(request: Request, parameters: _Parameters, settings: Settings) -> Response:
    accept = ", ".join(request.headers.getlist("accept"))
    graph_type = negotiate(accept, GRAPH_TYPES, for_browsers="text/plain")
    texts = _values(parameters, "query")
    if not texts and request.method != "POST":
        if not graph_type:
            raise errors.FormatUnavailable(
                "Without a query parameter the answer is the service description. "
                f"Send a query, or ask for one of {', '.join(GRAPH_TYPES)}."
            )
        return Response(describe_service(settings, graph_type), 200, HEADERS, graph_type)
    if len(texts) != 1:
        raise HTTPException(400, f"The request has {len(texts)} queries. Send exactly one.")
    question = Question(
        texts[0],
        solutions_type=negotiate(accept, SOLUTIONS_TYPES, for_browsers="application/json"),
        graph_type=graph_type,
        default_graphs=_graphs(parameters, "default-graph-uri"),
        named_graphs=_graphs(parameters, "named-graph-uri"),
    )
    caching = ",".join(request.headers.getlist("cache-control")).lower()
    reuse = "no-cache" not in caching
    queries = queries_of(request)
    begin = partial(queries.pool.consult, question, reuse=reuse)
    answer, origin, keep = await queries.finished(request, begin)

    async def keep_once_sent() -> None:
        """Not in a thread, which the client's next request could overtake."""
        keep()

    afterwards = None if "no-store" in caching else BackgroundTask(keep_once_sent)
    status = _CACHE_STATUS[origin] if reuse else "fwd=request"
    headers = HEADERS | {"Cache-Status": f"Muniment; {status}"}
    return Response(answer.body, 200, headers, answer.media_type, afterwards)


def _values(parameters: _Parameters, name: str) -> list[str]:
    return [value for key, value in parameters if key == name]


def _graphs(parameters: _Parameters, name: str) -> tuple[str, ...]:
    # Query forms send the fields that were left blank too.
    return tuple(filter(None, _values(parameters, name)))


async def _parameters(request: Request, settings: Settings) -> _Parameters:
    """Those of the URL and those of the body, where a direct one counts as `query` or `update`."""
    parameters = _fields(request.scope["query_string"])
    if request.method != "POST":
        return parameters
    content_type = request.headers.get("content-type", "").lower().replace('"', "")
    media_type, *options = ("".join(part.split()) for part in content_type.split(";"))
    if media_type not in (_FORM, *_DIRECT):
        raise HTTPException(415, f"Send the Content-Type {', '.join(_DIRECT)} or {_FORM}.")
    for name, _, charset in (option.partition("=") for option in options):
        if name == "charset" and charset not in ("utf-8", "utf8", "us-ascii"):
            raise HTTPException(415, f"The request is in {charset}. Send it in UTF-8.")
    limit = settings.query_max_kb * 1024
    if name := _DIRECT.get(media_type, ""):
        return [*parameters, (name, _decoded(await _body(request, limit, settings)))]
    # Percent-encoding can triple a query, and other fields come with it.
    return parameters + _fields(await _body(request, 3 * limit + 4096, settings))


async def _body(request: Request, limit: int, settings: Settings) -> bytes:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > limit:
        raise errors.QueryTooLong.beyond(settings.query_max_kb)
    allow_body(request, 2 * limit)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise errors.QueryTooLong.beyond(settings.query_max_kb)
    return bytes(body)


def _fields(encoded: bytes) -> _Parameters:
    if encoded.count(b"&") >= _MAX_PARAMETERS:
        raise HTTPException(400, f"The request has over {_MAX_PARAMETERS} parameters. Send fewer.")
    # Latin-1 keeps each byte as it is, whether or not it was percent-encoded.
    fields = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    known = [(name, value) for name, value in fields if name in _PARAMETERS]
    return [(name, _decoded(value.encode("latin-1"))) for name, value in known]


def _decoded(data: bytes) -> str:
    try:
        return data.decode().removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise HTTPException(400, "The request is not valid UTF-8. Send it in UTF-8.") from error
