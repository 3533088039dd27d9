"""What a format is given, and what a format is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from muniment.ingest.decoding import decode
from muniment.ingest.draft import Draft, Repair
from muniment.ingest.events import Item
from muniment.ingest.oai_records import payload
from muniment.ingest.sniffing import Syntax, syntax_of
from muniment.ingest.xml_parsing import CutShort, Element, local_name, parse_xml
from muniment.kg.errors import FormatError


class UnknownLayout(FormatError):
    """The fault is not one record's but its whole table's, and so is reported once."""


class Document:
    """An item, decoded and parsed at most once however many formats look at it."""

    def __init__(self, item: Item) -> None:
        self.item = item
        self.syntax = syntax_of(item.data)
        # These go to every record of the document.
        self.repairs: list[Repair] = []
        # Why the end of the document is missing, if it is. Only whole records are read then.
        self.cut_short = ""

    @cached_property
    def text(self) -> str:
        return decode(self.item.data, self.repairs, self.item.encoding)

    @cached_property
    def xml(self) -> Element | None:
        """The root of the metadata, out of its OAI-PMH wrapper. None if this is not XML."""
        if self.syntax != Syntax.XML:
            return None
        try:
            root = parse_xml(self.item.data, self.repairs, self.item.encoding)
        except CutShort as cut:
            if cut.root is None or local_name(cut.root) != "RDF":
                raise
            root, self.cut_short = cut.root, str(cut)
        metadata = payload(root)
        if metadata is not root and (about := root.find("{*}about")) is not None and len(about):
            problem = f"The OAI record has an about section ({local_name(about[0])})."
            self.repairs.append(Repair("not-mapped", problem, "It is kept only in the source."))
        return metadata


@dataclass(frozen=True)
class Format:
    """A kind of record, registered under the entry point group `muniment.formats`."""

    title: str
    # Formats are asked in this order whether they recognise a document.
    order: int
    recognises: Callable[[Document], bool]
    # Raises FormatError if the document holds no record that it can read.
    read: Callable[[Document], Iterable[Draft]]
    # The elements, as "{namespace}name", that are one record each where a file has many.
    xml_records: tuple[str, ...] = ()
