"""Pages for developers: the SPARQL console and the API reference."""

from fastapi import APIRouter

from muniment.api.http.web.developing import console, reference

router = APIRouter()
router.include_router(console.router)
router.include_router(reference.router)
