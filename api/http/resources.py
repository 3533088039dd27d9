"""The routes that make our IRIs resolve. They read the journal, which has values as given."""

import json
from typing import Annotated
from typing import Literal as Choice
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from muniment.api.http import pages, private_items
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import datasets as dataset_pages
from muniment.api.http.reading import record as record_page
from muniment.api.http.representations import cacheable, represent, split_suffix, wants_page
from muniment.kg import iris, quads, vocabulary
from muniment.kg.annotations import finding
from muniment.kg.annotations.stored import ROOT
from muniment.kg.feedback import trust
from muniment.kg.journal import datasets, records
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import expand
from muniment.kg.serialise import json_ld

router = APIRouter()

Whose = Choice["none", "all", "trusted"]

_MOST_LINES_AT_ONCE = 500
_PERSONAL = {"Vary": "Accept, Authorization, Cookie"}
_SHARED_GRAPHS = {
    iris.ENTITIES_GRAPH: "What records can share: agents, places, periods, concepts, web resources",
    iris.CATALOG_GRAPH: "The datasets, in DCAT and VoID",
    "/graph/annotations": "Public annotations",
    "/graph/collections": "Public collections and exhibitions",
    iris.VOCAB_GRAPH: "The EDM hierarchy and its closure",
}


@router.get("/item/{dataset}/{id}")
@router.head("/item/{dataset}/{id}", include_in_schema=False)
async def item(
    request: Request,
    dataset: str,
    id: str,
    annotations: Whose = "none",
    creator: Annotated[list[str] | None, Query(max_length=200)] = None,
) -> Response:
    """One record, by Accept or by suffix.

    It comes with the public annotations of nobody, of all, or of the users whom the caller trusts,
    and with those of each `creator`.
    """
    local_id, media_type = split_suffix(id)
    if annotations == "none" and not creator and not wants_page(request, media_type):
        # Handing a record of the usual size to a thread would cost as much as writing it.
        with open_journal(request) as journal, journal.reading():
            record = records.find(journal, dataset, local_id)
        if record and 0 < len(record.lines) <= _MOST_LINES_AT_ONCE:
            links = _annotation_links(iris.item(dataset, local_id), settings_of(request).base_url)
            return _represented(request, record, media_type, {"Link": links})
    asked = (dataset, local_id, media_type, annotations, creator or [])
    return await run_in_threadpool(_any_item, request, *asked)


def _any_item(
    request: Request,
    dataset: str,
    local_id: str,
    media_type: str,
    annotations: Whose,
    creator: list[str],
) -> Response:
    if private := private_items.answer(request, dataset, local_id, media_type):
        return private
    iri, base_url = iris.item(dataset, local_id), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        record = records.find(journal, dataset, local_id)
        if record is None:
            raise HTTPException(404, f"The dataset {dataset} has no record {local_id}.")
        headers = {"Link": _annotation_links(iri, base_url)}
        if not record.lines:
            raise HTTPException(410, f"The record {local_id} of {dataset} was deleted.", headers)
        creators = finding.creators_named(journal, creator, base_url)
        if annotations == "trusted":
            creators |= trust.circle_of(journal, caller(request))
            headers |= _PERSONAL
        if annotations == "all" or creators:
            whose = None if annotations == "all" else creators
            record.lines.extend(trust.annotation_lines(journal, iri, whose, base_url))
    return _represented(request, record, media_type, headers)


def _represented(
    request: Request, record: records.StoredRecord, media_type: str, headers: dict[str, str]
) -> Response:
    # EDM has no place for how a link was made.
    lines = [line for line in record.lines if not quads.is_about_a_link(line)]
    return represent(request, lines, lambda: record_page.page(request, record), media_type, headers)


def _annotation_links(item: str, base_url: str) -> str:
    # A base URL may have letters that a header cannot.
    address = quote(base_url + ROOT, safe=":/%[]")
    return (
        f'<{address}>; rel="{expand("oa:annotationService")}", '
        f'<{address}?target={quote(base_url + item, safe="")}>; rel="replies"; '
        'type="application/ld+json"'
    )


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
