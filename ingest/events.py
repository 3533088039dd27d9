"""What passes from a source to the pipeline. A source is a generator of these events."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from muniment.kg.settings import Settings

# The kind of an item that is one JSON object: a row of a table, or an entry of a JSON list.
ROW = "row"


class Linked(NamedTuple):
    """A further document that a record is made from, such as the one behind a seeAlso."""

    url: str
    data: bytes
    encoding: str = ""


@dataclass(frozen=True, slots=True)
class Item:
    """Bytes that hold one record or more: a file, or one record cut out of a list."""

    data: bytes
    # The file or page it came in; for a file in a folder or archive, the path inside it.
    document: str
    # The source's own name for it (an OAI identifier), under which its deletion would come.
    key: str = ""
    # Its position in the document, from 1. Zero means that it is the whole document.
    position: int = 0
    # The character set that the server or the operator gave, if any.
    encoding: str = ""
    # What `data` is, where it cannot say so itself: ROW, for one.
    kind: str = ""
    linked: tuple[Linked, ...] = ()
    # Links that its list gives for it, as pairs of an EDM property and a URL. They fill gaps.
    listed_links: tuple[tuple[str, str], ...] = ()
    # Stored with it and no part of its content: how its source can tell that it has not changed.
    validators: dict[str, Any] = field(default_factory=dict)

    def __reduce__(self) -> tuple[type["Item"], tuple[object, ...]]:
        """Every item is sent to a worker, and a dataclass's own way is several times slower."""
        return Item, _fields_of(self)

    @property
    def place(self) -> str:
        return f"{self.document}, record {self.position}" if self.position else self.document


_fields_of = attrgetter(*Item.__slots__)


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Something that should have held a record and could not be read. It counts as failed."""

    item: Item
    reason: str


@dataclass(frozen=True, slots=True)
class Deletion:
    key: str


@dataclass(frozen=True, slots=True)
class Notice:
    """Something the operator should know that concerns no single record."""

    message: str


@dataclass(frozen=True, slots=True)
class Expected:
    """About how many items and deletions this run will bring, for the progress bar."""

    total: int


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """Saved together with all earlier events, and given back if the run is cut short."""

    resume: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Resumed:
    """This run goes on from `Request.resume`: what the earlier runs saw still counts as seen."""


@dataclass(frozen=True, slots=True)
class End:
    """The last event of a source that was read to its end. Otherwise it raises SourceError."""

    # Every record that the source has was listed, so the others are gone.
    whole: bool
    # Given back as `Request.mark` from now on.
    mark: dict[str, Any] = field(default_factory=dict)


Event: TypeAlias = Item | Unreadable | Deletion | Notice | Expected | Checkpoint | Resumed | End


class Join(NamedTuple):
    """A child table. Each row gets, under `name`, the list of the child rows that match it."""

    name: str
    # The column of the main table, and the child's column that has the same values.
    key: str
    child_key: str
    # Where the child rows are: another file, a sheet of the same workbook, or a table or query.
    file: str = ""
    sheet: str = ""
    table: str = ""
    query: str = ""


@dataclass(frozen=True)
class Reading:
    """The operator's word on how to read a source. Whatever is empty is detected."""

    encoding: str = ""
    # Fetch what a local file links to.
    follow_links: bool = False
    # SQL, CQL or PQF, by the source.
    query: str = ""
    table: str = ""
    # Where the records are: an XPath in XML, a path of keys in JSON.
    records: str = ""
    namespaces: tuple[tuple[str, str], ...] = ()
    sheet: str = ""
    delimiter: str = ""
    header_row: int = 0
    joins: tuple[Join, ...] = ()
    # The columns or keys that a mapping reads, so that a header can be found and checked.
    fields: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    """What a source is asked to read."""

    location: str
    settings: Settings
    set: str = ""
    prefix: str = ""
    # List everything, whatever the mark says.
    full: bool = False
    # Both are empty on a first run, and after a change of location, set or prefix.
    mark: dict[str, Any] = field(default_factory=dict)
    resume: dict[str, Any] = field(default_factory=dict)
    reading: Reading = Reading()
    # The item last stored under a key, unless it was deleted. A source that learns that nothing
    # has changed yields it again, which costs next to nothing. Any thread may ask.
    stored: Callable[[str], Item | None] = lambda key: None
    # If `location` is a link in data, the source that the operator did name. Only that is trusted.
    linked_from: str = ""
    # Only the first records are wanted, so a long search for them should offer a way out.
    is_sample: bool = False


@dataclass(frozen=True)
class Source:
    """A kind of source, registered under the entry point group `muniment.sources`."""

    # Sources are asked in this order whether they recognise a request.
    order: int
    recognises: Callable[[Request], bool]
    read: Callable[[Request], Iterator[Event]]
