"""The routes of sitemaps and robots.txt."""

from fastapi import APIRouter, Request, Response

from muniment.api.http.installation import settings_of
from muniment.api.http.listed import listed, readable
from muniment.api.http.representations import cacheable
from muniment.api.presentation import addresses, collections, listings, sitemaps

router = APIRouter()


@readable(router, "/robots.txt")
def robots(request: Request) -> Response:
    """Names the sitemap, and keeps crawlers out of queries."""
    return cacheable(request, sitemaps.robots(settings_of(request).base_url), "text/plain", {})


@readable(router, addresses.SITEMAP)
def sitemap_index(request: Request) -> Response:
    """The sitemaps of all datasets."""
    with listed(request) as journal:
        pages = listings.pages(journal)
    return _xml(request, sitemaps.index(settings_of(request).base_url, pages))


@readable(router, "/sitemap.{dataset}.{page}.xml")
def sitemap_page(request: Request, dataset: str, page: int) -> Response:
    """Records' pages, with ResourceSync links to their EDM and their manifests."""
    with listed(request) as journal:
        collections.check_page(journal, dataset, page)
        entries = listings.entries(journal, dataset, page)
    return _xml(request, sitemaps.page(settings_of(request).base_url, dataset, entries))


@readable(router, "/sitemap.{dataset}.xml")
def dataset_sitemap_index(request: Request, dataset: str) -> Response:
    """The sitemaps of one dataset."""
    with listed(request) as journal:
        pages = collections.pages_of(journal, dataset)
    return _xml(request, sitemaps.index(settings_of(request).base_url, pages))


def _xml(request: Request, body: str) -> Response:
    return cacheable(request, body, "application/xml", {})
