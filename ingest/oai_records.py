"""The `record` element of OAI-PMH, whether it comes from a repository or from a file."""

import html
import re

from muniment.ingest.events import Deletion, Item
from muniment.ingest.xml_parsing import Element, local_name
from muniment.kg.errors import FormatError

_NAME = rb"(?:[\w.-]+:)?"
_HEADER = re.compile(
    rb"<" + _NAME + rb"record\b[^>]*>\s*(?:<!--.*?-->\s*)?<" + _NAME + rb"header\b([^>]*)>"
    rb".*?(?:<"
    + _NAME
    + rb"identifier\b[^>]*>(<!\[CDATA\[.*?\]\]>|[^<]*)|</"
    + _NAME
    + rb"header)",
    re.DOTALL,
)
_DELETED = re.compile(rb"""status\s*=\s*["']deleted["']""", re.IGNORECASE)
_XML_REFERENCE = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);")


def record_event(data: bytes, document: str, position: int, encoding: str = "") -> Item | Deletion:
    """The event for one piece of a list. Only its header is read, if it has one."""
    header = _HEADER.search(data, 0, 65536)
    key = _identifier(header[2]) if header and header[2] else ""
    if header and key and _DELETED.search(header[1]):
        return Deletion(key)
    return Item(data, document, key, position, encoding)


def payload(root: Element) -> Element:
    """The metadata in an OAI record. Any other element is returned as it is."""
    if local_name(root) != "record" or root.find("{*}header") is None:
        return root
    metadata = root.find("{*}metadata")
    if metadata is None or not len(metadata):
        raise FormatError("The record has a header and no metadata. Ask the provider for it.")
    # Some repositories put the fields straight into `metadata`.
    return metadata[0] if len(metadata) == 1 and len(metadata[0]) else metadata


def _identifier(raw: bytes) -> str:
    text = raw.decode("utf-8", "backslashreplace").strip()
    if text.startswith("<![CDATA["):
        return text[9:-3].strip()
    return _XML_REFERENCE.sub(lambda match: html.unescape(match[0]), text)
