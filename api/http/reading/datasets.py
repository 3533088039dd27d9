"""The home page and the pages of datasets."""

from contextlib import suppress
from itertools import zip_longest
from typing import Any, NamedTuple

from fastapi import Request

from muniment.api.http import pages, rendering
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards, histogram, neighbours, rights
from muniment.api.presentation import addresses
from muniment.kg import iris, quads, search
from muniment.kg.dumps import forms
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Node

_PAGE_SIZE = 60
_PICTURED_DATASETS = 12
_TRIED_FOR_PICTURES = 8
_IN_THE_MOSAIC = 6


class Summary(NamedTuple):
    name: str
    path: str
    title: str
    description: str
    records: int
    valid: int
    modified: str
    rights: str


def summary(journal: Journal, name: str, base_url: str) -> Summary:
    """A dataset has no description yet during its first harvest."""
    nodes = quads.to_nodes(datasets.description(journal, name), base_url) or [Node("")]
    valid = next((node for node in nodes if node.id.endswith("#valid")), Node(""))

    def said(key: str, node: Node = nodes[0]) -> str:
        return "".join(node.texts(key)[:1])

    return Summary(
        name,
        iris.dataset(name),
        said("dcterms:title") or name,
        said("dcterms:description"),
        int(said("void:entities") or 0),
        int(said("void:distinctSubjects", valid) or 0),
        said("dcterms:modified"),
        said("dcterms:rights"),
    )


def home(request: Request) -> str:
    with open_journal(request) as journal, journal.reading():
        base_url = settings_of(request).base_url
        found = [summary(journal, name, base_url) for name in datasets.names(journal)]
        found.sort(key=lambda each: -each.records)
        pictured = [_pictured(request, journal, each.name) for each in found[:_PICTURED_DATASETS]]
    # From the end, since each dataset's own card has its first picture.
    mixed = [card for row in zip_longest(*map(reversed, pictured)) for card in row if card]
    return rendering.html(
        request,
        "catalog.html",
        datasets=found,
        covers=[each[0]["thumbnail"] if each else "" for each in pictured],
        mosaic=mixed[:_IN_THE_MOSAIC] if len(mixed) >= _IN_THE_MOSAIC else [],
        downloads=_downloads(None),
        addresses=addresses,
        **_overview(request),
    )


def page(request: Request, name: str, lines: list[str], after: str) -> str:
    settings = settings_of(request)
    with open_journal(request) as journal, journal.reading():
        about = summary(journal, name, settings.base_url)
        found = list(records.published(journal, name, after, _PAGE_SIZE + 1))
    years, around = None, None
    if not after:
        with suppress(search.TurnedOff):
            within = search.Search(filters={"dataset": [name]})
            years = histogram.of(settings, within)
            around = neighbours.of(settings, within, about.title)
    return rendering.html(
        request,
        "dataset.html",
        **pages.statements(request, quads.to_nodes(lines, settings.base_url)[:1]),
        about=about,
        rights=about.rights and rights.explained(about.rights),
        works=cards.of_stored(request, found[:_PAGE_SIZE]),
        after=found[_PAGE_SIZE - 1].id if len(found) > _PAGE_SIZE else "",
        years=years,
        around=around,
        downloads=_downloads(name),
        addresses=addresses,
    )


def _pictured(request: Request, journal: Journal, name: str) -> list[cards.Card]:
    first = records.published(journal, name, limit=_TRIED_FOR_PICTURES)
    return [card for card in cards.of_stored(request, first) if card["thumbnail"]]


def _overview(request: Request) -> dict[str, Any]:
    """What the index knows of the whole graph, with the busiest creator as an example."""
    settings = settings_of(request)
    try:
        top = search.records(settings, search.Search(limit=0, facets=["creator"], facet_limit=4))
    except search.TurnedOff:
        return {"kinds": {}, "creators": [], "years": None, "example": None, "around": None}
    creators = [each["value"] for each in top["facets"]["creator"]]
    agents = (e for name in creators for e in search.entities(settings, name, ["agent"], limit=1))
    example, around = next(agents, None), None
    if example:
        its = search.Search(filters={"entity": [example.iri]})
        around = neighbours.of(settings, its, example.label)
    return {
        "kinds": neighbours.entities_by_kind(settings),
        "creators": creators,
        "years": histogram.of(settings, search.Search()),
        "example": example,
        "around": around,
    }


def _downloads(dataset: str | None) -> list[tuple[str, str]]:
    return [(form.title, forms.address(dataset, form)) for form in forms.FORMS.values()]
