"""Find sources, list readers, formats and modifiers by entry point, ours among them."""

import logging
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any, TypeVar

from muniment.ingest.events import Source
from muniment.ingest.formats.document import Format
from muniment.ingest.lists import ListReader

if TYPE_CHECKING:
    from muniment.ingest.mapping.modifiers import Modifier

log = logging.getLogger(__name__)

T = TypeVar("T")

FORMATS, MODIFIERS = "muniment.formats", "muniment.modifiers"

# Why a plug-in was passed over, by its group and name.
faults: dict[tuple[str, str], str] = {}


@cache
def sources() -> dict[str, Source]:
    return load("muniment.sources", Source)


@cache
def formats() -> dict[str, Format]:
    return load(FORMATS, Format)


@cache
def lists() -> dict[str, ListReader]:
    return load("muniment.lists", ListReader)


@cache
def modifiers() -> dict[str, "Modifier"]:
    from muniment.ingest.mapping.modifiers import Modifier

    return load(MODIFIERS, Modifier)


@cache
def xml_records() -> frozenset[str]:
    return frozenset(name for found in formats().values() for name in found.xml_records)


@cache
def versions() -> list[str]:
    """The outside packages that have a say in what becomes of a record."""
    points = [point for group in (FORMATS, MODIFIERS) for point in entry_points(group=group)]
    outside = (point.dist for point in points if not point.module.startswith("muniment."))
    return sorted({f"{package.name} {package.version}" for package in outside if package})


def load(group: str, kind: type[T]) -> dict[str, T]:
    found: dict[str, Any] = {}
    for point in entry_points(group=group):
        try:
            plugin = point.load()
            if not isinstance(plugin, kind):
                raise TypeError(f"{point.value} is no muniment.plugins.{kind.__name__}")
            found[point.name] = plugin
        except Exception as error:
            package = point.dist.name if point.dist else point.module
            faults[group, point.name] = (
                f"The plug-in {point.name} ({group}) cannot be loaded and is passed over: "
                f"{type(error).__name__}: {error}. Upgrade or uninstall the package {package}."
            )
            log.warning("%s", faults[group, point.name])
    return dict(sorted(found.items(), key=lambda pair: (getattr(pair[1], "order", 0), pair[0])))
