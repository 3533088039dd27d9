"""Probe a source, or preview its first records, in a child process. Nothing is stored."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import Any

from muniment.ingest.batches import events_of
from muniment.ingest.definitions import Definition
from muniment.ingest.events import Event, Item, Unreadable
from muniment.ingest.jobs import defining, outbound, source_files
from muniment.ingest.jobs.bounded import in_child
from muniment.ingest.jobs.defining import Defined
from muniment.ingest.mapping.checking import checked
from muniment.ingest.minting import into_graphs
from muniment.ingest.processing import Failure, Filtered, Recipe, Record, Result, processor_for
from muniment.kg import serialise
from muniment.kg.errors import SourceError
from muniment.kg.findings import is_valid
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

MOST_SECONDS = 120
_MOST_EVENTS = 2000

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
    impatient = replace(settings, http_retries=min(settings.http_retries, 1))
    folder = source_files.folder_of(settings.data, name)
    with source_files.in_short(folder):
        found = in_child(what, MOST_SECONDS, _confined, trial, impatient, name, defined, records)
    return dict(json.loads(json.dumps(found).replace(json.dumps(f"{folder}/")[1:-1], "")))


def _confined(
    trial: _Trial, settings: Settings, name: str, defined: Defined, records: int
) -> dict[str, Any]:
    if defined.over_http:
        outbound.confine(settings)
    return trial(settings, name, defined.definition, records)


def _probe(settings: Settings, _: str, definition: Definition, records: int) -> dict[str, Any]:
    from muniment.ingest import probing

    return probing.probe(settings, definition, records)


def _preview(settings: Settings, name: str, definition: Definition, records: int) -> dict[str, Any]:
    recipe = definition.recipe(name)
    request = replace(definition.request(settings), full=True, is_sample=True)
    found: dict[str, Any] = {"items": [], "filtered": 0, "error": None}
    try:
        with closing(events_of(request)) as events:
            for item, result in _results(recipe, checked(recipe.rules, events)):
                if isinstance(result, Filtered):
                    found["filtered"] += 1
                    continue
                found["items"].append(_shown(settings, name, item, result))
                if len(found["items"]) == records:
                    break
    except SourceError as error:
        found["error"] = str(error)
    return found


def _results(recipe: Recipe, events: Iterator[Event]) -> Iterator[tuple[Item, Result]]:
    processor = processor_for(recipe)
    for event in islice(events, _MOST_EVENTS):
        if isinstance(event, Unreadable):
            yield event.item, Failure(event.reason)
        elif isinstance(event, Item):
            yield from ((event, result) for result in processor.process(event))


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
    }
