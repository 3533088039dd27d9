"""Help with writing a mapping: a first draft, and a preview of text that is not saved yet."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from muniment.ingest.definitions import Definition, is_address
from muniment.ingest.events import End, Event, Reading
from muniment.ingest.jobs import defining, outbound, source_files, trying
from muniment.ingest.jobs.bounded import Children
from muniment.ingest.mapping.file import Snapshot
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

# In the child: the first events of the address last previewed, so that typing does not fetch.
_remembered: dict[tuple[str, str, str, Reading], list[Event]] = {}


class _TooFew(Exception):
    """This mapping needs more of the source than is remembered."""


@dataclass(frozen=True)
class _Unsaved(Definition):
    draft: Snapshot | None = None

    @cached_property
    def _snapshot(self) -> Snapshot | None:
        return self.draft


def suggestion(children: Children, settings: Settings, name: str) -> str:
    """As `muniment mapping suggest`, with a heading that names no command."""
    definition = _without_mapping(settings, name, {})
    with source_files.in_short(source_files.folder_of(settings.data, name)):
        text = children.call(
            "Drafting", trying.MOST_SECONDS, _suggest, trying.impatient(settings), definition
        )
    return "# A draft mapping. Check each line.\n" + text.partition("\n")[2]


def preview(
    children: Children,
    settings: Settings,
    name: str,
    changes: dict[str, Any],
    mapping: str,
    records: int,
) -> dict[str, Any]:
    """As `trying.preview`, with `changes` to the definition and the text of another mapping."""
    folder = source_files.folder_of(settings.data, name)
    values = asdict(_without_mapping(settings, name, changes))
    with source_files.in_short(folder):
        path = folder / source_files.USUAL_MAPPING
        draft = source_files.checked_mapping(path, mapping) if mapping.strip() else None
        arguments = (trying.impatient(settings), name, _Unsaved(**values, draft=draft), records)
        found = children.call("The preview", trying.MOST_SECONDS, _preview, *arguments)
    return trying.without_folder(found, folder)


def _without_mapping(settings: Settings, name: str, changes: dict[str, Any]) -> Definition:
    with Journal(settings.data) as journal:
        values = defining.amended(settings, journal, name, changes | {"mapping": ""})
    return defining.drafted(settings, name, values)


def _suggest(settings: Settings, definition: Definition) -> str:
    from muniment.ingest.mapping.suggesting import suggest

    outbound.confine(settings, definition.source)
    try:
        return suggest(replace(definition.request(settings), full=True))
    except SourceError as error:
        raise FormatError(str(error)) from None


def _preview(settings: Settings, name: str, definition: Definition, records: int) -> dict[str, Any]:
    outbound.confine(settings, definition.source)
    reading = definition.reading()
    exact = (definition.source, definition.set, definition.prefix, reading)
    # Only a table is read differently when a mapping names other fields.
    any_fields = (*exact[:3], replace(reading, fields=("*",)))
    if known := _remembered.get(exact) or _remembered.get(any_fields):
        with suppress(_TooFew):
            return trying.previewed(settings, name, definition, _again(known), records, True)
    seen: list[Event] = []
    with closing(trying.first_events(settings, definition)) as events:
        found = trying.previewed(settings, name, definition, _noting(events, seen), records, True)
    _remembered.clear()
    if is_address(definition.source) and found["items"] and not found["error"]:
        is_list = all(item["edm"] and not item["is_row"] for item in found["items"])
        _remembered[any_fields if is_list else exact] = seen
    return found


def _noting(events: Iterator[Event], seen: list[Event]) -> Generator[Event, None, None]:
    for event in events:
        seen.append(event)
        yield event


def _again(known: list[Event]) -> Generator[Event, None, None]:
    yield from known
    if not isinstance(known[-1], End):
        raise _TooFew
