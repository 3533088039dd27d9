"""The routes of one annotation."""

from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from muniment.api.http.annotations import messages
from muniment.api.http.annotations.messages import LDP, OA
from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.annotations import model, permissions, stored, writing
from muniment.kg.annotations.naming import container_iri

router = APIRouter(dependencies=[TAKES_TOKEN])

Route = TypeVar("Route", bound=Callable[..., object])


def _route(method: str, **options: Any) -> Callable[[Route], Route]:
    """In the public container, and in a user's."""

    def add(route: Route) -> Route:
        for path, names in (
            ("/annotations/{id}", ["id"]),
            ("/annotations/{name}/{id}", ["name", "id"]),
        ):
            parameters = [
                {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
                for name in names
            ]
            extra = {"parameters": parameters} | (messages.JSON_BODY if method == "PUT" else {})
            router.add_api_route(path, route, methods=[method], openapi_extra=extra, **options)
        return route

    return add


@_route("GET")
@_route("HEAD", include_in_schema=False)
def annotation(request: Request, version: int | None = None, versions: bool = False) -> Response:
    """An annotation, an earlier `version` of it, or the list of its `versions`."""
    iri, base_url = _iri(request), settings_of(request).base_url
    is_history = versions or version is not None
    with open_journal(request) as journal, journal.reading():
        found = permissions.readable(journal, caller(request), iri, even_deleted=is_history)
        if versions:
            items = [
                {"id": f"{base_url}{iri}?version={edition.version}", **edition._asdict()}
                for edition in stored.history(journal, found)
            ]
            return JSONResponse({"items": items}, headers={"Cache-Control": "no-cache"})
        if version is not None:
            found = stored.as_of(journal, found, version)
    response = messages.annotation_response(request, found, messages.chosen_type(request))
    response.headers.update(_headers(request))
    return response


@_route("OPTIONS", include_in_schema=False)
def options(request: Request) -> Response:
    with open_journal(request) as journal:
        permissions.readable(journal, caller(request), _iri(request))
    return Response(headers=_headers(request))


@_route("PUT")
async def replace_annotation(request: Request) -> Response:
    """For its author or a moderator. Send its ETag as If-Match."""
    _refuse_history(request)
    media_type = messages.chosen_type(request)
    document = await messages.sent_json(request)
    try:
        return await run_in_threadpool(_replace, request, document, media_type)
    except model.NotAnAnnotation as error:
        raise HTTPException(415, str(error)) from error


@_route("DELETE", status_code=204)
def delete_annotation(request: Request) -> None:
    """For its author or a moderator. Its IRI answers 410 from then on."""
    _refuse_history(request)
    iri = _iri(request)
    with open_journal(request) as journal:
        writing.delete(journal, caller(request), iri, messages.versions_matched(request, iri))


def _replace(request: Request, document: Any, media_type: str) -> Response:
    iri, base_url = _iri(request), settings_of(request).base_url
    matched = messages.versions_matched(request, iri)
    with open_journal(request) as journal:
        replaced = writing.replace(journal, base_url, caller(request), iri, document, matched)
    response = messages.annotation_response(request, replaced, media_type)
    response.headers.update(_headers(request))
    return response


def _iri(request: Request) -> str:
    return container_iri(request.path_params.get("name", "")) + str(request.path_params["id"])


def _names_history(request: Request) -> bool:
    return "version" in request.query_params or "versions" in request.query_params


def _refuse_history(request: Request) -> None:
    if _names_history(request):
        raise HTTPException(405, "Earlier versions do not change.", _headers(request))


def _headers(request: Request) -> dict[str, str]:
    history = f"{settings_of(request).base_url}{quote(_iri(request))}?versions=1"
    return {
        "Link": f'<{LDP}Resource>; rel="type", <{OA}Annotation>; rel="type", '
        f'<{history}>; rel="version-history"',
        "Allow": "GET, HEAD, OPTIONS" + ("" if _names_history(request) else ", PUT, DELETE"),
    }
