"""Pages for curators."""

from fastapi import APIRouter

from muniment.api.http.web.curating import (
    collections,
    colours,
    entrance,
    groups,
    own,
    sharing,
    uploads,
)

router = APIRouter()
for _part in (entrance, own, collections, sharing, groups, colours, uploads):
    router.include_router(_part.router)
