"""What an operator watches: /metrics for Prometheus, usage, and a log line for each request."""

import logging
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from functools import cache
from http import HTTPMethod

from fastapi import APIRouter, FastAPI, Request, Response
from prometheus_client import (
    CONTENT_TYPE_PLAIN_0_0_4,
    CollectorRegistry,
    Counter,
    Histogram,
    Metric,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from muniment.api.http.representations import split_suffix
from muniment.kg import usage
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store import follower

log = logging.getLogger("muniment.requests")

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
async def _saving_usage(app: FastAPI) -> AsyncIterator[None]:
    with app.state.usage.saving():
        yield


router = APIRouter(lifespan=_saving_usage)


def install(app: FastAPI) -> None:
    app.state.metrics = registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    registry.register(_Holdings(app.state.settings))
    app.state.usage = tally = usage.Tally(app.state.settings.data)
    logs = app.state.settings.log_requests
    app.add_middleware(_Measured, registry=registry, tally=tally, logs=logs)


@router.get("/metrics", response_class=Response)
def metrics(request: Request) -> Response:
    """Requests, records and backlog, in Prometheus's text format."""
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Holdings:
    def __init__(self, settings: Settings) -> None:
        self._data = settings.data

    def collect(self) -> Iterator[Metric]:
        published, valid, complete = (
            GaugeMetricFamily(f"muniment_{name}", meaning, labels=["dataset"])
            for name, meaning in (
                ("records", "Published records"),
                ("valid_records", "Published records that are valid"),
                ("last_run_complete", "1 if the last run read its source to the end"),
            )
        )
        with Journal(self._data) as journal, journal.reading():
            pending = follower.pending_changes(self._data, journal)
            for name in datasets.names(journal):
                counts = records.counts(journal, name)
                published.add_metric([name], counts.records)
                valid.add_metric([name], counts.valid)
                if run := datasets.last_run(journal, name):
                    complete.add_metric([name], bool(run.get("complete")))
        yield from (published, valid, complete)
        yield GaugeMetricFamily("muniment_pending_changes", "Not yet in the graph", pending)


class _Measured:
    def __init__(
        self, app: ASGIApp, registry: CollectorRegistry, tally: usage.Tally, logs: bool
    ) -> None:
        self._app, self._tally, self._logs = app, tally, logs
        self._count = Counter(
            "muniment_requests", "Answers given", ["method", "route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "muniment_request_seconds", "Time to answer", ["route"], registry=registry
        )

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
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        self._count.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)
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
