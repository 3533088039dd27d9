"""The routes of search: records, completions, similar records, entities and places."""

import json
from typing import Annotated, Any
from urllib.parse import urlencode, urlsplit

from fastapi import APIRouter, HTTPException, Query, Request, Response

from muniment.api.http.installation import settings_of
from muniment.api.http.negotiation import best_match
from muniment.api.http.problems import PROBLEMS
from muniment.api.http.reading import searching
from muniment.api.http.representations import cacheable
from muniment.kg import search
from muniment.kg.errors import UsageError
from muniment.kg.search import fields
from muniment.kg.search.request import SORTS

router = APIRouter(tags=["search"], responses=PROBLEMS)

_FORMATS = {"json": "application/json", "html": "text/html"}
_NUMBERS = ("limit", "facet_limit")
# Browsers, mailers and script libraries add these. Any other unknown name may be a mistyped filter.
_IGNORED = ("utm_", "fbclid", "gclid", "_")
_TEXTS = {"type": "array", "items": {"type": "string"}}
_SCHEMAS: dict[str, dict[str, Any]] = {
    "q": {"type": "string"},
    "sort": {"type": "string", "enum": SORTS},
    "cursor": {"type": "string"},
    "facets": _TEXTS,
    **dict.fromkeys(_NUMBERS, {"type": "integer"}),  # noqa: RUF024
    **dict.fromkeys(fields.FILTERS, _TEXTS),
}
_DESCRIBED = {"parameters": [{"name": n, "in": "query", "schema": s} for n, s in _SCHEMAS.items()]}


@router.get("/search", openapi_extra=_DESCRIBED)
@router.head("/search", include_in_schema=False)
def records(request: Request, format: str = "") -> Response:
    """Records, with counts by facet. `next` is the address of the following page."""
    accepted = request.headers.get("accept")
    media_type = _FORMATS.get(format) if format else best_match(accepted, [*_FORMATS.values()])
    if not media_type:
        raise HTTPException(406, "Accept application/json or text/html, or give format=json.")
    if media_type == "text/html":
        try:
            return searching.results(request, _search(request, searching.OWN))
        except UsageError as error:
            return searching.refusal(request, error)
    found = search.records(settings_of(request), _search(request))
    cursor = found["next"]
    body = json.dumps(found | {"next": cursor and _next(request, cursor), "cursor": cursor})
    return cacheable(request, body, media_type, {"Vary": "Accept"})


@router.get("/search/suggest")
def suggest(request: Request, q: str = "", limit: int = 10) -> dict[str, Any]:
    """Names and titles that complete what has been typed."""
    return {"items": search.suggest(settings_of(request), q, limit)}


@router.get("/search/similar")
def similar(request: Request, id: str, limit: int = 10) -> dict[str, Any]:
    """Records like the one whose IRI is `id`."""
    return {"items": search.similar(settings_of(request), id, limit)}


@router.get("/search/entities")
def entities(
    request: Request,
    q: str = "",
    kind: Annotated[list[str] | None, Query()] = None,
    limit: int = 10,
    offset: int = 0,
) -> dict[str, Any]:
    """Agents, places, time spans and concepts, by any label or by an authority's IRI."""
    settings = settings_of(request)
    found = search.entities(settings, q, kind or (), limit=limit, offset=offset)
    return {"items": [entity.described(settings.base_url) for entity in found]}


@router.get("/search/places", openapi_extra=_DESCRIBED)
def places(request: Request) -> dict[str, Any]:
    """The matching records' places, with coordinates and counts, for a map."""
    return {"items": search.places(settings_of(request), _search(request))}


def _search(request: Request, ignored: tuple[str, ...] = ()) -> search.Search:
    given = request.query_params
    options: dict[str, Any] = {}
    for name in given:
        if name in ("q", "sort", "cursor"):
            options[name] = given[name]
        elif name in _NUMBERS:
            is_number = given[name].isdecimal() and len(given[name]) < 10
            options[name] = int(given[name]) if is_number else given[name][:60] or None
        elif name not in ("format", *ignored) and not name.startswith(_IGNORED):
            options[name] = given.getlist(name)
    return search.Search.of(**options)


def _next(request: Request, cursor: str) -> str:
    base_url = settings_of(request).base_url
    # The default base URL says nothing of where this server is.
    is_local = urlsplit(base_url).hostname == "localhost"
    here = str(request.url.replace(query="")) if is_local else f"{base_url}/search"
    kept = [pair for pair in request.query_params.multi_items() if pair[0] != "cursor"]
    return f"{here}?{urlencode([*kept, ('cursor', cursor)])}"
