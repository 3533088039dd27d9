"""Take an outside item in, once. Each source's items make a dataset of their own."""

import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from muniment.ingest import stored_items
from muniment.ingest.depositing import Deposit
from muniment.ingest.events import Item
from muniment.ingest.federated import local
from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.channels import LOCAL, Channel, channels
from muniment.ingest.federated.model import SourceFailed
from muniment.ingest.formats.collected import KIND
from muniment.kg import access, private_records
from muniment.kg.access import Actor
from muniment.kg.collections import outside
from muniment.kg.errors import Conflict, FormatError, NotFound, UsageError
from muniment.kg.files import try_lock
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.times import moment

_LOCKS_PER_SOURCE = 64
# Beyond the source's deadline, for whoever has the lock to finish their deposit.
_PATIENCE_SECONDS = 30


def dataset_of(source: str) -> str:
    return outside.DATASETS + source


def collect(settings: Settings, actor: Actor, source: str, id: str) -> str:
    """The item's IRI, relative to the base URL. `source` and `id` are those of a hit.

    Its record is private, and the actor may read it. An item that is here already is not fetched
    again, even if its source has been turned off.
    """
    if not (source + id).isprintable():
        raise UsageError("The source and the id must be those of a search result.")
    if source == LOCAL:
        local.lines_of(settings, id)
        return f"/item/{id}"
    with Journal(settings.data) as journal:
        access.require(journal, actor, access.MEMBERSHIP)
        iri = _find(journal, source, id) or _take_in(settings, journal, source, id)
        with journal.writing():
            outside.note_collector(journal, actor, iri)
    return iri


def provenance(settings: Settings, source: str, id: str) -> dict[str, Any] | None:
    """The `address` that a published item came from, and when it was `fetched`.

    Of a private one nothing is told, since the time would show that another had collected it.
    """
    with Journal(settings.data) as journal, journal.reading():
        number = records.source_by_key(journal, dataset_of(source), id)
        item = stored_items.load(journal, number) if number else None
    return {"address": item.document, **item.validators} if item else None


def _find(journal: Journal, source: str, id: str) -> str | None:
    kept = private_records.where(journal, "dataset = ? AND key = ?", dataset_of(source), id)
    return kept[0].iri if kept else None


def _take_in(settings: Settings, journal: Journal, source: str, id: str) -> str:
    channel = _channel(settings, source)
    title = channel.source.title
    if not channel.knows_id(id):
        raise UsageError(f"{id[:60]!r} is no id of {title}. Give the id of a search result.")
    with _alone(settings, channel, id):
        if iri := _find(journal, source, id):
            return iri
        item = channel.start(id, lambda call: _fetched(call, id)).result()
        (outcome,) = Deposit(settings, journal, dataset_of(source)).keep([item])
    if isinstance(outcome, FormatError):
        raise SourceFailed("unreadable", f"{title} sent a record that cannot be read: {outcome}")
    return outcome


def _channel(settings: Settings, source: str) -> Channel:
    known = channels(settings)
    if source not in known:
        raise NotFound(f"There is no source {source[:60]!r} here. Use {', '.join(known)}.")
    channel = known[source]
    if isinstance(channel, SourceFailed):
        raise SourceFailed(channel.status, str(channel))
    return channel


def _fetched(call: Call, id: str) -> Item:
    source = call.source
    record = source.plugin.fetch(call, id)
    # Latin-1 leaves every other byte as it is.
    data = source.without_key(record.data.decode("latin-1")).encode("latin-1")
    return Item(
        *(data, source.without_key(record.address), id),
        kind=KIND + source.kind if source.plugin.to_edm else "",
        validators={"fetched": moment(int(time.time()))},
    )


@contextmanager
def _alone(settings: Settings, channel: Channel, id: str) -> Iterator[None]:
    """Among the threads of all processes."""
    folder = settings.data / "locks"
    folder.mkdir(exist_ok=True)
    number = zlib.crc32(id.encode()) % _LOCKS_PER_SOURCE
    end = time.monotonic() + channel.source.deadline + _PATIENCE_SECONDS
    while not (lock := try_lock(folder / f"{dataset_of(channel.source.name)}.{number}")):
        if time.monotonic() > end:
            raise Conflict("Others are collecting from this source. Try again in a minute.")
        time.sleep(0.02)
    with lock:
        yield
