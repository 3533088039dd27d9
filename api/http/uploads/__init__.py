"""Users' own files. docs/uploads.md describes the routes."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI

from muniment.api.http.groups.sharing import sharing_routes
from muniment.api.http.uploads import content, keeping
from muniment.ingest.uploads import publishing
from muniment.kg.errors import MunimentError
from muniment.kg.uploads import model, stored

log = logging.getLogger(__name__)


@asynccontextmanager
async def _up_to_date(app: FastAPI) -> AsyncIterator[None]:
    try:
        publishing.catch_up(app.state.settings)
    except MunimentError as error:
        log.warning("The records of uploads are out of date: %s", error)
    yield


router = APIRouter(lifespan=_up_to_date)
router.include_router(keeping.router)
router.include_router(content.router)
router.include_router(sharing_routes(model.KIND, model.PREFIX, stored.titled))
