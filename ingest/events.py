"""What passes from a source to the pipeline. A source is a generator of these events."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from muniment.kg.settings import Settings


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

    @property
    def place(self) -> str:
        return f"{self.document}, record {self.position}" if self.position else self.document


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


@dataclass(frozen=True)
class Source:
    """A kind of source, registered under the entry point group `muniment.sources`."""

    # Sources are asked in this order whether they recognise a request.
    order: int
    recognises: Callable[[Request], bool]
    read: Callable[[Request], Iterator[Event]]
