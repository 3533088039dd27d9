"""The review of links."""

from fastapi import APIRouter, Request, Response

from muniment.api.http.installation import settings_of
from muniment.api.http.jobs.links import Start, Status
from muniment.api.http.web.operating.shared import page
from muniment.ingest import definitions, reviewing

_PAGE_SIZE = 20

router = APIRouter()


@router.get("/admin/links")
def review(
    request: Request,
    status: Status = "doubtful",
    dataset: str = "",
    search: str = "",
    start: Start = 0,
    id: str = "",
) -> Response:
    """With `id`, that name alone, whatever its status."""
    settings = settings_of(request)
    if id:
        found = [e for e in reviewing.listed(settings, None, "all", search) if e["id"] == id]
    else:
        found = reviewing.listed(settings, dataset or None, status, search)
    return page(
        request,
        "links",
        names=found[start : start + _PAGE_SIZE],
        total=len(found),
        start=start,
        page_size=_PAGE_SIZE,
        asked={"status": status, "dataset": dataset, "search": search},
        datasets=definitions.saved_names(settings.data),
    )
