"""The routes of collections, their members, their IRIs, and likes."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from anyio import CapacityLimiter
from fastapi import APIRouter, FastAPI

from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.collections import likes, members, resolving, whole
from muniment.api.http.groups.sharing import sharing_routes
from muniment.api.http.problems import PROBLEMS
from muniment.ingest import federated
from muniment.kg import personal_data
from muniment.kg.collections import publishing, stored
from muniment.kg.errors import MunimentError
from muniment.kg.journal.database import Journal

log = logging.getLogger(__name__)

_COLLECTING_THREADS = 16


@asynccontextmanager
async def _running(app: FastAPI) -> AsyncIterator[None]:
    app.state.collecting_threads = CapacityLimiter(_COLLECTING_THREADS)
    # A server may have stopped between a change of privacy and what follows from it.
    with Journal(app.state.settings.data) as journal:
        publishing.follow_uploads(journal)
        try:
            federated.settle(app.state.settings, journal)
        except MunimentError as error:
            log.warning("The records of collected items are out of date: %s", error)
        personal_data.scrub(journal, app.state.settings)
    yield


router = APIRouter(lifespan=_running)
for _part in (whole, members, likes, resolving):
    router.include_router(
        _part.router, tags=["collections"], responses=PROBLEMS, dependencies=[TAKES_TOKEN]
    )
router.include_router(sharing_routes(stored.KIND, stored.API, stored.titled))
