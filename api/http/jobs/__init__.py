"""Datasets and harvests, for administrators. docs/jobs.md describes the routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI

from muniment.api.http.accounts.shared import ADMINISTRATORS_ONLY, NEVER_STORED
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.jobs import datasets, harvests
from muniment.api.http.problems import PROBLEMS
from muniment.ingest.jobs.runner import running_jobs


@asynccontextmanager
async def _running(app: FastAPI) -> AsyncIterator[None]:
    with running_jobs(app.state.settings):
        yield


router = APIRouter(
    lifespan=_running,
    responses=PROBLEMS,
    dependencies=[TAKES_TOKEN, ADMINISTRATORS_ONLY, NEVER_STORED],
)
router.include_router(datasets.router)
router.include_router(harvests.router)
