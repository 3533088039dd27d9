"""Anyone may have a record judged."""

from typing import Annotated, Literal, TypeAlias

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from muniment.api.http.callers import address_of, allow_body
from muniment.api.http.installation import settings_of
from muniment.api.http.jobs.children import children_of
from muniment.api.http.jobs.models import BYTES, RecordFinding
from muniment.ingest.jobs import judging
from muniment.kg.access.rates import for_the_server

Profile: TypeAlias = Literal["external", "internal"]

_PER_MINUTE = 30

router = APIRouter(tags=["validation"])


class RecordVerdict(BaseModel):
    id: str
    valid: bool
    findings: list[RecordFinding]
    metadata_tier: str
    enriched_metadata_tier: str
    content_tier: int | None = Field(description="Null if it depends on unmeasured media")
    patterns: dict[str, int]


class RecordVerdicts(BaseModel):
    items: list[RecordVerdict] = Field(description=f"The first {judging.MOST_RECORDS}")
    total: int
    valid: int
    error: str | None = Field(description="Why the body could not be read to its end")


@router.post("/api/validate", openapi_extra={"requestBody": {"required": True, "content": BYTES}})
async def validate_records(
    request: Request,
    profile: Profile = "external",
    repair: Annotated[bool, Query(description="Judge them as they would be published")] = False,
) -> RecordVerdicts:
    """Verdict, findings and tiers of the records in the body. Nothing is stored or fetched."""
    allow_body(request, judging.MOST_KB * 1024)
    found = await judged(request, judging.Sent(await request.body()), profile, repair)
    items = [RecordVerdict(**item.to_json()) for item in found.items]
    return RecordVerdicts(items=items, total=found.total, valid=found.valid, error=found.error)


async def judged(
    request: Request, sent: judging.Sent, profile: Profile, repair: bool
) -> judging.Judged:
    state = request.app.state
    if not hasattr(state, "checks"):
        refusal = f"An address has {_PER_MINUTE} checks a minute."
        state.checks = for_the_server("checks", _PER_MINUTE, 60, refusal)
    state.checks.take(address_of(request))
    children, settings = children_of(request, for_strangers=True), settings_of(request)
    return await run_in_threadpool(
        judging.judge, children, settings, sent, profile=profile, repair=repair
    )
