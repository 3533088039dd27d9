"""The annotations on a record's page. Its script writes through the public protocol."""

from typing import Any

from fastapi import APIRouter, Request

from muniment.api.http import rendering
from muniment.api.http.installation import settings_of
from muniment.api.http.web.annotating.threads import discussion
from muniment.kg import search

router = APIRouter()
rendering.offer(discussion)

_SUGGESTIONS = 8


@router.get("/tag-suggestions")
def tag_suggestions(request: Request, q: str = "") -> dict[str, Any]:
    """Entities by a name that is still being typed."""
    settings = settings_of(request)
    try:
        found = search.entities(settings, q, mode="prefix", limit=_SUGGESTIONS)
    except search.TurnedOff:
        found = []
    return {"items": [entity.described(settings.base_url) for entity in found]}
