"""What the routes of datasets and jobs take and give."""

from datetime import datetime
from typing import Annotated

from fastapi import Path, Query
from pydantic import AwareDatetime, BaseModel, Field

from muniment.api.http.groups.shared import Body
from muniment.ingest.jobs.queue import State
from muniment.ingest.jobs.schedules import MOST_MINUTES
from muniment.ingest.summary import Cause

BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

DatasetName = Annotated[str, Path(pattern="^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$")]
JobId = Annotated[int, Path(ge=1, lt=2**53)]
Before = Annotated[int, Query(ge=0, lt=2**53, description="Only those with a lower id")]


class DatasetDefinition(Body):
    """The keys of a dataset's file, as `muniment ingest` has them."""

    source: str = Field(description="A public http(s) address, an uploaded file, or . for them all")
    title: str = ""
    description: str = ""
    set: str = ""
    prefix: str = ""
    query: str = ""
    table: str = ""
    records: str = ""
    sheet: str = ""
    delimiter: str = ""
    encoding: str = ""
    follow_links: bool = False
    mapping: str = Field("", description="An uploaded .toml file")
    id_from: str = ""
    strict: bool = False
    keep_missing: bool = False
    linking: bool = True
    rights: str = ""
    data_provider: str = ""
    provider: str = ""
    type: str = ""
    language: str = ""


class DefinitionChanges(DatasetDefinition):
    """Keys that are left out stay as they are."""

    source: str = ""


class DraftMapping(BaseModel):
    mapping: str = Field(description="The text of a mapping file")


class Trial(Body):
    definition: DatasetDefinition | None = Field(None, description="In place of the saved one")
    records: int = Field(5, ge=1, le=50)


class NewJob(Body):
    dataset: str = Field(max_length=64)
    full: bool = False
    allow_deletions: bool = False


class NewSchedule(Body):
    every_minutes: int = Field(ge=1, le=MOST_MINUTES)
    starts: Annotated[AwareDatetime, Field(strict=False)] | None = None


class HarvestSchedule(BaseModel):
    every_minutes: int
    next: datetime


class RunSummary(BaseModel):
    """`read` is the sum of the five counts after it."""

    complete: bool
    read: int
    created: int
    updated: int
    unchanged: int
    held_back: int
    failed: int
    deleted: int
    valid: int
    filtered: int
    error: str | None
    notices: list[str]


class JobSummary(RunSummary):
    seconds: float
    findings: list[Cause]


class HarvestRun(BaseModel):
    id: int
    started: datetime
    summary: RunSummary | None = Field(description="Null if it is under way, or was stopped")


class HarvestRuns(BaseModel):
    items: list[HarvestRun]
    next: str | None


class HarvestJob(BaseModel):
    id: int
    url: str
    dataset: str
    state: State
    full: bool
    allow_deletions: bool
    scheduled: bool
    created: datetime
    started: datetime | None
    finished: datetime | None
    crashes: int = Field(description="How often the server died under it")
    expected: int = Field(description="About how many records are to come in all; 0 if unknown")
    summary: JobSummary | None = Field(description="So far, and since its last start")
    error: str | None


class HarvestJobs(BaseModel):
    items: list[HarvestJob]
    next: str | None


class DatasetState(BaseModel):
    name: str
    definition: DatasetDefinition | None = Field(description="Without any password or key")
    editable: bool = Field(description="False if the operator defined it")
    error: str | None = Field(description="Why the definition cannot be read")
    counts: dict[str, int]
    schedule: HarvestSchedule | None
    job: int | None = Field(description="The job that is queued or running")
    last_run: HarvestRun | None


class DatasetStates(BaseModel):
    items: list[DatasetState]


class SourceFile(BaseModel):
    name: str
    size: int
    modified: datetime


class SourceFiles(BaseModel):
    items: list[SourceFile]


class RecordFinding(BaseModel):
    severity: str
    rule: str
    message: str


class PreviewedRecord(BaseModel):
    id: str
    place: str
    valid: bool
    findings: list[RecordFinding]
    edm: str | None = Field(description="Turtle; null if the record could not be read")


class MappingPreview(BaseModel):
    items: list[PreviewedRecord]
    filtered: int = Field(description="Left out by the mapping's filter on the way")
    error: str | None = Field(description="Why the source could not be read further")
