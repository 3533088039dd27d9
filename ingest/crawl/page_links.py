"""Find where a web page says that its record is."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from urllib.parse import unquote

from lxml import etree

from muniment.ingest.crawl.density import MAX_HELD_MARKS
from muniment.ingest.crawl.listing import absolute
from muniment.ingest.decoding import decode
from muniment.ingest.formats.iiif import see_also

_HEADER_LINK = re.compile(r'<([^<>]*)>((?:\s*;\s*[\w*-]+\s*=\s*(?:"[^"]*"|[^;,]*))*)')
_PARAMETER = re.compile(r'([\w*-]+)\s*=\s*(?:"([^"]*)"|([^;,]*))')
_MARK = re.compile(rb"[<=&]")
_RELATIONS = {"alternate", "describedby", "meta"}
_ABOUT_THE_SITE = re.compile(r"rss|atom|oembed|opensearch|activity\+json|feed\+json")
_MANIFEST = re.compile(r"/manifest(?:\.json(?:ld)?)?/?(?:\?|$)|iiif.*/manifests?/", re.IGNORECASE)
# A static site names its manifests as it likes, and says what they are in the link's text.
_JSON_FILE = re.compile(r"\.json(?:ld)?(?:\?|$)", re.IGNORECASE)
_SAYS_MANIFEST = re.compile(r"iiif\W+manifest|manifest\w*\W+iiif", re.IGNORECASE)
# As a viewer's link and the IIIF drag-and-drop icon carry it.
_IN_QUERY = re.compile(r"[?&#](?:manifest|iiif-content)=(https?(?::|%3A)[^&#]+)", re.IGNORECASE)


def record_links(html: bytes, header: str, base: str, encoding: str) -> list[str]:
    """Best first: a manifest, which has the images and leads on to the record, then records."""
    links: list[Mapping[str, str]] = list(_header_links(header))
    anchors: list[etree._Element] = []
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(decode(_start_of(html), [], encoding).encode() or b" ", parser)
    if root is not None:
        for element in root.iterfind(".//base[@href]"):
            base = absolute(base, element.get("href", "")) or base
        links += [dict(link.items()) for link in root.iter("link")]
        anchors = list(root.iter("a"))
    manifests, records = [], []
    for link in links:
        url, media_type = absolute(base, link.get("href", "")), link.get("type", "").lower()
        relations = set(link.get("rel", "").lower().split())
        profile = link.get("profile") or link.get("formats") or ""
        if not url or not (relations & _RELATIONS or "iiif" in "".join(relations)):
            continue
        if "iiif" in f"{relations} {media_type} {profile}" or _MANIFEST.search(url):
            manifests.append(url)
        elif _ABOUT_THE_SITE.search(media_type) or "/wp-json/" in url:
            continue
        elif media_type or "alternate" not in relations:  # else it is a translation
            records.append({"id": url, "format": media_type, "profile": profile})
    # A page that links to several manifests is a list of results, not an object's page.
    shown = {url for anchor in anchors if (url := _manifest_behind(anchor, base))}
    found = [*manifests, *see_also({"seeAlso": records}), *(shown if len(shown) == 1 else ())]
    return list(dict.fromkeys(found))


def _start_of(html: bytes) -> bytes:
    if len(html) <= MAX_HELD_MARKS:
        return html
    beyond = next(islice(_MARK.finditer(html), MAX_HELD_MARKS, None), None)
    return html[: beyond.start()] if beyond else html


def _manifest_behind(anchor: etree._Element, base: str) -> str:
    link = anchor.get("href", "")
    if carried := _IN_QUERY.search(link):
        return absolute("", unquote(carried[1]))
    is_manifest = _MANIFEST.search(link) or (
        _JSON_FILE.search(link) and _SAYS_MANIFEST.search(str(anchor.xpath("string()")))
    )
    return absolute(base, link) if is_manifest else ""


def _header_links(header: str) -> Iterator[dict[str, str]]:
    for url, parameters in _HEADER_LINK.findall(header):
        found = _PARAMETER.findall(parameters)
        yield {name.lower(): quoted or bare.strip() for name, quoted, bare in found} | {"href": url}
