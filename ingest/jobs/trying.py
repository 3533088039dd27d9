"""Probe a source, or preview its first records, in a child process. Nothing is stored."""

import json
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from muniment.ingest.batches import events_of
from muniment.ingest.definitions import Definition
from muniment.ingest.events import ROW, Event, Item, Unreadable
from muniment.ingest.jobs import defining, outbound, source_files
from muniment.ingest.jobs.bounded import in_child
from muniment.ingest.jobs.defining import Defined
from muniment.ingest.mapping.checking import checked
from muniment.ingest.minting import into_graphs
from muniment.ingest.processing import processor_for
from muniment.ingest.recipe import Recipe
from muniment.ingest.results import Failure, Filtered, Record, Result
from muniment.kg import serialise
from muniment.kg.errors import SourceError
from muniment.kg.findings import is_valid
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node
from muniment.kg.settings import Settings

MOST_SECONDS = 120
_MOST_EVENTS = 2000
_MOST_SHOWN = 6000

_Trial = Callable[[Settings, str, Definition, int], dict[str, Any]]


def probe(
    settings: Settings, name: str, draft: dict[str, Any] | None, records: int
) -> dict[str, Any]:
    """As `muniment probe`. `draft` is a definition to try in place of the saved one."""
    return _tried("The probe", _probe, settings, name, draft, records)


def preview(
    settings: Settings, name: str, draft: dict[str, Any] | None, records: int
) -> dict[str, Any]:
    """The first records as EDM, before linking, each with its findings."""
    return _tried("The preview", _preview, settings, name, draft, records)


def impatient(settings: Settings) -> Settings:
    """Somebody is waiting, so a failed request is repeated once at most."""
    return replace(settings, http_retries=min(settings.http_retries, 1))


def without_folder(found: dict[str, Any], folder: Path) -> dict[str, Any]:
    return dict(json.loads(json.dumps(found).replace(json.dumps(f"{folder}/")[1:-1], "")))


def first_events(settings: Settings, definition: Definition) -> Generator[Event, None, None]:
    return events_of(replace(definition.request(settings), full=True, is_sample=True))


def previewed(
    settings: Settings,
    name: str,
    definition: Definition,
    events: Generator[Event, None, None],
    records: int,
    with_source: bool = False,
) -> dict[str, Any]:
    """A record's source may have more than the operator meant to publish."""
    recipe = definition.recipe(name)
    found: dict[str, Any] = {"items": [], "filtered": 0, "error": None}
    try:
        for item, result in _results(recipe, checked(recipe.rules, events)):
            if isinstance(result, Filtered):
                found["filtered"] += 1
                continue
            source = _as_delivered(item) if with_source else ""
            found["items"].append(_shown(settings, name, item, result) | {"source": source})
            if len(found["items"]) == records:
                break
    except SourceError as error:
        found["error"] = str(error)
    return found


def _tried(
    what: str,
    trial: _Trial,
    settings: Settings,
    name: str,
    draft: dict[str, Any] | None,
    records: int,
) -> dict[str, Any]:
    if draft is None:
        with Journal(settings.data) as journal:
            defined = defining.saved(settings, journal, name)
    else:
        defined = Defined(defining.drafted(settings, name, draft), over_http=True)
    folder = source_files.folder_of(settings.data, name)
    with source_files.in_short(folder):
        found = in_child(
            what, MOST_SECONDS, _confined, trial, impatient(settings), name, defined, records
        )
    return without_folder(found, folder)


def _confined(
    trial: _Trial, settings: Settings, name: str, defined: Defined, records: int
) -> dict[str, Any]:
    if defined.over_http:
        outbound.confine(settings, defined.definition.source)
    return trial(settings, name, defined.definition, records)


def _probe(settings: Settings, _: str, definition: Definition, records: int) -> dict[str, Any]:
    from muniment.ingest import probing

    return probing.probe(settings, definition, records)


def _preview(settings: Settings, name: str, definition: Definition, records: int) -> dict[str, Any]:
    with closing(first_events(settings, definition)) as events:
        return previewed(settings, name, definition, events, records)


def _results(recipe: Recipe, events: Iterator[Event]) -> Iterator[tuple[Item, Result]]:
    processor = processor_for(recipe)
    for event in islice(events, _MOST_EVENTS):
        if isinstance(event, Unreadable):
            yield event.item, Failure(event.reason)
        elif isinstance(event, Item):
            yield from ((event, result) for result in processor.process(event))


def _as_delivered(item: Item) -> str:
    if item.kind == ROW:
        return json.dumps(json.loads(item.data), ensure_ascii=False, indent=2)[:_MOST_SHOWN]
    return item.data[:_MOST_SHOWN].decode(errors="replace")


def _described(node: Node) -> dict[str, Any]:
    def shown(value: str | Literal) -> dict[str, Any]:
        if isinstance(value, str):
            return {"text": value, "language": "", "is_link": True}
        return {"text": value.text, "language": value.language, "is_link": False}

    properties = {name: list(map(shown, values)) for name, values in node.properties.items()}
    return {"kind": node.kind, "properties": properties}


def _shown(settings: Settings, name: str, item: Item, result: Record | Failure) -> dict[str, Any]:
    if isinstance(result, Failure):
        id, findings, turtle = item.key or item.place, [result.finding(item)], None
    else:
        lines = into_graphs(result.nodes, name, result.iri, valid=False)
        id, findings = result.source_id, result.findings
        turtle = "".join(serialise.write_many([lines], "turtle", settings.base_url))
    return {
        "id": id,
        "place": item.place,
        "valid": turtle is not None and is_valid(findings),
        "findings": [finding._asdict() for finding in findings],
        "edm": turtle,
        "nodes": [] if isinstance(result, Failure) else list(map(_described, result.nodes)),
        "is_row": item.kind == ROW,
    }
