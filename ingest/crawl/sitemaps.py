"""Sitemaps in XML and text, feeds used as sitemaps, and ResourceSync."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import chain, islice

from lxml import etree

from muniment.ingest.crawl.density import (
    MAX_ENTRIES,
    MAX_HELD_MARKS,
    MAX_SITEMAP_MARKS,
    marks_in,
    refuse_over,
)
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target, absolute, moment
from muniment.ingest.xml_parsing import CutShort, Element, local_name, parse_xml
from muniment.kg.errors import FormatError

_ROOT_TAG = re.compile(rb"<(/?)(?:[\w.-]+:)?(?:urlset|sitemapindex)(?:\s[^<>]*)?>")
_ENTRY_TAG = re.compile(rb"<(?:[\w.-]++:)?(?:url|sitemap)[\s/>]")
_DECLARATION = re.compile(rb"<\?xml\s[^<>]*>")
_SITEMAP_LINE = re.compile(r"^[ \t]*site-?map[ \t]*:[ \t]*([^\s#]+)", re.IGNORECASE | re.MULTILINE)
_IIIF = "iiif.io/api/presentation"
_BARE_AMPERSAND = re.compile(r"&(?!#?\w++;)")
_PIECE = 64 * 1024
_MARKS = "tags, attributes and references"


def read_text(text: str) -> Listing:
    listing = Listing(Protocol.SITEMAP)
    lines = [line for line in map(str.strip, _lines(text)) if line and line[0] != "#"]
    listing.note_unusable(sum(not listing.add_link("", line, Role.PAGE) for line in lines))
    return listing


def read_robots(text: str, base: str) -> Listing:
    listing = Listing(Protocol.ROBOTS)
    for link in _SITEMAP_LINE.findall("\n".join(_lines(text))):
        listing.add_link(base, link, Role.LIST)
    if not listing.targets:
        listing.gap = "This robots.txt names no sitemap. Give the sitemap's own address."
    return listing


def _lines(text: str) -> list[str]:
    refuse_over(MAX_ENTRIES, max(text.count("\n"), text.count("\r")), "lines")
    return text.splitlines()


def read_xml(data: bytes, base: str, encoding: str) -> Listing:
    refuse_over(MAX_SITEMAP_MARKS, marks := marks_in(data), _MARKS)
    mended = _with_one_root(data)
    listing = (_read_whole if marks <= MAX_HELD_MARKS else _read_long)(mended, base, encoding)
    if mended is not data:
        listing.warnings.insert(0, "Its root element is repeated. All its addresses were read.")
    return listing


def _read_whole(data: bytes, base: str, encoding: str) -> Listing:
    listing = Listing(Protocol.SITEMAP)
    try:
        root = parse_xml(data, [], encoding)
    except CutShort as cut:
        if cut.root is None:
            raise
        root, listing.gap = cut.root, str(cut)
    if local_name(root) in ("urlset", "sitemapindex"):
        entries = [entry for entry in root if local_name(entry) in ("url", "sitemap")]
        _read_entries(root, entries, base, listing)
    else:
        _read_feed(root, base, listing)
    return listing


def _read_long(data: bytes, base: str, encoding: str) -> Listing:
    # Far quicker than reading up to the limit. UTF-16 slips through, and is counted as it is read.
    tags = islice(_ENTRY_TAG.finditer(data), MAX_ENTRIES + 1)
    refuse_over(MAX_ENTRIES, sum(1 for _ in tags), "entries")
    listing = Listing(Protocol.SITEMAP)

    def parse(text: str) -> Element:
        nonlocal listing
        listing, entries = Listing(Protocol.SITEMAP), _streamed_entries(text)
        first = next(entries)
        root = first.getroottree().getroot()
        _read_entries(root, chain([first], entries), base, listing)
        return root

    try:
        parse_xml(data, [], encoding, parse)
    except CutShort as cut:
        listing.gap = str(cut)
    return listing


def _streamed_entries(text: str) -> Iterator[Element]:
    """One at least. Each is dropped when the next is asked for, with whatever came before it."""
    parser = etree.XMLPullParser(
        ["end"],
        tag=("{*}url", "{*}sitemap"),
        encoding="utf-8",
        resolve_entities="internal",
        remove_comments=True,
        remove_pis=True,
    )
    held = count = 0
    for start in range(0, len(text), _PIECE):
        parser.feed(piece := text[start : start + _PIECE].encode("utf-8", "surrogatepass"))
        held += marks_in(piece)
        for _, entry in parser.read_events():
            if (root := entry.getparent()) is not None and root.getparent() is None:
                refuse_over(MAX_ENTRIES, count := count + 1, "entries")
                yield entry
                del root[: root.index(entry)]
                held = 0
        if held > MAX_HELD_MARKS and _BARE_AMPERSAND.search(text):
            parser.close()  # it has been waiting for a semicolon, and now names the fault
        refuse_over(MAX_HELD_MARKS, held, f"{_MARKS} in one entry or feed")
    parser.close()
    if not count:
        raise FormatError("It has no entries. Tell the provider.")


def _with_one_root(data: bytes) -> bytes:
    """Generators that append to a file write its head again, and sometimes its end."""
    tags = list(islice(_ROOT_TAG.finditer(data), MAX_ENTRIES + 1))
    refuse_over(MAX_ENTRIES, len(tags), "entries")
    if sum(not tag[1] for tag in tags) < 2:
        return data
    start, end = tags[0].end(), tags[-1].start() if tags[-1][1] else len(data)
    return data[:start] + _DECLARATION.sub(b"", _ROOT_TAG.sub(b"", data[start:end])) + data[end:]


def _read_entries(root: Element, entries: Iterable[Element], base: str, listing: Listing) -> None:
    capability = _said(root, "capability")
    if capability:
        listing.protocol, listing.capability = Protocol.RESOURCESYNC, capability
        listing.is_partial = capability.startswith("change")
    of_lists = local_name(root) == "sitemapindex" or capability in ("description", "capabilitylist")
    unusable = undated = 0
    for entry in entries:
        link = entry.findtext("{*}loc") or entry.text or ""
        if not (target := listing.add_link(base, link, Role.LIST if of_lists else Role.PAGE)):
            unusable += 1
        elif of_lists:
            target.label = _said(entry, "capability")
        else:
            undated += not _describe(target, entry, base)
    listing.note_unusable(unusable)
    if undated:
        listing.warnings.append(f"Entries whose lastmod is no date count as undated ({undated:,}).")


def _describe(target: Target, entry: Element, base: str) -> bool:
    """False if its date is unreadable."""
    date, checksum, records = "", "", []
    links: list[tuple[str, str]] = []
    for child in entry:
        name = local_name(child).lower()
        if name == "lastmod":
            date = date or (child.text or "").strip()
        elif name == "md":
            date, checksum = child.get("datetime") or date, child.get("hash", "")
            if child.get("change") == "deleted":
                target.role = Role.DELETED
        elif name == "manifest":
            target.manifest = absolute(base, child.text or "")
        elif name in ("ln", "link") and (url := absolute(base, child.get("href", ""))):
            relations = child.get("rel", "").lower().split()
            if "collection" in relations:
                links.append(("dcterms:isPartOf", url))
            elif {"alternate", "describedby"}.isdisjoint(relations):
                continue
            elif any(_IIIF in str(value) for key, value in child.items() if key != "href"):
                target.manifest = url
            elif "describedby" in relations and "html" not in child.get("type", ""):
                records.append(url)
        elif name == "ispartof":
            links.append(("dcterms:isPartOf", absolute(base, child.text or "")))
        elif name in ("image", "video"):
            links += _media(child, base)
    if target.url not in (target.manifest, *records) and (target.manifest or records):
        links.append(("edm:isShownAt", target.url))
    target.links = tuple(link for link in links if link[1])
    target.records = tuple(records)
    target.stamp = " ".join([_as_stamp(date), *checksum.split()]).strip()
    return not date or moment(date) is not None


def _media(element: Element, base: str) -> list[tuple[str, str]]:
    given = {local_name(child): absolute(base, child.text or "") for child in element}
    file = given.get("loc") or given.get("content_loc") or given.get("player_loc", "")
    return [("edm:isShownBy", file), ("edm:object", given.get("thumbnail_loc", ""))]


def _as_stamp(date: str) -> str:
    """A day that is not over yet may bring another change under the same date."""
    is_running = len(date) <= len("2000-01-01") and datetime.now(UTC).isoformat().startswith(date)
    return date if moment(date) and not is_running else ""


def _said(element: Element, attribute: str) -> str:
    found = element.find("{*}md")
    return "" if found is None else found.get(attribute, "").strip().lower()


def _read_feed(root: Element, base: str, listing: Listing) -> None:
    listing.protocol, listing.is_partial = Protocol.FEED, True
    unusable = 0
    for entry in root.iter("{*}entry", "{*}item"):
        links = [
            link.get("href") or link.text or ""
            for link in entry.iterfind("{*}link")
            if link.get("rel", "alternate") == "alternate"
        ]
        link = links[0] if links else absolute("", entry.findtext("{*}guid") or "")
        if target := listing.add_link(base, link, Role.PAGE):
            # RSS has only the day of publication, which stays when the page changes.
            target.stamp = _as_stamp((entry.findtext("{*}updated") or "").strip())
        else:
            unusable += 1
    listing.note_unusable(unusable)


def in_reading_order(listing: Listing) -> list[Target]:
    """The newest word on a resource comes first, and so is the one that counts."""
    if listing.capability.endswith("dump"):
        listing.gap = (
            "This is a ResourceSync dump. Give the resource list, or ingest the ZIP files it names."
        )
        return []
    if listing.capability.startswith("change"):
        return listing.targets[::-1]
    if listing.capability != "capabilitylist":
        return listing.targets
    changes = [target for target in listing.targets if target.label == "changelist"]
    snapshots = [target for target in listing.targets if target.label in ("resourcelist", "")]
    listing.is_partial = not snapshots
    if not changes and not snapshots:
        listing.gap = "It offers no resource list and no change list. Ingest its dumps' ZIP files."
    return changes + snapshots
