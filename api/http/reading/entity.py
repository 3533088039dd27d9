"""The page of an agent, a place, a period or a concept."""

import json
import logging
from typing import Any

from fastapi import Request

from muniment.api.http import pages, rendering
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards, facts, histogram, neighbours, place_plot
from muniment.api.http.reading.languages import Reader
from muniment.kg import iris, quads, search
from muniment.kg.errors import MunimentError
from muniment.kg.journal import parts
from muniment.kg.model import Literal, Node

log = logging.getLogger(__name__)

_SHOWN_WORKS = 20
_MOST_NAMED = 30
_LOCATOR_DEGREES = 30
_WORKS = """SELECT DISTINCT ?item {{
  {{ ?item ?role <{0}> }} UNION {{ ?narrower dcterms:isPartOf|skos:broader <{0}> .
                                   ?item ?role ?narrower }}
  FILTER EXISTS {{ ?item a edm:ProvidedCHO }} }} LIMIT {1}"""


def page(request: Request, iri: str, lines: list[str]) -> str:
    settings, reader = settings_of(request), Reader(request)
    nodes = quads.to_nodes(lines, settings.base_url)
    name, kind = reader.label(nodes[0]), iri.split("/")[2]
    its = search.Search(filters={"entity": [iri]}, sort="year", limit=_SHOWN_WORKS, facets=[])
    try:
        found = search.records(settings, its)
        years, around = histogram.of(settings, its), neighbours.of(settings, its, name.text)
    except search.TurnedOff:
        found, years, around = {"items": _queried(request, iri), "total": None}, None, None
    return rendering.html(
        request,
        "entity.html",
        **pages.statements(request, nodes),
        iri=iri,
        kind=kind,
        name=name,
        rows=facts.of_node(nodes[0], reader, _names(request, nodes[0], reader)),
        total=found["total"],
        works=cards.of_found(request, found["items"]),
        years=years,
        around=around,
        plot=_locator(nodes[0], name.text),
    )


def _locator(place: Node, label: str) -> place_plot.Plot | None:
    try:
        lat, long = (float(place.texts(f"wgs84_pos:{key}")[0]) for key in ("lat", "long"))
    except (IndexError, ValueError):
        return None
    if not (abs(lat) <= 90 and abs(long) <= 180):
        return None
    spot = {"label": label, "lat": lat, "long": long, "count": 1}
    return place_plot.of([spot], _LOCATOR_DEGREES)


def _names(request: Request, node: Node, reader: Reader) -> dict[str, Literal]:
    """Of the entities that it leads to."""
    base_url = settings_of(request).base_url
    linked = [iri for key in node.properties for iri in node.links(key)]
    ours = [iri for iri in linked if iri.startswith(base_url + iris.ENTITIES)][:_MOST_NAMED]
    with open_journal(request) as journal:
        lines = [line for iri in ours for line in parts.about(journal, iri[len(base_url) :]) or ()]
    return {other.id: reader.label(other) for other in quads.to_nodes(lines, base_url)}


def _queried(request: Request, iri: str) -> list[dict[str, Any]]:
    """Without an index. `iri` is one that we minted, so it is safe in a query."""
    query = _WORKS.format(settings_of(request).base_url + iri, _SHOWN_WORKS)
    try:
        answer = request.app.state.queries.pool.run(query)
    except MunimentError as error:  # the description is worth showing without them
        log.warning("The works of %s cannot be listed: %s", iri, error)
        return []
    return [{"id": row["item"]["value"]} for row in json.loads(answer.body)["results"]["bindings"]]
