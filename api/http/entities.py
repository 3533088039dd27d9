"""The routes of entities, of links, and of the few terms that describe links."""

from fastapi import APIRouter, HTTPException, Request, Response

from muniment.api.http import pages
from muniment.api.http.reading import entity as entity_page
from muniment.api.http.representations import represent, split_suffix
from muniment.kg import iris, quads, vocabulary
from muniment.kg.journal import parts
from muniment.kg.journal.database import Journal

router = APIRouter()


@router.get("/entity/{kind}/{id}")
@router.head("/entity/{kind}/{id}", include_in_schema=False)
def entity(request: Request, kind: str, id: str) -> Response:
    """An agent, place, time span or concept, by Accept or by suffix. Its page lists some works."""
    id, media_type = split_suffix(id)
    iri = f"{iris.ENTITIES}{kind}/{id}"
    lines = _description(request, iri)
    return represent(request, lines, lambda: entity_page.page(request, iri, lines), media_type)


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
