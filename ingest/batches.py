"""Read a source in batches."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from muniment.ingest import plugins
from muniment.ingest.events import ROW, Checkpoint, End, Event, Item, Request
from muniment.kg.errors import SourceError, UsageError
from muniment.kg.memory_cap import share
from muniment.kg.settings import MB

_BATCH_ITEMS = 250
# Some twenty are under way, each in several forms.
_BATCH_BYTES = share(4 * MB, part=1024)

Batch: TypeAlias = list[Event]


def events_of(request: Request) -> Generator[Event, None, None]:
    """Ask the first kind of source that recognises the request."""
    encoding = request.reading.encoding
    for source in plugins.sources().values():
        if source.recognises(request):
            try:
                for event in source.read(request):
                    if encoding and isinstance(event, Item) and event.kind != ROW:
                        event = replace(event, encoding=encoding)
                    yield event
            except OSError as error:
                raise SourceError(
                    f"The source could not be read to its end: {error}. Check it, and the free "
                    "space for temporary files, and run again."
                ) from error
            return
    scheme = request.location.partition(":")[0]
    raise UsageError(f"No source reads {scheme}: addresses. Give a path, or an http or https URL.")


def in_batches(events: Iterable[Event]) -> Iterator[Batch]:
    """If the source fails, what it gave until then still comes out, before the error."""
    batch: Batch = []
    size = 0
    try:
        for event in events:
            batch.append(event)
            size += len(event.data) if isinstance(event, Item) else 0
            is_full = len(batch) >= _BATCH_ITEMS or size >= _BATCH_BYTES
            if is_full or isinstance(event, Checkpoint | End):
                yield batch
                batch, size = [], 0
    except SourceError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
