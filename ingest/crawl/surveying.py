"""Say what kind of list a source is and how long, from its first documents."""

import io
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

from muniment.ingest.crawl.fetcher import Fetcher
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target
from muniment.ingest.crawl.sitemaps import in_reading_order
from muniment.ingest.crawl.start import body_in, content_of, content_of_file, looks_crawlable
from muniment.ingest.crawl.visit import Visit
from muniment.ingest.events import Request
from muniment.ingest.http import HttpError, is_web_url, status_error
from muniment.ingest.http.client import PEEK_BYTES
from muniment.kg.errors import FormatError

_MOST_HOPS = 3


@dataclass(frozen=True)
class Survey:
    protocol: str
    # Manifests, pages or activities. If not exact, it is what the source announces or a minimum.
    size: int | None
    size_is_exact: bool
    # The address and label of each sub-collection, or of each sitemap of an index.
    parts: list[tuple[str, str]] = field(default_factory=list)


def survey(request: Request) -> Survey | None:
    """None if the source is nothing to crawl. Raises SourceError if it is out of reach."""
    if not is_web_url(request.location):
        return _summed_up(content_of_file(request))
    with closing(Fetcher(request)) as fetcher:
        reply = fetcher.client.peek(request.location)
        if request.linked_from and not reply.ok:  # no other kind of source will be tried
            raise status_error(reply)
        if not reply.ok or not looks_crawlable(request, reply.body):
            return None
        if len(reply.body) >= PEEK_BYTES:
            reply = fetcher.client.get(request.location)
        body = body_in(request, reply, io.BytesIO(reply.body))
        content = content_of(fetcher, body) if body else None
        for _ in range(_MOST_HOPS):
            if not isinstance(content, Listing) or not (only := _signposted(content)):
                break
            only.obeys_robots = True
            with suppress(HttpError, FormatError):
                behind = Visit(fetcher, request, only).fetch(trust_stamp=False)
                if isinstance(behind, Listing):
                    content = behind
                    continue
            break
    return _summed_up(content)


def _signposted(listing: Listing) -> Target | None:
    """The one list that a document such as robots.txt only points to."""
    if listing.capability == "capabilitylist":
        return next(reversed(in_reading_order(listing)), None)
    is_signpost = listing.protocol == Protocol.ROBOTS or listing.capability == "description"
    return listing.targets[0] if is_signpost and len(listing.targets) == 1 else None


def _summed_up(content: Listing | dict[str, Any] | None) -> Survey | None:
    if not isinstance(content, Listing):
        return Survey("IIIF manifest", 1, size_is_exact=True) if content else None
    lists = [target for target in content.targets if target.role == Role.LIST]
    parts = [(target.url, target.label) for target in lists if not target.is_continuation]
    latest = {target.url: target.role for target in content.targets}
    count = sum(role in (Role.MANIFEST, Role.PAGE) for role in latest.values())
    protocol = Protocol.SITEMAP if content.protocol == Protocol.ROBOTS else content.protocol
    if not lists and not content.gap:
        return Survey(protocol.value, count, size_is_exact=True)
    return Survey(protocol.value, content.total or count or None, False, parts)
