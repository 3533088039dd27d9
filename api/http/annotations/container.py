"""The routes of a container: describing it, finding in it, and posting to it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from muniment.api.http.annotations import messages
from muniment.api.http.annotations.messages import ANNO, LDP, OA
from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import problem_for
from muniment.api.http.representations import cacheable
from muniment.kg.access import Level
from muniment.kg.annotations import containers, finding, model, writing
from muniment.kg.annotations.listing import Listing
from muniment.kg.errors import MunimentError, UsageError
from muniment.kg.journal.database import Journal

router = APIRouter(dependencies=[TAKES_TOKEN])

# Viewers read one page of what they ask for, and no further.
FOUND_PER_PAGE = 1000
_RULES = f'<http://www.w3.org/TR/annotation-protocol/>; rel="{LDP}constrainedBy"'
_HEADERS = {
    "Link": f'<{LDP}BasicContainer>; rel="type", <{LDP}Resource>; rel="type", {_RULES}',
    "Allow": "GET, HEAD, OPTIONS, POST",
    "Accept-Post": f"{ANNO}, application/json",
}
_MINIMAL, _IRIS = f"{LDP}PreferMinimalContainer", f"{OA}PreferContainedIRIs"
_DESCRIPTIONS = f"{OA}PreferContainedDescriptions"


class Filters(BaseModel):
    target: list[str] = Field([], max_length=100, description="An IRI; of several, any")
    body: str = Field("", description="The IRI of a body")
    text: str = Field("", description="Words that the bodies all have")
    creator: list[str] = Field([], max_length=100, description="A user's name or IRI")
    motivation: str = Field("", description="Or a body's purpose")
    since: str = Field("", description="Created at or after this date or time")
    until: str = Field("", description="Created at or before this date or time")
    modified_since: str = Field("", description="Created or changed at or after it")

    def given(self) -> list[tuple[str, str]]:
        said = ((name, getattr(self, name)) for name in Filters.model_fields)
        return [
            (name, value)
            for name, values in said
            for value in (values if isinstance(values, list) else filter(None, [values]))
        ]

    def query(self, journal: Journal, container: str | None, base_url: str) -> finding.Query:
        creators = finding.creators_named(journal, self.creator, base_url) if self.creator else None
        others = self.model_dump(include=set(Filters.model_fields) - {"target", "creator"})
        return finding.Query(container, self.target, creators=creators, **others)


class _View(Filters):
    iris: bool | None = Field(None, description="List IRIs in place of whole annotations")
    page: int | None = Field(None, ge=0)
    part: int = Field(0, ge=0, description="Of a page that has too many bytes for one answer")


@router.get("/annotations/", response_class=Response)
@router.head("/annotations/", include_in_schema=False)
def public_container(request: Request, view: Annotated[_View, Query()]) -> Response:
    """The public container. With a filter: one page of what all public containers have."""
    return _read(request, "", view)


@router.get("/annotations/{name}/", response_class=Response)
@router.head("/annotations/{name}/", include_in_schema=False)
def container(request: Request, name: str, view: Annotated[_View, Query()]) -> Response:
    """A user's container. With a filter: one page of what it has."""
    return _read(request, name, view)


@router.post("/annotations/", status_code=201, openapi_extra=messages.JSON_BODY)
async def post_public_annotation(request: Request) -> Response:
    """Create an annotation. `Slug` suggests the end of its IRI."""
    return await _post(request, "")


@router.post("/annotations/{name}/", status_code=201, openapi_extra=messages.JSON_BODY)
async def post_annotation(request: Request, name: str) -> Response:
    """Create an annotation in a user's container."""
    return await _post(request, name)


@router.options("/annotations/", include_in_schema=False)
@router.options("/annotations/{name}/", include_in_schema=False)
def options(request: Request) -> Response:
    with _refusing_as_container(), open_journal(request) as journal:
        containers.reach(journal, caller(request), request.path_params.get("name", ""), Level.READ)
    return Response(headers=_HEADERS)


@router.api_route("/annotations/", methods=["PUT", "PATCH", "DELETE"], include_in_schema=False)
@router.api_route(
    "/annotations/{name}/", methods=["PUT", "PATCH", "DELETE"], include_in_schema=False
)
def not_here() -> Response:
    raise HTTPException(405, "Change or delete a container at /api/containers/NAME.", _HEADERS)


def headers_at(path: str) -> dict[str, str]:
    """The protocol wants these on every answer of a container, also one that no route gave."""
    return _HEADERS if re.fullmatch(r"/annotations/([^/]+/)?", path) else {}


def _read(request: Request, name: str, view: _View) -> Response:
    settings, filters = settings_of(request), view.given()
    with _refusing_as_container(), open_journal(request) as journal, journal.reading():
        found = containers.reach(journal, caller(request), name, Level.READ)
        media_type = messages.chosen_type(request)
        page = 0 if filters and view.page is None and view.iris is None else view.page
        preferred = _preferred(request) if page is None else set()
        listing = Listing(
            journal,
            settings.base_url,
            found,
            view.query(journal, None if filters and not name else name, settings.base_url),
            filters,
            _IRIS in preferred if view.iris is None else view.iris,
            FOUND_PER_PAGE if filters else settings.annotation_page_size,
        )
        if page is None:
            document = listing.collection(minimal=_MINIMAL in preferred)
        else:
            document = listing.page(page, view.part)
    headers = {"Content-Location": document["id"], "Vary": "Accept", "Allow": "GET, HEAD, OPTIONS"}
    if page is None:
        headers |= {"Vary": "Accept, Prefer"} | ({} if filters else _HEADERS)
    if preferred:
        headers["Preference-Applied"] = "return=representation"
    text = messages.written(document, media_type, settings.base_url)
    return cacheable(request, text, media_type, headers)


def _preferred(request: Request) -> set[str]:
    said = ",".join(request.headers.getlist("prefer"))
    included = " ".join(re.findall(r'include\s*=\s*("[^"]*"|[^\s,;]+)', said, re.IGNORECASE))
    preferred = set(included.replace('"', " ").split()) & {_MINIMAL, _IRIS, _DESCRIPTIONS}
    if {_IRIS, _DESCRIPTIONS} <= preferred:
        raise UsageError("Prefer: ask for the IRIs or for the descriptions, not for both.")
    return preferred


async def _post(request: Request, name: str) -> Response:
    with _refusing_as_container():
        media_type = messages.chosen_type(request)
        document = await messages.sent_json(request)
        return await run_in_threadpool(_create, request, name, document, media_type)


def _create(request: Request, name: str, document: Any, media_type: str) -> Response:
    settings, slug = settings_of(request), request.headers.get("slug", "")
    with open_journal(request) as journal:
        created = writing.create(
            journal, settings, caller(request), document, container=name, slug=slug
        )
    response = messages.annotation_response(request, created, media_type, 201)
    iri = settings.base_url + created.iri
    response.headers.update(_HEADERS | {"Location": iri, "Content-Location": iri})
    return response


@contextmanager
def _refusing_as_container() -> Iterator[None]:
    """The protocol wants a container's links on its refusals too."""
    try:
        yield
    except model.NotAnAnnotation as error:
        raise HTTPException(415, str(error), _HEADERS) from error
    except HTTPException as error:
        error.headers = {**(error.headers or {}), **_HEADERS}
        raise
    except MunimentError as error:
        answer = problem_for(error)
        if answer.status_code >= 500:
            raise
        signing_in = {"WWW-Authenticate": "Bearer"} if answer.status_code == 401 else {}
        raise HTTPException(answer.status_code, str(error), _HEADERS | signing_in) from error
