"""Put the HTTP service together. Routes find the settings at `request.app.state.settings`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from muniment.api.http import sparql
from muniment.api.http.problems import answer_errors_as_problems
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up, following


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        catch_up(settings, wait=False)
        with following(settings), sparql.answering_queries(app):
            yield

    app = FastAPI(
        title="Muniment",
        lifespan=lifespan,
        # Requests are answered with the base URL's path or without, as a proxy may strip it.
        root_path=urlsplit(settings.base_url).path,
        # FastAPI's own pages load scripts from third parties.
        docs_url=None,
        redoc_url=None,
    )
    app.state.settings = settings
    answer_errors_as_problems(app)
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["*"],
        expose_headers=["ETag", "Link", "Content-Location", "Retry-After"],
    )
    app.include_router(sparql.router)
    return app
