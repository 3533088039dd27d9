"""A collection's IRI, and its IIIF collection."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from muniment.api.http.callers import caller
from muniment.api.http.iiif import iiif_response
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.listed import readable
from muniment.api.http.negotiation import best_match
from muniment.api.http.rendering import html, root
from muniment.api.http.representations import represent, split_suffix
from muniment.api.presentation import collections
from muniment.kg.collections import publishing, reading, stored
from muniment.kg.collections.stored import Collection
from muniment.kg.errors import NotFound
from muniment.kg.groups import sharing

router = APIRouter()


@readable(router, stored.IRIS + "{id}")
def resolve_collection(request: Request, id: str) -> Response:
    """RDF or a page, by Accept or by suffix."""
    try:
        return as_rdf(request, *split_suffix(id))
    except NotFound:
        if _is_offered_to_browser(request, id):
            return RedirectResponse(f"{root(request)}/shared", 303, {"Cache-Control": "no-store"})
        raise


@readable(router, stored.IIIF + "{id}")
def collection_as_iiif(request: Request, id: str) -> Response:
    """The manifests of the members that are published records with media, in order."""
    with open_journal(request) as journal, journal.reading():
        collection, members = reading.as_published(journal, caller(request), id)
        found = collections.of_curated(journal, settings_of(request).base_url, collection, members)
    return _guarded(iiif_response(request, found), collection)


def as_rdf(request: Request, id: str, media_type: str) -> Response:
    with open_journal(request) as journal, journal.reading():
        collection, members = reading.as_published(journal, caller(request), id)
        lines = publishing.lines(journal, collection, members)
    response = represent(request, lines, lambda: _page(request, id), media_type)
    return _guarded(response, collection)


def _page(request: Request, id: str) -> str:
    reader, base_url = caller(request), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        document = reading.document(journal, reader, stored.opened(journal, reader, id), base_url)
    return html(request, "curating/collection.html", collection=document)


def _is_offered_to_browser(request: Request, id: str) -> bool:
    """Whoever has terms to accept, or a start to wait for, is shown those."""
    wanted = best_match(request.headers.get("accept"), ["application/json", "text/html"])
    if wanted != "text/html" or not caller(request).signed_in:
        return False
    with open_journal(request) as journal, journal.reading():
        return bool(sharing.offers_of(journal, caller(request), stored.KIND, id))


def _guarded(response: Response, collection: Collection) -> Response:
    if not collection.public:
        response.headers["Cache-Control"] = "no-store"
    return response
