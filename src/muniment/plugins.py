"""What a plug-in needs to add a source, a format and the like. See docs/plugins.md."""

from muniment.ingest.draft import Draft
from muniment.ingest.events import (
    ROW,
    Deletion,
    End,
    Event,
    Item,
    Notice,
    Request,
    Source,
    Unreadable,
)
from muniment.ingest.federated.model import FullRecord, Hit, Page, SearchSource, SourceFailed
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.mapping.modifiers import Modifier
from muniment.ingest.mapping.options import Options
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.model import Literal, Node

__all__ = [
    "ROW",
    "Candidate",
    "Deletion",
    "Document",
    "Draft",
    "End",
    "Event",
    "Format",
    "FormatError",
    "FullRecord",
    "Hit",
    "Item",
    "ListReader",
    "Literal",
    "Modifier",
    "Node",
    "Notice",
    "Options",
    "Page",
    "RecordBuilder",
    "Request",
    "SearchSource",
    "Source",
    "SourceError",
    "SourceFailed",
    "Unreadable",
]
