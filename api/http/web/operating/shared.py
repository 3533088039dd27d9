"""What the operators' pages have in common."""

from typing import Any

from fastapi import Request, Response

from muniment.api.cli.report.sections import share
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.rendering import render
from muniment.ingest.definitions import DEPOSITED
from muniment.ingest.jobs import overview


def page(request: Request, template: str, /, **values: Any) -> Response:
    response = render(request, f"operating/{template}.html", share=share, **values)
    response.headers["Cache-Control"] = "no-store"
    return response


def dataset_state(request: Request, name: str) -> dict[str, Any]:
    with open_journal(request) as journal, journal.reading():
        state = overview.dataset(settings_of(request), journal, name)
    definition = state["definition"] or {}
    return state | {
        "title": definition.get("title") or name,
        "has_source": definition.get("source", DEPOSITED) != DEPOSITED,
    }
