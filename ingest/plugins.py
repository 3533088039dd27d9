"""Find sources, list readers and formats by entry point. Ours register like any other."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from muniment.ingest.events import Source
from muniment.ingest.formats.document import Format
from muniment.ingest.lists import ListReader


@cache
def sources() -> dict[str, Source]:
    return _load("muniment.sources")


@cache
def formats() -> dict[str, Format]:
    return _load("muniment.formats")


@cache
def lists() -> dict[str, ListReader]:
    return _load("muniment.lists")


@cache
def xml_records() -> frozenset[str]:
    return frozenset(name for found in formats().values() for name in found.xml_records)


def _load(group: str) -> dict[str, Any]:
    found = {point.name: point.load() for point in entry_points(group=group)}
    return dict(sorted(found.items(), key=lambda pair: (pair[1].order, pair[0])))
