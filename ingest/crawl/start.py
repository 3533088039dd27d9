"""Where a crawl begins, given the address that the operator named."""

import re
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any
from urllib.parse import urljoin, urlsplit

import httpx

from muniment.ingest.crawl.density import TooDense
from muniment.ingest.crawl.fetcher import Fetcher
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target
from muniment.ingest.crawl.memory import Memory
from muniment.ingest.crawl.recognition import (
    MAX_LIST_MB,
    is_html,
    may_be_ours,
    recognised,
    unzipped,
)
from muniment.ingest.crawl.sitemaps import read_robots
from muniment.ingest.crawl.visit import Body, Visit
from muniment.ingest.crawl.walk import Step
from muniment.ingest.events import Request
from muniment.ingest.http import HttpError, Reply, without_credentials
from muniment.ingest.http.bodies import gunzipped
from muniment.ingest.sniffing import HEAD_BYTES, Syntax, syntax_of
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.settings import MB

_USUAL_PLACES = ("/sitemap.xml", "/.well-known/resourcesync")
_CATALOGUE = re.compile(rb'"@?type"\s*:[\s\[]*"(?:dcat:)?Catalog"')
_OPENS_A_COLLECTION = re.compile(rb'(?>.*?"@?type"\s*:)[\s\[]*"(?:sc:|Ordered)?Collection', re.S)


def known_record(fetcher: Fetcher, request: Request) -> Step | None:
    """The source is one manifest or page, which an earlier run has stored."""
    url = fetcher.source
    if stored := request.stored(url):
        is_manifest = stored.document == url and syntax_of(stored.data) == Syntax.JSON
        return Step(Target(url, Role.MANIFEST if is_manifest else Role.PAGE))
    return Step(Target(url, Role.PAGE)) if url in Memory.of(request.mark).gone else None


def first_step(fetcher: Fetcher, request: Request, reply: Reply, file: IO[bytes]) -> Step | None:
    """None if what was downloaded is no matter for the crawler."""
    url = fetcher.source
    body = body_in(request, reply, file)
    if body is None:
        return None
    content = content_of(fetcher, body)
    if isinstance(content, Listing):
        return Step(Target(url, Role.LIST), lambda: content)
    target = Target(url, Role.MANIFEST if content else Role.PAGE)
    visit = Visit(fetcher, request, target)
    visit.remember(url, reply.headers)
    if content:
        return Step(target, partial(visit.with_see_also, body, content))
    if not is_html(body.data):
        return None
    try:
        found = visit.read(body)
    except FormatError as error:
        raise SourceError(f"The record that {url} links to is unreadable. {error}") from error
    if found:
        return Step(target, lambda: found)
    if is_home_page(url):
        raise SourceError(
            f"{url} is an HTML page with no record, and the site has no sitemap: none is named "
            f"in its robots.txt, or found at {' or '.join(_USUAL_PLACES)}. Give the address of "
            "a sitemap, a IIIF collection or an OAI-PMH repository."
        )
    return None


def body_in(request: Request, reply: Reply, file: IO[bytes]) -> Body | None:
    """The whole of a download, if its start looks like a list, a manifest or a web page."""
    url = without_credentials(request.location)
    head = file.read(HEAD_BYTES)
    if not looks_crawlable(request, head):
        return None
    file.seek(0)
    try:
        data = unzipped(file.read(MAX_LIST_MB * MB + 1), request.settings.max_document_mb)
    except FormatError as error:
        if syntax_of(_unzipped_start(head)) == Syntax.JSON:  # it may be a dump of many manifests
            return None
        raise SourceError(f"{url}: {error}") from error
    encoding = request.reading.encoding or reply.charset
    return Body(url, data, encoding, reply.url, reply.headers.get("link", ""))


def looks_crawlable(request: Request, head: bytes) -> bool:
    head = _unzipped_start(head)
    return not request.reading.records and (
        is_html(head) or may_be_ours(head, syntax_of(head)) or _is_catalogue(request.location, head)
    )


def _is_catalogue(url: str, data: bytes) -> bool:
    """A home page that gives programs a DCAT catalogue, as Muniment's does, has no records."""
    return is_home_page(url) and bool(_CATALOGUE.search(data[:HEAD_BYTES]))


def _unzipped_start(head: bytes) -> bytes:
    if syntax_of(head) == Syntax.GZIP:
        with suppress(zlib.error):
            return next(gunzipped(iter([head])))
    return head


def content_of(fetcher: Fetcher, body: Body) -> Listing | dict[str, Any] | None:
    """For a site's home page or robots.txt, its sitemaps."""
    if is_html(body.data) or _is_catalogue(body.url, body.data):
        return _sitemaps_of(fetcher, body.base) if is_home_page(body.url) else None
    try:
        content = recognised(body.data, body.base, body.encoding)
    except FormatError as error:
        is_list = isinstance(error, TooDense) and _OPENS_A_COLLECTION.match(body.data[:HEAD_BYTES])
        if syntax_of(body.data) == Syntax.JSON and not is_list:  # it may be a dump of manifests
            return None
        raise SourceError(f"{body.url}: {error}") from error
    if isinstance(content, Listing) and content.protocol == Protocol.ROBOTS and content.gap:
        return _in_usual_places(fetcher, body.base) or content
    return content


def content_of_file(request: Request) -> Listing | dict[str, Any] | None:
    """For a local source that is one file. Whoever reads a broken one says what is wrong."""
    path = Path(request.location)
    with suppress(OSError, FormatError, SourceError):
        if path.is_file():
            with path.open("rb") as file:
                body = body_in(request, Reply(200, httpx.Headers(), ""), file)
            return recognised(body.data, "", body.encoding) if body else None
    return None


def is_home_page(url: str) -> bool:
    parts = urlsplit(url)
    return not parts.query and parts.path in ("", "/", "/index.html", "/index.php")


def _sitemaps_of(fetcher: Fetcher, site: str) -> Listing | None:
    listing = read_robots(fetcher.robots_of(site), urljoin(site, "/robots.txt"))
    return listing if listing.targets else _in_usual_places(fetcher, site)


def _in_usual_places(fetcher: Fetcher, site: str) -> Listing | None:
    for path in _USUAL_PLACES:
        with suppress(HttpError, FormatError):
            reply = fetcher.get(urljoin(site, path), {}, obey_robots=True)
            if reply.ok:
                content = recognised(unzipped(reply.body, MAX_LIST_MB), reply.url, reply.charset)
                if isinstance(content, Listing):
                    content.found_at = reply.url
                    return content
    return None
