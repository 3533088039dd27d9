"""Sitemaps with ResourceSync links, and robots.txt.

Nothing here needs escaping: the base URL, dataset names and ids are all plain.
"""

from urllib.parse import urlsplit

from muniment.api.presentation import addresses, listings
from muniment.kg import iris
from muniment.kg.namespaces import PREFIXES
from muniment.kg.times import moment

_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_SITEMAP = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"'
_LINKS = f'xmlns:rs="http://www.openarchives.org/rs/terms/" xmlns:dcterms="{PREFIXES["dcterms"]}"'
_EDM = f'type="application/rdf+xml" dcterms:conformsTo="{PREFIXES["edm"]}"'
_IIIF = 'type="application/ld+json" dcterms:conformsTo="http://iiif.io/api/presentation/3.0/"'
# Endless, costly, or of no use in a search engine.
_NOT_FOR_ROBOTS = ("/sparql", "/graph-store", "/search", "/reconcile", "/api/", "/dump")


def index(base_url: str, pages: list[listings.Page]) -> str:
    entries = "".join(
        f"<sitemap><loc>{base_url}{addresses.sitemap(page.dataset, page.number)}</loc>"
        f"<lastmod>{moment(page.at)}</lastmod></sitemap>\n"
        for page in pages
        if page.records
    )
    return f"{_HEAD}<sitemapindex {_SITEMAP}>\n{entries}</sitemapindex>\n"


def page(base_url: str, dataset: str, entries: list[listings.Entry]) -> str:
    urls = "".join(_url(base_url, iris.item(dataset, entry.id), entry) for entry in entries)
    return f"{_HEAD}<urlset {_SITEMAP} {_LINKS}>\n{urls}</urlset>\n"


def robots(base_url: str) -> str:
    rules = "".join(f"Disallow: {urlsplit(base_url).path}{path}\n" for path in _NOT_FOR_ROBOTS)
    return f"User-agent: *\n{rules}\nSitemap: {base_url}{addresses.SITEMAP}\n"


def _url(base_url: str, item: str, entry: listings.Entry) -> str:
    links = f'<rs:ln rel="describedby" href="{base_url}{item}.rdf" {_EDM}/>'
    if entry.has_media:
        links += f'<rs:ln rel="alternate" href="{base_url}{addresses.manifest(item)}" {_IIIF}/>'
    modified = moment(entry.at)
    return f"<url><loc>{base_url}{item}</loc><lastmod>{modified}</lastmod>{links}</url>\n"
