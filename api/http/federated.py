"""Search here and in outside sources at once, and collect what was found."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.installation import settings_of
from muniment.api.http.problems import PROBLEMS
from muniment.ingest import federated
from muniment.ingest.federated.calls import THREADS_A_CALL
from muniment.ingest.federated.model import Status
from muniment.ingest.federated.searching import MAX_PER_SOURCE
from muniment.kg.memory_cap import fitting

T = TypeVar("T")

router = APIRouter(prefix="/api/federated", tags=["federated search"], responses=PROBLEMS)

_SEARCHES_AT_ONCE = 64
Reuse = Literal["open", "restricted", "permission"]


class Question(BaseModel):
    model_config = ConfigDict(extra="forbid")

    q: str = Field(min_length=1, description="As for /search.")
    source: list[str] = Field([], description="By default, all.")
    type: list[Literal["IMAGE", "TEXT", "SOUND", "VIDEO", "3D"]] = []
    reuse: list[Reuse] = []
    provider: list[str] = []
    data_provider: list[str] = []
    creator: list[str] = []
    contributor: list[str] = []
    country: list[str] = []
    year_from: int | None = None
    year_to: int | None = None
    per_source: int = Field(10, ge=1, le=MAX_PER_SOURCE)
    order: Literal["mixed", "source"] = "mixed"
    cursor: str = Field("", description="The last page's `next`, with the same other parameters.")


class OutsideId(BaseModel):
    source: str = Field(max_length=40)
    id: str = Field(max_length=300)


class FederatedItem(BaseModel):
    source: str
    id: str
    iri: str
    item: str | None = Field(description="Its IRI here, if it is ours or in a public collection.")
    also_in: list[OutsideId] = Field(description="Its duplicates on this page.")
    title: str | None
    description: str | None
    creators: list[str]
    contributors: list[str]
    year: int | None
    last_year: int | None
    type: str | None
    provider: str | None
    data_provider: str | None
    rights: str | None
    reuse: Reuse
    thumbnail: str | None
    is_shown_at: str | None
    is_shown_by: str | None
    edm: dict[str, Any] = Field(description="JSON-LD, in the shape of a record's own.")


class SourceReport(BaseModel):
    name: str
    title: str
    status: Status
    message: str | None
    total: int | None
    shown: int
    filtered_here: list[str] = Field(description="Filters that its `total` takes no account of.")
    notes: list[str]
    cached: bool


class FederatedPage(BaseModel):
    total: int = Field(description="The sum of the sources' own totals, duplicates included.")
    complete: bool = Field(description="No source failed.")
    sources: list[SourceReport]
    items: list[FederatedItem]
    next: str | None


class OfferedSource(BaseModel):
    name: str
    title: str
    types: list[str]
    problem: str | None


class CollectedItem(BaseModel):
    item: str
    source: str
    id: str
    fetched: str | None = Field(
        description="When its record was fetched. Null for our own, and while it is private."
    )


async def _apart(request: Request, work: Callable[[], T]) -> T:
    """Waiting for a slow source must not use up the threads that other routes share."""
    if not hasattr(request.app.state, "federated_threads"):
        sources = 1 + len(settings_of(request).search_sources)
        most = fitting(_SEARCHES_AT_ONCE, part=4, threads_each=1 + sources * THREADS_A_CALL)
        request.app.state.federated_threads = CapacityLimiter(most)
    return await to_thread.run_sync(work, limiter=request.app.state.federated_threads)


@router.get("/sources")
def list_search_sources(request: Request) -> list[OfferedSource]:
    """The sources that are turned on."""
    return [OfferedSource(**source) for source in federated.sources(settings_of(request))]


@router.get("/search")
async def search_all_sources(
    request: Request, asked: Annotated[Question, Query()]
) -> FederatedPage:
    """One page from every source. One that fails is named in `sources`, with status 200."""
    given = asked.model_dump(include=set(vars(federated.Filters())))
    filters: dict[str, Any] = {
        name: tuple(dict.fromkeys(filter(None, value))) if isinstance(value, list) else value
        for name, value in given.items()
    }
    search = partial(
        federated.search,
        *(settings_of(request), asked.q, federated.Filters(**filters)),
        only=asked.source,
        per_source=asked.per_source,
        by_source=asked.order == "source",
        cursor=asked.cursor,
    )
    return FederatedPage(**await _apart(request, search))


@router.post(
    "/collected",
    dependencies=[TAKES_TOKEN],
    responses={502: PROBLEMS["4XX"] | {"description": "The source failed. `detail` says how."}},
)
async def collect_outside_item(request: Request, user: Member, hit: OutsideId) -> CollectedItem:
    """Fetch an outside item's full record, once. It is private until a public collection has it."""
    settings = settings_of(request)

    def collect() -> CollectedItem:
        iri = settings.base_url + federated.collect(settings, user, hit.source, hit.id)
        known = federated.provenance(settings, hit.source, hit.id) or {}
        return CollectedItem(item=iri, source=hit.source, id=hit.id, fetched=known.get("fetched"))

    try:
        return await _apart(request, collect)
    except federated.SourceFailed as error:
        raise HTTPException(502, str(error)) from None
