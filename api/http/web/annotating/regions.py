"""The parts of a record that an annotation points at: outlines on its images, quotations, times."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from muniment.api.http.web.annotating import outlines
from muniment.api.http.web.annotating.outlines import Outline, Shape
from muniment.api.presentation import canvases, media
from muniment.api.presentation.record import Record
from muniment.kg import iris
from muniment.kg.annotations.model.terms import Json, id_of
from muniment.kg.json_values import as_list

_MOST_TARGETS = 12
_TIME = re.compile(r"(?:^|&)t=(?:npt:)?([\d.:]{0,12})(?:,([\d.:]{1,12}))?")


class Surface(NamedTuple):
    """What an IRI shows. `image` is empty if it is no picture, and `size` if it is unmeasured."""

    image: str = ""
    size: tuple[int, int] | None = None


class Region(NamedTuple):
    image: str
    # Empty if only the browser can know it, from the image's own pixels.
    view_box: str
    shapes: list[Shape]


class Selection(NamedTuple):
    regions: list[Region]
    quotations: list[str]
    times: list[str]


def surfaces(record: Record) -> dict[str, Surface]:
    """Every IRI by which an annotation can name the record or one of its files."""
    found: dict[str, Surface] = {}
    for file in media.views(record) + media.previews(record):
        image = file.url if file.kind == media.IMAGE else ""
        size = (file.width, file.height) if file.width and file.height else None
        names = (file.url, file.node.id, *([file.service.id] if file.service else []))
        found |= dict.fromkeys(names, Surface(image, size))
        canvas = canvases.canvas(record, file, 1)
        found[canvas["id"]] = Surface(image, (canvas.get("width", 0), canvas.get("height", 0)))
    own = (record.cho.id + suffix for suffix in ("", *iris.SUFFIXES))
    first_picture = next((surface for surface in found.values() if surface.image), Surface())
    return found | dict.fromkeys(own, first_picture)


def selection(document: Json, known: dict[str, Surface]) -> Selection:
    """Only the record's own images are ever shown, whatever else the annotation targets."""
    found = Selection([], [], [])
    for source, selectors in list(_targets(document.get("target")))[:_MOST_TARGETS]:
        if source not in known:
            continue
        surface = known[source]
        fragments, drawings = (
            _said(selectors, "Fragment", "value"),
            _said(selectors, "Svg", "value"),
        )
        # A target's selectors all mean the same, and a drawing is the most exact of them.
        drawn = (*map(outlines.of_svg, drawings[:1]), *map(outlines.of_fragment, fragments))
        if surface.image and (outline := next(filter(None, drawn), None)):
            found.regions.append(_region(surface, outline))
        found.quotations.extend(_said(selectors, "TextQuote", "exact")[:1])
        found.times.extend(filter(None, map(_time, fragments[:1])))
    return found


def _region(surface: Surface, outline: Outline) -> Region:
    size = (100, 100) if outline.in_percent else surface.size
    return Region(surface.image, f"0 0 {size[0]} {size[1]}" if size else "", outline.shapes)


def _targets(said: Any) -> Iterator[tuple[str, list[Any]]]:
    for target in as_list(said):
        if isinstance(target, str):
            source, _, fragment = target.partition("#")
            yield source, [{"type": "FragmentSelector", "value": fragment}]
        elif isinstance(target, dict):
            # Mirador 3 puts a selector beside an id, with no source.
            inner = target.get("source") or target.get("items") or id_of(target)
            for source, selectors in _targets(inner):
                yield source, as_list(target.get("selector")) + selectors


def _said(selectors: list[Any], kind: str, key: str) -> list[str]:
    return [
        selector[key]
        for selector in selectors
        if isinstance(selector, dict) and selector.get("type") == f"{kind}Selector"
        if isinstance(selector.get(key), str)
    ]


def _time(fragment: str) -> str:
    found = _TIME.search(fragment)
    if not found or not any(found.groups()):
        return ""
    start, end = (time if ":" in time else f"{time or 0} s" for time in found.groups(""))
    return f"From {start} to {end}" if found[2] else f"At {start}"
