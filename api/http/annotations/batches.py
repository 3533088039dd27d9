"""/api/annotations/import and /export."""

from collections.abc import Iterator
from typing import Annotated
from urllib.parse import quote, urlencode

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.annotations import messages
from muniment.api.http.annotations.container import Filters
from muniment.api.http.bodies import allow_body
from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.access import Level
from muniment.kg.annotations import batches, containers, finding
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB

router = APIRouter(dependencies=[TAKES_TOKEN])

MOST_IMPORTED = 1000
_MOST_BYTES = 16 * MB


class Imported(BaseModel):
    created: list[str] = Field(description="The new IRIs, in the order given")
    skipped: list[str] = Field(description="The ids of those that the container had already")


class _Selection(Filters):
    container: str | None = Field(None, description="Its name. By default, all public ones")


@router.post("/api/annotations/import", openapi_extra=messages.JSON_BODY)
async def import_annotations(request: Request, user: Member, container: str = "") -> Imported:
    """A list, a page or a collection, as the caller's. If one is refused, none is stored."""
    allow_body(request, _MOST_BYTES)
    batch, base_url = await messages.sent_json(request), settings_of(request).base_url

    def store() -> batches.Imported:
        with open_journal(request) as journal:
            return batches.import_all(journal, base_url, user, batch, container, MOST_IMPORTED)

    return Imported(**(await run_in_threadpool(store))._asdict())


@router.get(batches.EXPORT, response_class=Response)
def export_annotations(request: Request, chosen: Annotated[_Selection, Query()]) -> Response:
    """One AnnotationPage, however many there are."""
    settings = settings_of(request)
    with open_journal(request) as journal:
        containers.reach(journal, caller(request), chosen.container or "", Level.READ)
        query = chosen.query(journal, chosen.container, settings.base_url)
        # A wrong filter must be refused before the first byte is sent.
        finding.find(journal, query, settings.base_url, limit=0)
    filters = urlencode(chosen.given(), quote_via=quote)

    def pieces() -> Iterator[str]:
        with Journal(settings.data, any_thread=True) as journal:
            yield from batches.export(journal, settings.base_url, query, filters)

    return StreamingResponse(pieces(), media_type=messages.ANNO)
