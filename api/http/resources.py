"""The routes that make our IRIs resolve. They read the journal, which has values as given."""

import json

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from muniment.api.http import pages
from muniment.api.http.installation import open_journal
from muniment.api.http.reading import datasets as dataset_pages
from muniment.api.http.representations import cacheable, represent, split_suffix
from muniment.kg import iris, quads, vocabulary
from muniment.kg.journal import datasets
from muniment.kg.model import Literal, Node
from muniment.kg.serialise import json_ld

router = APIRouter()

_SHARED_GRAPHS = {
    iris.ENTITIES_GRAPH: "What records can share: agents, places, periods, concepts, web resources",
    iris.CATALOG_GRAPH: "The datasets, in DCAT and VoID",
    "/graph/annotations": "Public annotations",
    "/graph/collections": "Public collections and exhibitions",
    iris.VOCAB_GRAPH: "The EDM hierarchy and its closure",
}


@router.get("/dataset/{name}")
@router.head("/dataset/{name}", include_in_schema=False)
def dataset(request: Request, name: str, after: str = "") -> Response:
    """A dataset's description. Its page lists the records, from the one `after` an id."""
    name, media_type = split_suffix(name)
    with open_journal(request) as journal, journal.reading():
        lines = datasets.description(journal, name)
        if not lines and datasets.was_removed(journal, name):
            raise HTTPException(410, f"The dataset {name} was removed.")
        if not lines:
            raise HTTPException(404, f"There is no dataset {name}.")
    return represent(
        request, lines, lambda: dataset_pages.page(request, name, lines, after), media_type
    )


@router.get("/")
@router.head("/", include_in_schema=False)
def catalog(request: Request) -> Response:
    """All datasets."""
    with open_journal(request) as journal, journal.reading():
        names = datasets.names(journal)
        described = [line for name in names for line in datasets.description(journal, name)]
    node = Node("/", "dcat:Catalog")
    node.set("dcat:dataset", [iris.dataset(name) for name in names])
    lines = quads.lines([node], iris.CATALOG_GRAPH) + described
    return represent(request, lines, lambda: dataset_pages.home(request))


@router.get("/graph/{path:path}")
@router.head("/graph/{path:path}", include_in_schema=False)
def graph(request: Request, path: str) -> Response:
    """What a named graph is. The vocabulary comes whole; the others are read through SPARQL."""
    name = path.partition("/")[2]
    if name and f"/graph/{path}" in (iris.dataset_graph(name), iris.links_graph(name)):
        bare = split_suffix(name)[0]
        with open_journal(request) as journal:
            if bare not in datasets.names(journal) and not datasets.was_removed(journal, bare):
                raise HTTPException(404, f"There is no dataset {bare}.")
        return RedirectResponse(pages.root(request) + iris.dataset(name), 303)
    path, media_type = split_suffix(path)
    iri = f"/graph/{path}"
    if iri not in _SHARED_GRAPHS:
        raise HTTPException(404, f"There is no graph {path}.")
    node = Node(iri, "void:Dataset", {"dcterms:title": [Literal(_SHARED_GRAPHS[iri], "en")]})
    node.add("void:sparqlEndpoint", "/sparql")
    lines = quads.lines([node], iris.CATALOG_GRAPH)
    if iri == iris.VOCAB_GRAPH:
        lines += vocabulary.lines()
    return represent(request, lines, lambda: pages.resource(request, lines), media_type)


@router.get(iris.CONTEXT)
@router.head(iris.CONTEXT, include_in_schema=False)
def context(request: Request) -> Response:
    """The JSON-LD context of every record."""
    body = json.dumps({"@context": json_ld.context()}, indent=1)
    return cacheable(request, body, "application/ld+json", {})


@router.get("/healthz")
@router.head("/healthz", include_in_schema=False)
async def health() -> dict[str, str]:
    return {"status": "ok"}
