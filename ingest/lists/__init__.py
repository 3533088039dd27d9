"""Lists: documents that hold many records, or that say where records are.

A list reader cuts such a document into items, whatever source it came from.
"""

import mmap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any, TypeAlias

from muniment.ingest.events import Event, Request
from muniment.ingest.sniffing import Syntax

Buffer: TypeAlias = bytes | mmap.mmap


@dataclass(frozen=True)
class Candidate:
    """A document that may be a list."""

    name: str
    syntax: Syntax
    # All its bytes, twice: a large file is mapped, and `file` can be read as a stream.
    buffer: Buffer
    file: IO[bytes]
    # The character set that the operator or the server gave, if any.
    encoding: str
    request: Request
    # It is one of several in a folder or archive, where other kinds of file are to be expected.
    in_collection: bool
    # One for the whole run, for what a reader must remember from document to document.
    memory: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ListReader:
    """Registered under the entry point group `muniment.lists`."""

    # Readers are asked in this order, before a document is taken for XML records or one record.
    order: int
    recognises: Callable[[Candidate], bool]
    # Raises FormatError if the document is unreadable, which then counts as one failed record,
    # and SourceError after its whole records if it breaks off. End(whole=False) says that it
    # was only part of a list.
    read: Callable[[Candidate], Iterator[Event]]
    # Its last events, when the run's documents have all been read. It is given the `memory`.
    finish: Callable[[dict[str, Any]], Iterator[Event]] = lambda memory: iter(())
