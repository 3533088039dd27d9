"""The routes of entities, of links, and of the few terms that describe links."""

import json
import logging

from fastapi import APIRouter, HTTPException, Request, Response

from muniment.api.http import pages
from muniment.api.http.representations import represent, split_suffix
from muniment.kg import iris, quads, vocabulary
from muniment.kg.errors import MunimentError
from muniment.kg.journal import parts
from muniment.kg.journal.database import Journal

log = logging.getLogger(__name__)
router = APIRouter()

_SHOWN_WORKS = 50
_WORKS = """SELECT ?item (SAMPLE(?title) AS ?name) {{
  {{ SELECT DISTINCT ?item {{
    {{ ?item ?role <{0}> }} UNION {{ ?narrower dcterms:isPartOf|skos:broader <{0}> .
                                     ?item ?role ?narrower }}
    FILTER EXISTS {{ ?item a edm:ProvidedCHO }} }} LIMIT {1} }}
  OPTIONAL {{ ?item dc:title ?title }} }} GROUP BY ?item ORDER BY ?name"""


@router.get("/entity/{kind}/{id}")
@router.head("/entity/{kind}/{id}", include_in_schema=False)
def entity(request: Request, kind: str, id: str) -> Response:
    """An agent, place, time span or concept, by Accept or by suffix. Its page lists some works."""
    id, media_type = split_suffix(id)
    iri = f"{iris.ENTITIES}{kind}/{id}"
    lines = _description(request, iri)
    return represent(
        request, lines, lambda: pages.entity(request, lines, _works(request, iri)), media_type
    )


@router.get("/link/{dataset}/{id}")
@router.head("/link/{dataset}/{id}", include_in_schema=False)
def link(request: Request, dataset: str, id: str) -> Response:
    """How a written value was linked to an entity, and with what confidence."""
    id, media_type = split_suffix(id)
    lines = _description(request, iris.links_of(dataset) + id)
    return represent(request, lines, lambda: pages.resource(request, lines), media_type)


@router.get(iris.TERMS)
@router.head(iris.TERMS, include_in_schema=False)
@router.get(iris.TERMS + ".{suffix}", include_in_schema=False)
def terms(request: Request) -> Response:
    """The terms that describe links."""
    name, media_type = split_suffix(request.url.path)
    if not name.endswith(iris.TERMS):
        raise HTTPException(404, "There is no such format. Use .jsonld, .ttl, .rdf, .nt or .html.")
    lines = quads.lines(vocabulary.own_terms(), iris.VOCAB_GRAPH)
    return represent(request, lines, lambda: pages.resource(request, lines), media_type)


def _description(request: Request, iri: str) -> list[str]:
    with Journal(request.app.state.settings.data) as journal:
        lines = parts.about(journal, iri)
    if lines is None:
        raise HTTPException(404, f"There is no {iri}.")
    if not lines:
        raise HTTPException(410, f"No record leads to {iri} any more.")
    return lines


def _works(request: Request, iri: str) -> list[tuple[str, str]]:
    """Each work's IRI and title. `iri` is one that we minted, so it is safe in a query."""
    query = _WORKS.format(request.app.state.settings.base_url + iri, _SHOWN_WORKS)
    try:
        answer = request.app.state.queries.pool.run(query)
    except MunimentError as error:  # the description is worth showing without them
        log.warning("The works of %s cannot be listed: %s", iri, error)
        return []
    rows = json.loads(answer.body)["results"]["bindings"]
    return [(r["item"]["value"], r.get("name", r["item"])["value"]) for r in rows if "item" in r]
