"""Put the HTTP service together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import partial
from urllib.parse import urlsplit

from anyio import to_thread
from fastapi import APIRouter, FastAPI
from starlette.types import ASGIApp, Receive, Scope, Send

from muniment.api.http import (
    accounts,
    annotations,
    collections,
    dumps,
    entities,
    federated,
    feedback,
    graph_store,
    groups,
    guards,
    iiif,
    items,
    jobs,
    monitoring,
    oai,
    peers,
    reconciliation,
    replication,
    resources,
    routing,
    search,
    sitemaps,
    sparql,
    thumbnails,
    uploads,
    web,
)
from muniment.api.http.installation import Journals
from muniment.api.http.problems import answer_errors_as_problems
from muniment.api.http.recovery import recovered
from muniment.kg.memory_cap import fitting
from muniment.kg.settings import Settings
from muniment.kg.siblings import in_one_process
from muniment.kg.store.follower import catch_up, following

_SUBJECTS = (
    *(sparql, graph_store, search, oai, iiif, sitemaps, dumps, reconciliation, monitoring),
    *(accounts, groups, collections, uploads, jobs, federated, peers, replication),
    *(feedback, annotations, items, resources, entities, thumbnails, web),
)


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        shared = to_thread.current_default_thread_limiter()
        shared.total_tokens = fitting(int(shared.total_tokens), part=8)
        catch_up(settings, wait=False)
        with (
            closing(app.state.journals),
            in_one_process(settings.data, "follower", partial(following, settings)),
            in_one_process(settings.data, "recovery", partial(recovered, settings)),
            sparql.answering_queries(app),
        ):
            yield

    app = FastAPI(
        title="Muniment",
        lifespan=lifespan,
        # FastAPI's own pages load scripts from third parties.
        docs_url=None,
        redoc_url=None,
        # It would look for OpenTelemetry at every request. We have /metrics.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.settings, app.state.journals = settings, Journals(settings.data)
    answer_errors_as_problems(app)
    guards.install(app)
    replication.install(app)
    monitoring.install(app)
    app.add_middleware(_UnderPath, path=urlsplit(settings.base_url).path)
    for subject in _SUBJECTS:
        router = replication.as_served(settings, subject.router)
        # The routes as they are: including their router would analyse each of them again.
        app.include_router(APIRouter(lifespan=router.lifespan_context))
        app.router.routes.extend(router.routes)
    routing.install(app)
    return app


class _UnderPath:
    """Answer with the base URL's path or without it, as a proxy may have taken it off."""

    def __init__(self, app: ASGIApp, path: str) -> None:
        self._app, self._path = app, path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._path and scope["type"] == "http":
            path = scope["path"] + "/" if scope["path"] == self._path else scope["path"]
            if not path.startswith(self._path + "/"):
                path = self._path + path
            scope = {**scope, "root_path": self._path, "path": path}
        await self._app(scope, receive, send)
