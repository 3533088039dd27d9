"""Datasets, harvests, link review, usage and validation. docs/jobs.md describes the routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI

from muniment.api.http.accounts.shared import ADMINISTRATORS_ONLY, NEVER_STORED
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.jobs import datasets, harvests, links, usage, validation
from muniment.api.http.jobs.children import keeping_children
from muniment.api.http.problems import PROBLEMS
from muniment.ingest.jobs.runner import running_jobs


@asynccontextmanager
async def _running(app: FastAPI) -> AsyncIterator[None]:
    with running_jobs(app.state.settings), keeping_children(app):
        yield


_administration = APIRouter(dependencies=[TAKES_TOKEN, ADMINISTRATORS_ONLY])
for subject in (datasets, harvests, links, usage):
    _administration.include_router(subject.router)

router = APIRouter(lifespan=_running, responses=PROBLEMS, dependencies=[NEVER_STORED])
router.include_router(_administration)
router.include_router(validation.router)
