"""The Reconciliation API's routes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, RedirectResponse

from muniment.api.http import pages
from muniment.api.http.bodies import parse_json
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.representations import cacheable
from muniment.api.presentation.record import is_on_web
from muniment.kg.errors import FormatError, NotFound, UsageError
from muniment.kg.reconciliation import schema, service
from muniment.kg.reconciliation.things import Thing, Things

router = APIRouter(prefix=service.PATH)

Cursor = Annotated[int, Query(ge=0, le=service.MOST_SKIPPED)]

_PREVIEW = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{name}</title>
<body style="font: 14px/1.4 system-ui, sans-serif; margin: 8px; overflow-wrap: anywhere">
{picture}<a href="{path}" target="_blank" dir="auto">{name}</a> <small>{kind}</small>
<p dir="auto">{description}</p>
</body></html>
"""
_PICTURE = (
    '<img src="{}" alt="" referrerpolicy="no-referrer" '
    'style="float: left; max-width: 130px; max-height: 130px; margin-right: 8px">'
)


@router.get("")
@router.head("", include_in_schema=False)
def reconcile(request: Request) -> Response:
    """The manifest or, with `queries` or `extend`, what POST answers."""
    answer = _answer(request, request.query_params)
    return JSONResponse(service.manifest(settings_of(request)) if answer is None else answer)


@router.post("")
async def reconcile_form(request: Request) -> Response:
    """Candidates for the form field `queries`, or values for `extend`. Both hold JSON."""
    limit = settings_of(request).request_max_kb * 1024
    async with request.form(max_files=0, max_fields=20, max_part_size=limit) as form:
        fields = {**request.query_params, **form}
    if (answer := await run_in_threadpool(_answer, request, fields)) is None:
        raise UsageError("Send a form whose field queries, or extend, holds JSON.")
    return JSONResponse(answer)


@router.get("/suggest/entity")
def suggest_entity(request: Request, prefix: str = "", type: str = "", cursor: Cursor = 0) -> Any:
    """Entities and objects whose name begins like `prefix`."""
    with _things(request) as things:
        return service.suggest_entities(settings_of(request), things, prefix[:200], type, cursor)


@router.get("/suggest/type")
def suggest_type(prefix: str = "", cursor: Cursor = 0) -> Any:
    """The types that a query can ask for."""
    return service.suggest_types(prefix[:200], cursor)


@router.get("/suggest/property")
def suggest_property(prefix: str = "", cursor: Cursor = 0) -> Any:
    """The properties that a query can give, and `extend` can fetch."""
    return service.suggest_properties(prefix[:200], cursor)


@router.get("/properties")
def propose_properties(type: str = "", limit: Annotated[int | None, Query(ge=0)] = None) -> Any:
    """The properties of one type, the most useful first."""
    return service.propose_properties(type, limit)


@router.get("/view")
def view(request: Request, id: str) -> Response:
    """Leads from a candidate's id to its IRI."""
    with _things(request) as things:
        return RedirectResponse(pages.root(request) + _thing(things, id).node.id, 303)


@router.get("/preview")
def preview(request: Request, id: str) -> Response:
    """A small page about a candidate, for a frame."""
    with _things(request) as things:
        thing = _thing(things, id)
        shown = {"name": thing.name, "description": thing.description}
    shown |= {"kind": schema.TYPES[thing.node.kind], "path": pages.root(request) + thing.node.id}
    pictures = thing.node.links("edm:object")
    if thing.node.texts("edm:type") == ["IMAGE"]:
        pictures += thing.node.links("edm:isShownBy")
    picture = "".join([_PICTURE.format(escape(url)) for url in pictures if is_on_web(url)][:1])
    page = _PREVIEW.format(picture=picture, **{key: escape(text) for key, text in shown.items()})
    return cacheable(request, page, "text/html", {})


def _answer(request: Request, fields: Mapping[str, Any]) -> service.Json | None:
    name = next((name for name in ("queries", "extend") if name in fields), None)
    if not name:
        return None
    try:
        sent = parse_json(fields[name].encode(errors="replace"))
    except FormatError as error:
        raise FormatError(str(error).replace("The body", f"The field {name}")) from error
    with _things(request) as things:
        if name == "extend":
            return service.extend(things, sent)
        return service.reconcile(settings_of(request), things, sent)


@contextmanager
def _things(request: Request) -> Iterator[Things]:
    with open_journal(request) as journal, journal.reading():
        yield Things(journal, settings_of(request).base_url)


def _thing(things: Things, id: str) -> Thing:
    if not (thing := things.get(id)):
        raise NotFound(f"No entity or object has the id {id[:200]}.")
    return thing
