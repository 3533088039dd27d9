"""Find an object's web page, media files and thumbnail among the links of a flat record."""

import re
from typing import NamedTuple

from muniment.ingest.formats.object_types import of_file
from muniment.kg.model import Node

URL = re.compile(r"(?:https?|ftp)://[^\s/]", re.IGNORECASE)

# A link, perhaps after a short label: "URL: http://…", "application/pdf http://…".
_LABELLED = re.compile(r"(?:(?P<label>[^<>\n]{1,30}?)[:\s]\s*+)??(?P<url>https?://[^\n]+)", re.I)
_DOWNLOAD = re.compile(r"/viewcontent\.cgi|/bitstreams?/|/download(?:/|$|\?)|/datastream/OBJ", re.I)
_THUMBNAIL = re.compile(r"thumb|vignette|miniatur", re.IGNORECASE)
# The folder or the file's ending must say so: "Tom Thumb" is no thumbnail.
_THUMBNAIL_URL = re.compile(
    r"/(thumb|thumbnail|preview)s?/|[./]thumbnail$|getthumbnail"
    r"|[._/](thumb|thumbnail|tn)\.(jpe?g|png|gif)$"
)
_PERSISTENT = re.compile(r"hdl\.handle\.net/|/handle/|doi\.org/|/ark:|urn:nbn:|purl\.|/resolver")
_RESOLVERS = (
    (re.compile(r"(?:doi:\s*|info:doi/)?(10\.\d{4,9}/\S+)", re.I), "https://doi.org/"),
    (re.compile(r"(?:hdl:\s*|info:hdl/)(\d[\d.]*/\S+)", re.I), "https://hdl.handle.net/"),
    (re.compile(r"(urn:nbn:\S+)", re.I), "https://nbn-resolving.org/"),
)


class Links(NamedTuple):
    page: str
    media: list[str]
    thumbnail: str


def find(cho: Node, key: str) -> Links:
    pages: list[str] = []
    media: list[str] = []
    thumbnails: list[str] = []
    for label, url in _urls(cho, "dc:identifier", "dc:format", "dcterms:hasFormat"):
        if _is_thumbnail(label, url):
            thumbnails.append(url)
        elif of_file(url) or _DOWNLOAD.search(url) or re.fullmatch(r"\w+/(?!html)\S+", label):
            media.append(url)
        else:
            pages.append(url)
    own_number = key.rpartition(":")[2].rpartition("/")[2]
    hosts = set(map(_host, pages))
    # These fields mostly point at other works, so a link there must show that it is about this one.
    for label, url in _urls(cho, "dc:relation", "dc:source", "dc:description"):
        if _is_thumbnail(label, url):
            thumbnails.append(url)
        elif of_file(url):
            if _host(url) in hosts or _mentions(url, own_number):
                media.append(url)
        elif not pages and (_mentions(url, own_number) or _leads_to(url, media)):
            pages.append(url)
            hosts.add(_host(url))
    if len(pages) > 1:
        pages.sort(key=lambda url: _likeness(url, own_number), reverse=True)
    page = pages[0] if pages else _resolved(cho)
    return Links(page, list(dict.fromkeys(media)), thumbnails[0] if thumbnails else "")


def _urls(cho: Node, *names: str) -> list[tuple[str, str]]:
    found = []
    for text in cho.texts(*names):
        if "://" in text and len(text) < 2000 and (match := _LABELLED.fullmatch(text.strip())):
            url = match["url"]
            # A space is part of a link only in a file's name. Otherwise this is a sentence.
            if " " not in url or (of_file(url) and url.count("://") == 1):
                found.append((match["label"] or "", url))
    return found


def _is_thumbnail(label: str, url: str) -> bool:
    if label and _THUMBNAIL.search(label):
        return True
    url = url.lower()
    is_possible = "thumb" in url or "preview" in url or "tn." in url  # quicker than the pattern
    return is_possible and bool(_THUMBNAIL_URL.search(url))


def _host(url: str) -> str:
    return url.split("/")[2].removeprefix("www.")


def _mentions(url: str, number: str) -> bool:
    return bool(number) and number in re.split(r"[/=&?#:]", url)[4:]


def _leads_to(url: str, media: list[str]) -> bool:
    return url.rstrip("/").count("/") > 2 and any(file.startswith(url) for file in media)


def _likeness(url: str, own_number: str) -> tuple[bool, bool, bool]:
    has_path = url.rstrip("/").count("/") > 2 or "?" in url
    return has_path, _mentions(url, own_number), bool(_PERSISTENT.search(url))


def _resolved(cho: Node) -> str:
    for text in cho.texts("dc:identifier"):
        for pattern, resolver in _RESOLVERS:
            if match := pattern.fullmatch(text.strip()):
                return resolver + match[1]
    return ""
