"""The datasets, their runs and their sources."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.jobs.models import Before, DatasetName
from muniment.api.http.rendering import root
from muniment.api.http.web.operating.shared import dataset_state, page
from muniment.ingest import definitions
from muniment.ingest.jobs import overview, queue, source_files, trying
from muniment.kg import access
from muniment.kg.errors import FormatError, UsageError
from muniment.kg.times import moment

_RUNS_SHOWN = 15
_SAMPLE = 20

router = APIRouter(prefix="/admin")
entrance = APIRouter()


@entrance.get("/admin")
def all_datasets(request: Request) -> Response:
    """A moderator is led to the one part that is theirs."""
    with open_journal(request) as journal:
        access.require(journal, caller(request), access.MODERATION)
        if not access.allows(journal, caller(request), access.ADMINISTRATION, access.Level.WRITE):
            return RedirectResponse(f"{root(request)}/admin/moderation", 303)
    names = definitions.saved_names(settings_of(request).data)
    return page(request, "datasets", datasets=[dataset_state(request, name) for name in names])


@router.get("/new")
def new_source(request: Request) -> Response:
    return page(request, "new", settings=settings_of(request))


@router.get("/datasets/{name}")
def one_dataset(request: Request, name: DatasetName, before: Before = 0) -> Response:
    dataset = dataset_state(request, name)
    with open_journal(request) as journal, journal.reading():
        job = next(iter(queue.listed(journal, name, limit=1)), None)
        runs = overview.runs(journal, name, before, _RUNS_SHOWN + 1)
    last_run = dataset["last_run"]
    if job and job.finished and last_run and (moment(job.finished) or "") < last_run["started"]:
        job = None  # a command has run it since
    shown, older = runs[:_RUNS_SHOWN], runs[_RUNS_SHOWN:]
    return page(request, "dataset", dataset=dataset, job=job, runs=shown, has_older=bool(older))


@router.get("/datasets/{name}/source")
def source(
    request: Request, name: DatasetName, probe: Annotated[bool, Query()] = False
) -> Response:
    """The probe can be slow, so the page first comes without it."""
    settings, dataset = settings_of(request), dataset_state(request, name)
    found, problem = None, ""
    if probe and dataset["has_source"]:
        try:
            found = trying.probe(settings, name, None, _SAMPLE)
        except (UsageError, FormatError) as error:
            problem = str(error)
    files = [(path.name, path.stat().st_size) for path in source_files.listed(settings.data, name)]
    return page(request, "source", dataset=dataset, probe=found, problem=problem, files=files)
