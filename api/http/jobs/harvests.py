"""Start, schedule, watch and cancel harvests."""

from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from muniment.api.http.groups.shared import PAGE_SIZE
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.jobs.models import (
    Before,
    DatasetName,
    HarvestJob,
    HarvestJobs,
    HarvestRun,
    HarvestRuns,
    HarvestSchedule,
    JobId,
    NewJob,
    NewSchedule,
)
from muniment.ingest.jobs import defining, overview, queue, schedules

router = APIRouter(prefix="/api", tags=["jobs"])


@router.post("/jobs", status_code=202)
def start_job(request: Request, response: Response, body: NewJob) -> HarvestJob:
    """Queue a harvest. A dataset has one unfinished job at most."""
    with open_journal(request) as journal, journal.writing():
        defining.saved(settings_of(request), journal, body.dataset)
        job = queue.add(journal, body.dataset, full=body.full, allow_deletions=body.allow_deletions)
    shown = _shown(request, job)
    response.headers["Location"] = shown.url
    return shown


@router.get("/jobs")
def list_jobs(request: Request, dataset: str = "", before: Before = 0) -> HarvestJobs:
    """The newest first."""
    with open_journal(request) as journal:
        found = queue.listed(journal, dataset, before, PAGE_SIZE + 1)
    following = _next(request, "/api/jobs", [job.id for job in found], dataset=dataset)
    return HarvestJobs(items=[_shown(request, job) for job in found[:PAGE_SIZE]], next=following)


@router.get("/jobs/{id}")
def read_job(request: Request, id: JobId) -> HarvestJob:
    with open_journal(request) as journal:
        return _shown(request, queue.get(journal, id))


@router.post("/jobs/{id}/cancel")
def cancel_job(request: Request, id: JobId) -> HarvestJob:
    """The records that it has stored stay."""
    with open_journal(request) as journal:
        return _shown(request, queue.cancel(journal, id))


@router.get("/datasets/{name}/runs")
def list_runs(request: Request, name: DatasetName, before: Before = 0) -> HarvestRuns:
    """The newest first, with those of the command line."""
    with open_journal(request) as journal:
        defining.saved(settings_of(request), journal, name)
        found = [HarvestRun(**run) for run in overview.runs(journal, name, before, PAGE_SIZE + 1)]
    following = _next(request, f"/api/datasets/{name}/runs", [run.id for run in found])
    return HarvestRuns(items=found[:PAGE_SIZE], next=following)


@router.put("/datasets/{name}/schedule")
def schedule_harvests(request: Request, name: DatasetName, body: NewSchedule) -> HarvestSchedule:
    """The first harvest is at `starts`, or at once."""
    starts = body.starts.timestamp() if body.starts else None
    with open_journal(request) as journal:
        defining.saved(settings_of(request), journal, name)
        schedule = schedules.save(journal, name, body.every_minutes, starts)
    return HarvestSchedule(**overview.schedule_json(schedule))


@router.delete("/datasets/{name}/schedule", status_code=204)
def clear_schedule(request: Request, name: DatasetName) -> None:
    with open_journal(request) as journal:
        defining.saved(settings_of(request), journal, name)
        schedules.clear(journal, name)


def _shown(request: Request, job: queue.Job) -> HarvestJob:
    url = f"{settings_of(request).base_url}/api/jobs/{job.id}"
    return HarvestJob(url=url, full=job.is_full, **job._asdict())


def _next(request: Request, path: str, ids: list[int], **filters: str) -> str | None:
    if len(ids) <= PAGE_SIZE:
        return None
    query = urlencode(filters | {"before": str(ids[PAGE_SIZE - 1])})
    return f"{settings_of(request).base_url}{path}?{query}"
