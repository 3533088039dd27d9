"""The routes of IIIF collections, manifests and the change stream."""

import json

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from muniment.api.http import pages
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.listed import listed, readable
from muniment.api.http.negotiation import best_match
from muniment.api.http.representations import cacheable
from muniment.api.presentation import addresses, collections, finding, manifests, stream
from muniment.api.presentation.texts import Json

router = APIRouter()


def iiif_response(
    request: Request, document: Json, media_type: str = manifests.MEDIA_TYPE
) -> Response:
    chosen = best_match(request.headers.get("accept"), ["application/ld+json", "application/json"])
    return cacheable(
        request,
        json.dumps(document, ensure_ascii=False),
        chosen if chosen == "application/json" else media_type,
        {"Vary": "Accept"},
    )


@readable(router, "/iiif/")
def iiif(request: Request) -> Response:
    """Leads to the collection of datasets."""
    return RedirectResponse(pages.root(request) + addresses.COLLECTION, 303)


@readable(router, addresses.COLLECTION)
def collection_of_datasets(request: Request) -> Response:
    """The datasets that have media."""
    settings = settings_of(request)
    with listed(request) as journal:
        found = collections.of_datasets(journal, settings.base_url, settings.title)
    return iiif_response(request, found)


@readable(router, addresses.COLLECTION + "/{dataset}")
def collection_of_dataset(request: Request, dataset: str) -> Response:
    """A dataset's manifests, or if they are many, its parts."""
    with listed(request) as journal:
        found = collections.of_dataset(journal, settings_of(request).base_url, dataset)
    return iiif_response(request, found)


@readable(router, addresses.COLLECTION + "/{dataset}/{page}")
def collection_page(request: Request, dataset: str, page: int) -> Response:
    """A part of a large dataset."""
    with listed(request) as journal:
        found = collections.of_page(journal, settings_of(request).base_url, dataset, page)
    return iiif_response(request, found)


@readable(router, "/iiif/item/{dataset}/{id}/manifest")
def manifest(request: Request, dataset: str, id: str) -> Response:
    """A record that has media, with its public annotations."""
    return iiif_response(request, _manifest(request, dataset, id))


@readable(router, "/iiif/item/{dataset}/{id}/{part:path}")
def manifest_part(request: Request, dataset: str, id: str, part: str) -> Response:
    """A canvas, a painting annotation or a page of annotations."""
    whole = _manifest(request, dataset, id)
    return iiif_response(
        request, finding.part_of(whole, whole["id"].removesuffix("manifest") + part)
    )


@readable(router, addresses.STREAM)
def activity_stream(request: Request) -> Response:
    """IIIF Change Discovery 1.0."""
    with listed(request) as journal:
        found = stream.overview(journal, settings_of(request).base_url)
    return iiif_response(request, found, stream.MEDIA_TYPE)


@readable(router, addresses.STREAM + "/{page}")
def activity_page(request: Request, page: int) -> Response:
    """Creations, updates and deletions of manifests, oldest first."""
    with listed(request) as journal:
        found = stream.page(journal, settings_of(request).base_url, page)
    return iiif_response(request, found, stream.MEDIA_TYPE)


def _manifest(request: Request, dataset: str, local: str) -> Json:
    with open_journal(request) as journal:
        record = finding.record_with_media(journal, settings_of(request).base_url, dataset, local)
        return finding.annotated_manifest(journal, record)
