"""Get the record, or the list, at one address, with as few bytes as the stored one allows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

from muniment.ingest import plugins
from muniment.ingest.crawl.fetcher import Disallowed, Fetcher
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target
from muniment.ingest.crawl.page_links import record_links
from muniment.ingest.crawl.recognition import is_html, recognised, unzipped
from muniment.ingest.events import Item, Linked, Request
from muniment.ingest.formats.document import Document
from muniment.ingest.formats.iiif import see_also
from muniment.ingest.http import HttpError, status_error
from muniment.ingest.sniffing import Syntax, syntax_of
from muniment.kg.errors import FormatError

MOST_LINKS = 4
_ACCEPT_IIIF = "application/ld+json, application/json;q=0.9, */*;q=0.1"
_ACCEPT_HTML = "text/html, */*;q=0.1"
_ACCEPT_RECORD = (
    "application/rdf+xml, application/ld+json;q=0.9, text/turtle;q=0.9, "
    "application/xml;q=0.5, text/html;q=0.6, */*;q=0.1"
)
_MEDIA_FILE = re.compile(r"[^?]*\.(?:jpe?g|png|gif|tiff?|jp2|webp|svg|pdf|mp[34]|wav|zip)", re.I)
_DATA_SYNTAXES = (Syntax.XML, Syntax.JSON, Syntax.TURTLE)
_CONDITIONS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}


class Gone(HttpError):
    """The server answered 404 or 410."""


@dataclass
class Found:
    item: Item
    # Why a seeAlso could not be fetched, and whether that may be different next time.
    missed: str = ""
    is_provisional: bool = False


# None stands for a page that holds no record.
Outcome: TypeAlias = Found | Listing | None


class Body(NamedTuple):
    url: str
    data: bytes
    encoding: str = ""
    # Where the redirects ended.
    base: str = ""
    link_header: str = ""
    # The server says that it is as it was.
    is_unchanged: bool = False


class Visit:
    """Its methods raise HttpError or FormatError if there should be something and is not."""

    def __init__(self, fetcher: Fetcher, request: Request, target: Target) -> None:
        self._fetcher, self._request, self._target = fetcher, request, target
        self._stored = None if target.role == Role.LIST else request.stored(target.url)
        self._known: dict[str, dict[str, str]] = {}
        if self._stored and not request.full:
            self._known = self._stored.validators.get("http", {})
        self._validators: dict[str, dict[str, str]] = {}

    def fetch(self, *, trust_stamp: bool) -> Outcome:
        target, stored = self._target, self._stored
        if stored and trust_stamp and target.stamp and target.stamp == stored.validators.get("at"):
            if not stored.validators.get("provisional"):
                return Found(stored)
            self._validators = dict(self._known)
            return self.read(Body(stored.document, stored.data, stored.encoding))
        if target.manifest or target.records:
            links = [target.manifest] if target.manifest else []
            return self._follow([*links, *target.records], must_exist=True)
        if target.role != Role.PAGE:
            return self.read(self._get(target.url, "*/*" if target.obeys_robots else _ACCEPT_IIIF))
        if _MEDIA_FILE.fullmatch(target.url):
            return None
        body = self._get(target.url, _ACCEPT_RECORD)
        if stored and body.is_unchanged and stored.document != target.url:
            return self._follow([stored.document], must_exist=True)
        outcome = self.read(body)
        if outcome is None and syntax_of(body.data) in _DATA_SYNTAXES and not is_html(body.data):
            # What we negotiated is of no use, but the page for people may be.
            self._known = {}
            return self.read(self._get(target.url, _ACCEPT_HTML))
        return outcome

    def read(self, body: Body) -> Outcome:
        role = self._target.role
        content = recognised(body.data, body.base or body.url, body.encoding)
        if isinstance(content, dict):
            return self.with_see_also(body, content)
        if content and (
            role == Role.LIST or content.protocol not in (Protocol.FEED, Protocol.ROBOTS)
        ):
            return content
        syntax = syntax_of(body.data)
        if role == Role.PAGE and syntax == Syntax.EMPTY and not body.link_header:
            return None
        if role == Role.LIST or (role == Role.MANIFEST and not _is_record(body)):
            expected = "list of records" if role == Role.LIST else "IIIF manifest"
            raise FormatError(f"This is {syntax.value}, and no {expected}. Tell the provider.")
        if role == Role.MANIFEST or body.is_unchanged or _is_record(body):
            return Found(self._item(body))
        html = body.data if is_html(body.data) else b""
        links = record_links(html, body.link_header, body.base, body.encoding)
        return self._follow([url for url in links if url != body.url], must_exist=False)

    def with_see_also(self, body: Body, manifest: dict[str, Any]) -> Found:
        links = [url for url in (*self._target.records, *see_also(manifest)) if url != body.url]
        before = {link.url: link for link in self._stored.linked} if self._stored else {}
        linked, missed, is_provisional = None, "", False
        for url in links[:MOST_LINKS]:
            try:
                record = self._get(url, _ACCEPT_RECORD)
            except (HttpError, FormatError) as error:
                missed = missed or str(error)
                if isinstance(error, Gone):
                    continue
                is_provisional |= not isinstance(error, Disallowed)
                if kept := before.get(url) or next(iter(before.values()), None):
                    linked = kept
                    break
                continue
            # The format says what is wrong with a document, so an only one need not be tried here.
            if len(links) == 1 or _is_usable(record):
                linked = Linked(url, record.data, record.encoding)
                break
            linked = linked or Linked(url, record.data, record.encoding)
        item = replace(self._item(body), linked=(linked,) if linked else ())
        if is_provisional:
            item.validators["provisional"] = True
        return Found(item, missed, is_provisional)

    def _follow(self, links: list[str], *, must_exist: bool) -> Found | None:
        errors: list[Exception] = []
        for url in links[:MOST_LINKS]:
            try:
                body = self._get(url, _ACCEPT_RECORD)
                content = recognised(body.data, url, body.encoding)
                if isinstance(content, dict):
                    return self.with_see_also(body, content)
                if not content and _is_record(body):
                    return Found(self._item(body))
                if must_exist:
                    raise FormatError(f"{url} is no record in a format that Muniment reads.")
            except (HttpError, FormatError) as error:
                # A lesser record must not take the place of one that is only out of reach.
                if self._stored and url == self._stored.document and not isinstance(error, Gone):
                    raise
                errors.append(error)
        if errors:
            raise next((error for error in errors if not isinstance(error, Gone)), errors[0])
        return None

    def _get(self, url: str, accept: str) -> Body:
        before = self._as_stored(url)
        conditions = self._known.get(url, {}) if before else {}
        headers = {"Accept": accept} | conditions
        reply = self._fetcher.get(url, headers, obey_robots=self._target.obeys_robots)
        if reply.status == 304 and before and conditions:
            self._validators[url] = conditions
            return before
        if reply.status in (404, 410):
            raise Gone(str(status_error(reply)))
        if not reply.ok:
            raise status_error(reply)
        data = unzipped(reply.body, self._request.settings.max_document_mb)
        self.remember(url, reply.headers)
        return Body(url, data, reply.charset, reply.url, reply.headers.get("link", ""))

    def remember(self, url: str, headers: Mapping[str, str]) -> None:
        found = {ask: headers.get(name, "") for name, ask in _CONDITIONS.items()}
        self._validators[url] = {
            ask: text for ask, text in found.items() if text and text.isascii()
        }

    def _as_stored(self, url: str) -> Body | None:
        if not (stored := self._stored):
            return None
        for known in (Linked(stored.document, stored.data, stored.encoding), *stored.linked):
            if known.url == url:
                return Body(url, known.data, known.encoding, is_unchanged=True)
        # The page that led to the record. Only that link was kept of it.
        is_page = url == self._target.url and self._target.role == Role.PAGE
        return Body(url, b"", is_unchanged=True) if is_page else None

    def _item(self, body: Body) -> Item:
        validators = {"at": self._target.stamp, "http": self._validators}
        return Item(
            body.data, body.url, self._target.url, encoding=body.encoding, validators=validators
        )


def _is_record(body: Body) -> bool:
    """Raises FormatError if it is too broken to tell."""
    if is_html(body.data):
        from muniment.ingest.formats.schema_org import describes_a_work

        return describes_a_work(body.data)
    document = Document(Item(body.data, body.url, body.url, encoding=body.encoding))
    known = next(
        (known for known in plugins.formats().values() if known.recognises(document)), None
    )
    try:
        return known is not None and next(iter(known.read(document)), None) is not None
    except FormatError:
        return False
    except Exception:  # a fault of the format's, which the pipeline will pin on this one record
        return True


def _is_usable(body: Body) -> bool:
    try:
        return _is_record(body)
    except (FormatError, RecursionError):
        return False
