"""Parse a document that may be IIIF, once."""

import re
from weakref import WeakKeyDictionary

from muniment.ingest.draft import Repair
from muniment.ingest.events import ROW
from muniment.ingest.formats.document import Document
from muniment.ingest.formats.iiif.resources import Resource, kind_of
from muniment.ingest.formats.json_ld import parse_json
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import FormatError

_SIGN = re.compile(r'(?:anifest|ollection|Canvas|sequences)"')
_PARSED: WeakKeyDictionary[Document, tuple[str, Resource]] = WeakKeyDictionary()


def parsed(document: Document) -> tuple[str, Resource]:
    """Its kind, as `kind_of` says it, and its JSON. Raises FormatError for IIIF that is broken."""
    if document.syntax != Syntax.JSON:
        return "", {}
    if document not in _PARSED:
        _PARSED[document] = _parse(document)
    return _PARSED[document]


def _parse(document: Document) -> tuple[str, Resource]:
    if not _SIGN.search(document.text):
        return "", {}
    repairs: list[Repair] = []
    try:
        resource = parse_json(document.text, repairs)
    except FormatError:
        if "iiif.io/api/presentation" in document.text:
            raise
        return "", {}
    kind = kind_of(resource)
    # A row of a table may well have the type "Manifest" and a label.
    is_row = document.item.kind == ROW
    if not kind or (
        is_row and not isinstance(resource.get("sequences", resource.get("items")), list)
    ):
        return "", {}
    document.repairs += repairs
    return kind, resource
