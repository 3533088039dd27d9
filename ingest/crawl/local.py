"""Lists and manifests in files. What they link to is fetched only with --follow-links."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from muniment.ingest.crawl.fetcher import Fetcher
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target
from muniment.ingest.crawl.recognition import MAX_LIST_MB, may_be_ours, recognised
from muniment.ingest.crawl.visit import Body, Visit
from muniment.ingest.crawl.walk import Step, Walk
from muniment.ingest.events import End, Event, Item, Notice, Request
from muniment.ingest.formats.iiif import id_of, see_also
from muniment.ingest.http import is_web_url
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.settings import MB

# Manifests wait for their seeAlso in groups, so that requests can overlap.
_GROUP = 64


@dataclass
class _Files:
    """What the run's files have held so far."""

    request: Request
    in_collection: bool
    lists: list[tuple[str, Listing]] = field(default_factory=list)
    manifests: set[str] = field(default_factory=set)
    waiting: list[tuple[Item, dict[str, Any]]] = field(default_factory=list)
    see_also_left: int = 0

    @property
    def follows_links(self) -> bool:
        return self.request.reading.follow_links or is_web_url(self.request.location)


def content_in(candidate: Candidate) -> Listing | dict[str, Any] | None:
    return recognised(candidate.buffer[: MAX_LIST_MB * MB + 1], "", candidate.encoding)


def _recognises(candidate: Candidate) -> bool:
    if candidate.request.reading.records or not may_be_ours(candidate.buffer, candidate.syntax):
        return False
    if candidate.syntax != Syntax.JSON:
        return True
    try:
        content = candidate.memory["crawl content"] = content_in(candidate)
    except FormatError:  # it may be JSON Lines
        return False
    return content is not None


def _read(candidate: Candidate) -> Iterator[Event]:
    fresh = _Files(candidate.request, candidate.in_collection)
    files: _Files = candidate.memory.setdefault("crawl", fresh)
    content = candidate.memory.pop("crawl content", None) or content_in(candidate)
    if isinstance(content, Listing):
        files.lists.append((candidate.name, content))
    elif content:
        # Its id is the address that a collection knows it by.
        key = id_of(content) if is_web_url(id_of(content)) else ""
        files.manifests.add(key)
        item = Item(candidate.buffer[:], candidate.name, key, encoding=candidate.encoding)
        if files.follows_links and see_also(content):
            files.waiting.append((item, content))
        else:
            files.see_also_left += bool(see_also(content))
            yield item
    if len(files.waiting) >= _GROUP:
        yield from _with_see_also(files)


def _with_see_also(files: _Files) -> Iterator[Event]:
    request = replace(files.request, mark={})
    fetcher, steps = Fetcher(request), []
    for item, manifest in files.waiting:
        target = Target(item.key, Role.MANIFEST)
        body = Body(item.document, item.data, item.encoding)
        work = partial(Visit(fetcher, request, target).with_see_also, body, manifest)
        steps.append(Step(target, work))
    files.waiting = []
    yield from Walk(fetcher, request).events(steps)


def _finish(memory: dict[str, Any]) -> Iterator[Event]:
    files: _Files | None = memory.get("crawl")
    if files is None:
        return
    if files.waiting:
        yield from _with_see_also(files)
    at_hand = files.manifests | {listing.id for _, listing in files.lists}
    if not files.follows_links:
        yield from _left(files, at_hand)
    elif files.lists:
        steps = [
            Step(Target(name, Role.LIST), partial(_same, found)) for name, found in files.lists
        ]
        yield from Walk(Fetcher(files.request), files.request, at_hand).events(steps)


def _same(listing: Listing) -> Listing:
    return listing


def _left(files: _Files, at_hand: set[str]) -> Iterator[Event]:
    left: dict[str, Target] = {}
    gaps = []
    for name, listing in files.lists:
        yield from (Notice(f"{name}: {warning}") for warning in listing.warnings)
        left |= {t.url: t for t in listing.targets if t.url and t.url not in at_hand}
        if listing.gap and listing.protocol == Protocol.ROBOTS and files.in_collection:
            yield Notice(f"{name}: {listing.gap}")
        elif listing.gap:
            gaps.append(f"{name}: {listing.gap}")
    if count := len(left) + files.see_also_left:
        links = "1 link was" if count == 1 else f"{count:,} links were"
        yield Notice(
            f"{links} not followed ({len(left):,} in lists, {files.see_also_left:,} seeAlso). "
            "To fetch what local files link to, ingest with --follow-links."
        )
    if gaps:
        raise SourceError(" ".join(gaps[:3]))
    # Records that an earlier run fetched by these links are not gone for being left now.
    may_hide_records = any(
        t.role == Role.LIST or files.request.stored(url) for url, t in left.items()
    )
    if files.lists and (may_hide_records or not files.in_collection):
        yield End(whole=False)


READER = ListReader(10, _recognises, _read, _finish)
