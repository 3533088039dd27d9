"""The plain HTML view of a search."""

from typing import Any
from urllib.parse import urlencode

from fastapi import Request, Response

from muniment.api.http import pages
from muniment.api.http.installation import settings_of
from muniment.api.http.representations import cacheable
from muniment.kg.errors import UsageError
from muniment.kg.search import fields

_ORDERS = {"": "Best match", "title": "Title", "year": "Oldest first", "-year": "Newest first"}
_IN_THE_FORM = ("q", "sort", "year_from", "year_to")


def refusal(request: Request, error: UsageError) -> Response:
    """The form again, with what was typed and what is wrong with it."""
    response = cacheable(request, results(request, None, str(error)), "text/html", {})
    if response.status_code == 200:
        response.status_code = 400
    return response


def results(request: Request, found: dict[str, Any] | None, error: str = "") -> str:
    root, base_url = pages.root(request), settings_of(request).base_url
    given = [(n, value) for n, value in request.query_params.multi_items() if n != "cursor"]
    chosen = [(name, value) for name, value in given if name in fields.FILTERS and value]

    def toggled(name: str, value: object) -> str:
        """The address of this search with one parameter added or, if it has it, taken away."""
        pair = (name, str(value))
        pairs = [each for each in given if each != pair] if pair in given else [*given, pair]
        return f"{root}/search?{urlencode(pairs)}"

    return pages.html(
        request,
        "search.html",
        found=found,
        error=error,
        typed={name: request.query_params.get(name, "") for name in _IN_THE_FORM},
        chosen=chosen,
        hidden=[pair for pair in chosen if pair[0] not in _IN_THE_FORM],
        orders=_ORDERS,
        toggled=toggled,
        href=lambda iri: root + iri.removeprefix(base_url),
    )
