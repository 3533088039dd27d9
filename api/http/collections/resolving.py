"""A collection's IRI, and its IIIF collection."""

from fastapi import APIRouter, Request, Response

from muniment.api.http import pages
from muniment.api.http.callers import caller
from muniment.api.http.iiif import iiif_response
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.listed import readable
from muniment.api.http.representations import represent, split_suffix
from muniment.api.presentation import collections
from muniment.kg.collections import publishing, reading, stored
from muniment.kg.collections.stored import Collection

router = APIRouter()


@readable(router, stored.IRIS + "{id}")
def resolve_collection(request: Request, id: str) -> Response:
    """RDF or a page, by Accept or by suffix."""
    return as_rdf(request, *split_suffix(id))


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
    response = represent(request, lines, lambda: pages.resource(request, lines), media_type)
    return _guarded(response, collection)


def _guarded(response: Response, collection: Collection) -> Response:
    if not collection.public:
        response.headers["Cache-Control"] = "no-store"
    return response
