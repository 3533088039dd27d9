"""The routes that only the web application has. Pages of things with an IRI are in `reading`."""

from fastapi import APIRouter

from muniment.api.http.web import (
    annotating,
    curating,
    developing,
    everywhere,
    files,
    operating,
    peers,
)

router = APIRouter(include_in_schema=False)
for area in (files, everywhere, annotating, curating, operating, developing, peers):
    router.include_router(area.router)
