"""Review what the linkers were unsure of, as `muniment links` does."""

from typing import Annotated, Any, Literal, TypeAlias
from urllib.parse import urlencode

from fastapi import APIRouter, Path, Query, Request
from pydantic import BaseModel, Field

from muniment.api.http.groups.shared import PAGE_SIZE, Body
from muniment.api.http.installation import settings_of
from muniment.ingest import reviewing
from muniment.kg.errors import MunimentError, NotFound

Status: TypeAlias = Literal["doubtful", "linked", "unmatched", "accepted", "rejected", "all"]
Start = Annotated[int, Query(ge=0, lt=2**31)]

router = APIRouter(prefix="/api/links", tags=["links"])


class ReviewedNames(BaseModel):
    total: int
    items: list[dict[str, Any]] = Field(description="As `muniment links list --json` has them")
    next: str | None


class LinkDecision(Body):
    action: Literal["accept", "reject", "undo"]
    iri: str = Field("", max_length=2000, description="An authority's, if there is a choice")


@router.get("")
def list_links(
    request: Request,
    status: Status = "doubtful",
    dataset: str = "",
    search: str = "",
    start: Start = 0,
) -> ReviewedNames:
    """The commonest names first."""
    settings, end = settings_of(request), start + PAGE_SIZE
    found = reviewing.listed(settings, dataset or None, status, search)
    query = urlencode({"status": status, "dataset": dataset, "search": search, "start": end})
    following = f"{settings.base_url}/api/links?{query}" if found[end:] else None
    return ReviewedNames(total=len(found), items=found[start:end], next=following)


@router.post("/{id}/decision")
def decide_link(
    request: Request, id: Annotated[str, Path(max_length=64)], body: LinkDecision
) -> dict[str, Any]:
    """It relinks the records that have the name, and gives its entry as it then is."""
    try:
        return reviewing.decide(settings_of(request), body.action, id, body.iri)
    except MunimentError as error:
        if type(error) is not MunimentError:
            raise
        raise NotFound(f"No name has the id {id}. /api/links?status=all lists them.") from error
