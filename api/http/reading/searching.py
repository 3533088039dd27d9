"""The page of a search."""

from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import urlencode

from fastapi import Request, Response

from muniment.api.http import rendering
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards, datasets, histogram, languages, place_plot, rights
from muniment.kg import quads, search
from muniment.kg.errors import UsageError
from muniment.kg.journal import parts
from muniment.kg.search import fields
from muniment.kg.search.request import MAX_FILTER_VALUES

# Parameters of the page, which the search itself does not have.
OWN = ("view", "lang")
TYPES = {"IMAGE": "Image", "TEXT": "Text", "SOUND": "Sound", "VIDEO": "Video", "3D": "3D"}
_ORDERS = {"": "Best match", "title": "Title", "year": "Oldest first", "-year": "Newest first"}
_VIEWS = {"grid": "Grid", "list": "List", "places": "Places"}
_FACETS = {
    "type": "Media",
    "reuse": "Can I reuse it?",
    "creator": "Creator",
    "place": "Place",
    "dataset": "Dataset",
    "data_provider": "Institution",
    "contributor": "Contributor",
    "country": "Country",
    "language": "Language",
    "rights": "Rights",
    "metadata_tier": "Metadata tier",
    "content_tier": "Content tier",
    "valid": "Valid for Europeana",
}
_FILTERS = _FACETS | {"reuse": "Reuse", "entity": "Linked to", "year_from": "From", "year_to": "To"}
_PAGE_SIZE, _MOST_PLACES = 24, 300


class Choice(NamedTuple):
    name: str
    value: str
    text: str
    records: int = 0


class Address:
    """This page's address with some parameters changed. It leads to the first page again."""

    def __init__(self, request: Request, path: str) -> None:
        self._start = f"{rendering.root(request)}{path}?"
        given = request.query_params.multi_items()
        self.pairs = [(name, value) for name, value in given if value and name != "cursor"]

    def toggled(self, name: str, value: str) -> str:
        pair = (name, value)
        others = [each for each in self.pairs if each != pair]
        return self._start + urlencode(others if pair in self.pairs else [*others, pair])

    def having(self, **values: object) -> str:
        kept = [pair for pair in self.pairs if pair[0] not in values]
        return self._start + urlencode(
            [*kept, *((k, v) for k, v in values.items() if v != "")], doseq=True
        )


def results(request: Request, asked: search.Search) -> Response:
    settings, view = settings_of(request), _view(request)
    size = asked.limit if "limit" in request.query_params else _PAGE_SIZE
    asked = replace(asked, limit=0 if view == "places" else size, facets=list(_FACETS))
    found = search.records(settings, asked)
    places = []
    if view == "places":
        places = place_plot.merged(
            search.places(settings, replace(asked, facet_limit=_MOST_PLACES))
        )
    facets = {
        title: choices
        for name, title in _FACETS.items()
        if (choices := _choices(request, name, found))
    }
    return _page(
        request,
        found=found,
        works=cards.of_found(request, found["items"]),
        facets=facets,
        years=histogram.of(settings, asked),
        plot=place_plot.of(places),
        close_up=place_plot.of(place_plot.crowd(places)),
    )


def refusal(request: Request, error: UsageError) -> Response:
    """The form again, with what was typed and what is wrong with it."""
    return _page(request, 400, error=str(error))


def _page(request: Request, status: int = 200, error: str = "", **values: Any) -> Response:
    address = Address(request, "/search")
    filters = [pair for pair in address.pairs if pair[0] in fields.FILTERS]
    chosen = [
        Choice(name, value, f"{_FILTERS.get(name, name.title())}: {_words(request, name, value)}")
        for name, value in filters[:MAX_FILTER_VALUES]
    ]
    return rendering.render(
        request,
        "search.html",
        status=status,
        error=error,
        address=address,
        typed=request.query_params,
        chosen=chosen,
        view=_view(request),
        views=_VIEWS,
        orders=_ORDERS,
        is_federated=bool(settings_of(request).search_sources),
        **values,
    )


def _view(request: Request) -> str:
    view = request.query_params.get("view", "")
    return view if view in _VIEWS else "grid"


def _choices(request: Request, name: str, found: dict[str, Any]) -> list[Choice]:
    """Only values that would narrow the search."""
    return [
        Choice(name, each["value"], _words(request, name, each["value"]), each["count"])
        for each in found["facets"][name]
        if each["count"] < found["total"]
        and each["value"] not in request.query_params.getlist(name)
    ]


def _words(request: Request, name: str, value: str) -> str:
    """A filter's value, as a reader would say it."""
    base_url = settings_of(request).base_url
    if name == "dataset":
        with open_journal(request) as journal:
            return datasets.summary(journal, value, base_url).title
    if name == "entity":
        with open_journal(request) as journal:
            lines = parts.about(journal, value.removeprefix(base_url))
        nodes = quads.to_nodes(lines or (), base_url)
        return languages.Reader(request).label(nodes[0]).text if nodes else value
    if name == "rights":
        explained = rights.explained(value)
        return explained.name if explained.is_known else value
    if name == "language":
        return languages.name_of(value)
    known = {"type": TYPES, "reuse": rights.REUSE, "valid": {"true": "Yes", "false": "No"}}
    return known.get(name, {}).get(value, value)
