"""Find sources and formats by entry point. Ours register the same way as anybody's."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from muniment.ingest.events import Source
from muniment.ingest.formats.document import Format


@cache
def sources() -> dict[str, Source]:
    return _load("muniment.sources")


@cache
def formats() -> dict[str, Format]:
    return _load("muniment.formats")


def _load(group: str) -> dict[str, Any]:
    found = {point.name: point.load() for point in entry_points(group=group)}
    return dict(sorted(found.items(), key=lambda pair: (pair[1].order, pair[0])))
