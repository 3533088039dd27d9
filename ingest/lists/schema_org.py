"""Pass on whole what schema.org describes.

An HTML page in a folder would otherwise be skipped, and JSON-LD cut into rows would lose its
context and the references between its members.
"""

from collections.abc import Iterator

from muniment.ingest.events import Event, Item
from muniment.ingest.formats import schema_org
from muniment.ingest.formats.document import Document
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.sniffing import HEAD_BYTES, Syntax
from muniment.kg.settings import MB


def _recognises(candidate: Candidate) -> bool:
    if len(candidate.buffer) > candidate.request.settings.max_document_mb * MB:
        return False
    if candidate.syntax == Syntax.JSON:
        return schema_org.is_json_ld(Document(_item(candidate)))
    is_page = schema_org.is_page(candidate.syntax, candidate.buffer[:HEAD_BYTES])
    return is_page and schema_org.describes_a_work(candidate.buffer[:])


def _read(candidate: Candidate) -> Iterator[Event]:
    yield _item(candidate)


def _item(candidate: Candidate) -> Item:
    return Item(candidate.buffer[:], candidate.name, encoding=candidate.encoding)


READER = ListReader(25, _recognises, _read)
