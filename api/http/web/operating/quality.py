"""A dataset's quality report, in the words of `muniment report`."""

import json
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from muniment.api.cli.report import sections as wording
from muniment.api.cli.report.page import as_html
from muniment.api.cli.report.spreadsheet import as_csv
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.jobs.models import DatasetName
from muniment.api.http.web.operating.shared import dataset_state, page
from muniment.ingest.jobs.bounded import in_child
from muniment.ingest.reporting.building import report
from muniment.kg import iris
from muniment.kg.journal import changes
from muniment.kg.settings import Settings

_DETAILS_SHOWN = 100
_EXAMPLES_SHOWN = 5
# More than this would keep the interpreter from other requests for over a second.
_MOST_RECORDS_HERE = 1000
_MOST_SECONDS = 600
# The journal does not hear of everything, such as a link that was found broken.
_KEPT_SECONDS = 600
_DOWNLOADS: dict[str, tuple[Callable[[wording.Report], str], str]] = {
    "csv": (lambda found: "\ufeff" + as_csv(found), "text/csv"),
    "html": (as_html, "text/html"),
    "json": (json.dumps, "application/json"),
}

router = APIRouter()


@router.get("/admin/datasets/{name}/quality")
def quality(
    request: Request,
    name: DatasetName,
    rule: Annotated[str, Query(max_length=200)] = "",
    download: Literal["", "csv", "html", "json"] = "",
    wait: bool = False,
) -> Response:
    """A large dataset's page first comes without the report."""
    settings, dataset = settings_of(request), dataset_state(request, name)
    if dataset["counts"]["records"] <= _MOST_RECORDS_HERE:
        found = report(settings, name, rule or None)
    elif wait or download:
        with open_journal(request) as journal:
            state = (changes.head(journal), str(dataset["last_run"]), time.time() // _KEPT_SECONDS)
        found = _large_report(settings, name, rule or None, state)
    else:
        return page(request, "quality", dataset=dataset, report=None, rule=rule)
    if download:
        write, media_type = _DOWNLOADS[download]
        disposition = f'attachment; filename="{name}-quality.{download}"'
        headers = {"Content-Disposition": disposition, "Cache-Control": "no-store"}
        return Response(write(found), headers=headers, media_type=media_type)
    sections, spreads = wording.sections(found), wording.spreads(found)
    details = found["details"][:_DETAILS_SHOWN]
    rows = (row for section in sections for row in section.rows[: section.shown])
    named = [id for row in rows for id in row.examples[:_EXAMPLES_SHOWN]]
    return page(
        request,
        "quality",
        dataset=dataset,
        report=found,
        rule=rule,
        sections=sections,
        spreads=spreads,
        tier_note=wording.tier_note(found) if spreads else "",
        details=details,
        examples_shown=_EXAMPLES_SHOWN,
        items=_items(request, name, named + [record["id"] for record in details]),
    )


@lru_cache(maxsize=3)
def _large_report(
    settings: Settings, name: str, rule: str | None, _state: object
) -> dict[str, Any]:
    return in_child("The report", _MOST_SECONDS, report, settings, name, rule)


def _items(request: Request, dataset: str, source_ids: list[str]) -> dict[str, str]:
    """The IRIs of those that are published."""
    with open_journal(request) as journal:
        rows = journal.db.execute(
            "SELECT source_id, id FROM records WHERE dataset = ? AND digest IS NOT NULL "
            "AND source_id IN (SELECT value FROM json_each(?))",
            (dataset, json.dumps(source_ids)),
        )
        return {source_id: iris.item(dataset, id) for source_id, id in rows}
