"""The routes of collections, their members, their IRIs, and likes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from anyio import CapacityLimiter
from fastapi import APIRouter, FastAPI

from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.collections import likes, members, resolving, whole
from muniment.api.http.groups.sharing import sharing_routes
from muniment.api.http.problems import PROBLEMS
from muniment.ingest.federated.calls import THREADS_A_CALL
from muniment.kg.collections import stored
from muniment.kg.memory_cap import fitting

_COLLECTING_THREADS = 16


@asynccontextmanager
async def _running(app: FastAPI) -> AsyncIterator[None]:
    most = fitting(_COLLECTING_THREADS, part=16, threads_each=1 + THREADS_A_CALL)
    app.state.collecting_threads = CapacityLimiter(most)
    yield


router = APIRouter(lifespan=_running)
for _part in (whole, members, likes, resolving):
    router.include_router(
        _part.router, tags=["collections"], responses=PROBLEMS, dependencies=[TAKES_TOKEN]
    )
router.include_router(sharing_routes(stored.KIND, stored.API, stored.titled))
