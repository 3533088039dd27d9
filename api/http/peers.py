"""Run the peer node with the server, search through it, and enter single records."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, Any
from urllib.parse import parse_qs

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, FastAPI, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from muniment.api.http.accounts.shared import ADMINISTRATORS_ONLY
from muniment.api.http.bodies import json_body, media_type_of
from muniment.api.http.callers import CSRF_FIELD, TAKES_TOKEN, address_of
from muniment.api.http.installation import settings_of
from muniment.api.http.problems import PROBLEMS
from muniment.api.peers import NoNode, control, records, singles, status
from muniment.api.peers.running import running
from muniment.kg.access.rates import for_the_server
from muniment.kg.errors import Conflict, FormatError, UsageError
from muniment.kg.memory_cap import fitting

_SEARCHES_AT_ONCE, _SEARCHES_PER_MINUTE = 16, 120
_FORM = "application/x-www-form-urlencoded"
_FIELDS = {"type": "object", "properties": {name: {"type": "string"} for name in records.FIELDS}}
_RECORD_BODY = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": _FIELDS},
            _FORM: {"schema": _FIELDS},
            "application/xml": {"schema": {"type": "string", "description": "A digitalObject."}},
        },
    }
}
_OPERATORS = [TAKES_TOKEN, ADMINISTRATORS_ONLY]

Overlays = Annotated[list[str], Query(default_factory=list, description="By default, all.")]


@asynccontextmanager
async def _with_node(app: FastAPI) -> AsyncIterator[None]:
    # Waiting for peers must not use up the threads that other routes share.
    app.state.peer_threads = CapacityLimiter(fitting(_SEARCHES_AT_ONCE, part=16))
    app.state.peer_turns = for_the_server(
        "peer searches", _SEARCHES_PER_MINUTE, 60, "You have searched peers too often."
    )
    with running(app.state.settings):
        yield


router = APIRouter(prefix="/api/peers", tags=["peers"], responses=PROBLEMS, lifespan=_with_node)


class PeerItem(BaseModel):
    id: str = Field(description="To collect it from the source `peers`.")
    title: str | None
    creators: list[str]
    location: str | None
    overlay: str | None
    publisher: str = Field(description="The public key that signed it.")
    version: int
    record: dict[str, list[str]]


class PeerPage(BaseModel):
    total: int = Field(description="An estimate, if there is more than one page.")
    items: list[PeerItem]
    overlays: list[str] = Field(description="Those that were reached.")
    unreached: list[str]
    complete: bool
    next: str | None


class SingleRecord(BaseModel):
    key: str
    overlays: list[str]
    record: dict[str, list[str]]


@router.get("", dependencies=_OPERATORS)
def describe_peer_node(request: Request) -> dict[str, Any]:
    """The node's overlays, and the single records that it publishes."""
    return status.describe(settings_of(request).data)


@router.get("/search")
async def search_peers(
    request: Request,
    field: str,
    value: str,
    limit: Annotated[int, Query(ge=1, le=records.MAX_PAGE)] = 20,
    ttl: Annotated[int, Query(ge=0, le=records.MAX_TTL)] = records.MAX_TTL,
    cursor: Annotated[str, Query(pattern=f"^({records.RECORD_ID})?$")] = "",
) -> PeerPage:
    """Overlays by invitation are left out, unless they are bridged. 409 if no node is running."""
    terms, data = records.sought(field, value), settings_of(request).data
    request.app.state.peer_turns.take(address_of(request))

    def search() -> dict[str, Any]:
        try:
            return control.search(data, terms, after=cursor, limit=limit, ttl=ttl, public=True)
        except (NoNode, UsageError):
            raise Conflict("This server runs no peer node. Its operator can start one.") from None

    return PeerPage(**await to_thread.run_sync(search, limiter=request.app.state.peer_threads))


@router.post("/records", status_code=201, dependencies=_OPERATORS, openapi_extra=_RECORD_BODY)
async def add_peer_record(request: Request, response: Response, overlay: Overlays) -> SingleRecord:
    """Publish one record under this node's key."""
    saved = await _save(request, overlay, "")
    response.headers["Location"] = f"{settings_of(request).base_url}/api/peers/records/{saved.key}"
    return saved


@router.get("/records/{key}", dependencies=_OPERATORS)
def read_peer_record(request: Request, key: str) -> SingleRecord:
    return SingleRecord(**singles.find(settings_of(request).data, key))


@router.put("/records/{key}", dependencies=_OPERATORS, openapi_extra=_RECORD_BODY)
async def put_peer_record(request: Request, key: str, overlay: Overlays) -> SingleRecord:
    """Publish a new version, or a first one under a key of your choice."""
    return await _save(request, overlay, key)


@router.delete("/records/{key}", status_code=204, dependencies=_OPERATORS)
def withdraw_peer_record(request: Request, key: str) -> None:
    singles.remove(settings_of(request).data, key)
    control.settle(settings_of(request).data)


async def read_form(request: Request) -> tuple[dict[str, list[str]], list[str]]:
    """The fields that are filled in, and the overlays that are chosen."""
    try:
        form = parse_qs((await request.body()).decode(), errors="strict", max_num_fields=500)
    except ValueError:
        raise FormatError("The form is not UTF-8, or has over 500 fields.") from None
    form.pop(CSRF_FIELD, None)
    return form, form.pop("overlay", [])


async def _save(request: Request, overlays: list[str], key: str) -> SingleRecord:
    media_type = media_type_of(request)
    if media_type.endswith("xml"):
        record = singles.from_xml(await request.body())
    elif media_type == _FORM:
        form, chosen = await read_form(request)
        record, overlays = records.checked(form), overlays + chosen
    elif media_type.endswith("json"):
        if not isinstance(given := await json_body(request), dict):
            raise FormatError("Send a JSON object with the record's fields.")
        record = records.checked(given)
    else:
        raise HTTPException(415, f"Send application/json, application/xml or {_FORM}.")
    key = await run_in_threadpool(singles.save, settings_of(request).data, record, overlays, key)
    await run_in_threadpool(control.settle, settings_of(request).data)
    return SingleRecord(key=key, overlays=overlays, record=record)
