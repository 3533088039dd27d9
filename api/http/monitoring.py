"""What an operator watches: /metrics for Prometheus, usage, and a log line for each request."""

import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from http import HTTPMethod

from fastapi import APIRouter, FastAPI, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, CollectorRegistry, generate_latest
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from muniment.api.http.metrics import Holdings, Processes, Requests
from muniment.api.http.representations import split_suffix
from muniment.kg import usage

log = logging.getLogger("muniment.requests")

_METHODS = frozenset(HTTPMethod.__members__)
# By how a route's pattern begins; the first that fits. What has no kind is no use of the data.
_KINDS = {
    "": (
        *("none", "/static", "/stand-ins", "/thumbnail", "/favicon", "/healthz", "/metrics"),
        *("/search/suggest", "/admin", "/api/datasets", "/api/jobs", "/api/links", "/api/usage"),
    ),
    "records": ("/item/",),
    "search": ("/search", "/api/federated"),
    "sparql": ("/sparql", "/graph-store"),
    "entities": ("/entity/",),
    "oai-pmh": ("/oai",),
    "iiif": ("/iiif/",),
    "downloads": ("/dump",),
    "annotations": ("/annotations",),
    "collections": ("/collection", "/api/collections"),
    "reconciliation": ("/reconcile",),
    "validation": ("/validate", "/api/validate"),
}


@asynccontextmanager
async def _counting(app: FastAPI) -> AsyncIterator[None]:
    with app.state.usage.saving(), app.state.requests.counts.sharing():
        yield


router = APIRouter(lifespan=_counting)


def install(app: FastAPI) -> None:
    state = app.state
    state.metrics, state.requests = CollectorRegistry(), Requests()
    for collector in (Processes(), Holdings(state.settings), state.requests):
        state.metrics.register(collector)
    state.usage, logs = usage.Tally(state.settings.data), state.settings.log_requests
    app.add_middleware(_Measured, requests=state.requests, tally=state.usage, logs=logs)


@router.get("/metrics", response_class=Response)
def metrics(request: Request) -> Response:
    """Requests, records and backlog, in Prometheus's text format."""
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Measured:
    def __init__(self, app: ASGIApp, requests: Requests, tally: usage.Tally, logs: bool) -> None:
        self._app, self._requests, self._tally, self._logs = app, requests, tally, logs

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status = time.perf_counter(), 500

        async def noting_status(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            await send(message)

        try:
            await self._app(scope, receive, noting_status)
        finally:
            self._note(scope, status, time.perf_counter() - started)

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        # The route's pattern, since a path can name something private and has no bound.
        route = getattr(scope.get("route"), "path", "none")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._requests.note(route, method, status, seconds)
        if method not in ("HEAD", "OPTIONS") and status < 400 and (kind := _kind_of(route)):
            self._tally.count(kind, _record_in(scope) if kind == "records" else None)
        if self._logs:
            # The query is left out: it can hold a search, or a code to reset a password.
            path = scope["raw_path"].decode("ascii", "backslashreplace")
            ms = round(seconds * 1000, 1)
            facts = {"method": method, "path": path, "status": status, "ms": ms}
            log.info("%s %s %s in %s ms", *facts.values(), extra={"facts": facts})


@cache
def _kind_of(route: str) -> str:
    return next((kind for kind, starts in _KINDS.items() if route.startswith(starts)), "other")


def _record_in(scope: Scope) -> tuple[str, str] | None:
    named = scope["path_params"]
    return (named["dataset"], split_suffix(named["id"])[0]) if "id" in named else None
