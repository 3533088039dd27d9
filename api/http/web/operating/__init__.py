"""Pages for operators. They read through the API's functions; their scripts write through it."""

from fastapi import APIRouter

from muniment.api.http.accounts.shared import ADMINISTRATORS_ONLY
from muniment.api.http.web.operating import (
    datasets,
    links,
    mapping,
    moderation,
    quality,
    usage,
    users,
    validation,
)

router = APIRouter()
for area in (datasets, mapping, quality, links, users, usage):
    router.include_router(area.router, dependencies=[ADMINISTRATORS_ONLY])
router.include_router(datasets.entrance)
router.include_router(moderation.router)
router.include_router(validation.router)
