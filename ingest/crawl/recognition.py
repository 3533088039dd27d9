"""Tell lists and manifests by their content. Names and media types often lie."""

import json
import re
import zlib
from io import BytesIO
from typing import Any

from muniment.ingest.crawl import sitemaps
from muniment.ingest.crawl.density import MAX_JSON_VALUES, refuse_over
from muniment.ingest.crawl.iiif_collections import read_collection
from muniment.ingest.crawl.listing import Listing
from muniment.ingest.crawl.streams import is_stream, read_stream
from muniment.ingest.decoding import decode, wide_encoding
from muniment.ingest.formats.iiif import kind_of
from muniment.ingest.http.bodies import TooLarge, capped, gunzipped
from muniment.ingest.lists import Buffer
from muniment.ingest.sniffing import HEAD_BYTES, Syntax, syntax_of
from muniment.kg.errors import FormatError
from muniment.kg.json_nesting import values_in
from muniment.kg.settings import MB

# Twice what the sitemap protocol allows.
MAX_LIST_MB = 100

_XML_ROOT = re.compile(
    rb"(?>\xef\xbb\xbf|\s|<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\]\s*)?>)*+"
    rb"<(?:[\w.-]+:)?(?:urlset|sitemapindex|rss|feed(?=[^>]*(?i:/atom)))[\s>/]",
    re.DOTALL,
)
_HTML = re.compile(
    rb"(?>\xef\xbb\xbf|\s|<\?[^>]*+>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body|meta)[\s>]",
    re.DOTALL | re.IGNORECASE,
)
_IIIF_SIGN = re.compile(
    rb'iiif\.io\\?/api\\?/(?:presentation|discovery)|shared-canvas|"sequences"'
    rb'|"@?type"\s*:[\s\[]*"(?:sc:|Ordered)?(?i:manifest|collection)(?:Page)?"'
)
_COMMENTS = rb"(?>\xef\xbb\xbf|\s|#[^\r\n]*+)*+"
_ROBOTS = re.compile(_COMMENTS + rb"(?i:user-agent|sitemap|disallow|allow|crawl-delay)[ \t]*:")
_URL_LINES = re.compile(_COMMENTS + rb'(?:(?i:https?)://[^\s"]++[ \t]*+(?:[\r\n]\s*+|\Z)){1,2}')


def may_be_ours(data: Buffer, syntax: Syntax) -> bool:
    """A quick look, which rules out nearly every other document."""
    head = _narrow(data[:HEAD_BYTES])
    if syntax == Syntax.XML:
        return bool(_XML_ROOT.match(head))
    if syntax == Syntax.JSON:
        if not head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
            return False
        # With sorted keys, the type comes last.
        return bool(_IIIF_SIGN.search(head) or _IIIF_SIGN.search(data[-HEAD_BYTES:]))
    return syntax == Syntax.TEXT and bool(_ROBOTS.match(head) or _URL_LINES.match(head))


def recognised(data: bytes, base: str, encoding: str = "") -> Listing | dict[str, Any] | None:
    """A list, a parsed manifest, or None. Raises FormatError for JSON or a list that is broken."""
    syntax = syntax_of(data)
    if syntax != Syntax.JSON and not may_be_ours(data, syntax):
        return None
    if len(data) > MAX_LIST_MB * MB:
        raise _too_large(MAX_LIST_MB)
    if syntax == Syntax.XML:
        return sitemaps.read_xml(data, base, encoding)
    if syntax == Syntax.JSON and len(data) > MAX_JSON_VALUES:
        refuse_over(MAX_JSON_VALUES, values_in(data), "values")
    text = decode(data, [], encoding).lstrip("\ufeff")
    if syntax == Syntax.TEXT:
        is_robots = _ROBOTS.match(_narrow(data[:HEAD_BYTES]))
        return sitemaps.read_robots(text, base) if is_robots else sitemaps.read_text(text)
    try:
        parsed = json.loads(text, strict=False)
        if is_stream(parsed):
            return read_stream(parsed, base)
        if (kind := kind_of(parsed)) == "collection":
            return read_collection(parsed, base)
    except ValueError as error:
        raise FormatError(f"The JSON is not well-formed: {error}. Correct that place.") from error
    except RecursionError as error:
        raise FormatError("The JSON is nested too deeply. Flatten it.") from error
    return parsed if kind else None


def is_html(data: bytes) -> bool:
    """Pages often open with a comment, or without <html>, and then look like XML."""
    return bool(_HTML.match(_narrow(data[:HEAD_BYTES])))


def unzipped(data: bytes, most_mb: int) -> bytes:
    if syntax_of(data) != Syntax.GZIP:
        return data
    most_mb = min(most_mb, MAX_LIST_MB)
    try:
        whole = BytesIO()  # joining the pieces would take twice the memory
        whole.writelines(capped(gunzipped(iter([data])), most_mb * MB))
        return whole.getvalue()
    except TooLarge:
        raise _too_large(most_mb) from None
    except zlib.error as error:
        raise FormatError(f"Its gzip data is damaged ({error}). Tell the provider.") from error


def _too_large(most_mb: int) -> FormatError:
    return FormatError(f"It is larger than {most_mb} MB. Ask the provider to split it into pages.")


def _narrow(head: bytes) -> bytes:
    wide = wide_encoding(head)
    return head.decode(wide, "ignore").encode() if wide else head
