"""Read LIDO 1.0 and 1.1."""

from collections.abc import Iterator
from copy import deepcopy

from muniment.ingest.draft import Draft
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.lido.description import add_description
from muniment.ingest.formats.lido.events import add_events
from muniment.ingest.formats.lido.resources import add_administration
from muniment.ingest.formats.lido.values import Reading, rules
from muniment.ingest.formats.source_tree import drop_namespaces
from muniment.ingest.xml_parsing import local_name
from muniment.kg.errors import FormatError


def _recognises(document: Document) -> bool:
    return document.xml is not None and local_name(document.xml) in ("lido", "lidoWrap")


def _read(document: Document) -> Iterator[Draft]:
    assert document.xml is not None
    root = deepcopy(document.xml)
    drop_namespaces(root)
    drafts = [_record(Reading(element), document.item.key) for element in root.iter("lido")]
    if not drafts:
        raise FormatError("The lidoWrap holds no lido element. Export the records again.")
    siblings = frozenset(draft.source_id or f"_:{n}" for n, draft in enumerate(drafts))
    for draft in drafts:
        draft.siblings = siblings
        yield draft


def _record(reading: Reading, key: str) -> Draft:
    add_description(reading)
    add_events(reading)
    add_administration(reading)
    reading.builder.not_mapped(reading.unread(rules()["ignored"].split()))
    return reading.builder.finish(key)


_NAMESPACES = ("{http://www.lido-schema.org}", "{http://www.lido-schema.org/}", "")
FORMAT = Format("LIDO", 40, _recognises, _read, tuple(f"{one}lido" for one in _NAMESPACES))
