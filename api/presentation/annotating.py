"""Attach annotations to a manifest, in the form that viewers draw."""

import re
from collections.abc import Iterator
from typing import Any

from muniment.api.presentation import addresses, media, texts
from muniment.api.presentation.record import Record
from muniment.api.presentation.texts import Json, present
from muniment.ingest.repairs.text import without_markup
from muniment.kg import iris
from muniment.kg.json_values import as_list

MOST_ANNOTATIONS = 1000
# Only the publisher paints on a canvas.
_MOTIVATIONS = {"painting": "commenting"}
_KEPT = ("created", "modified", "creator")


def places(record: Record, manifest: Json) -> dict[str, Json]:
    """For each IRI that an annotation may target, the canvas or manifest that shows it."""
    canvases = {canvas["id"]: canvas for canvas in manifest["items"]}
    found = dict.fromkeys(
        (record.cho.id, record.cho.id + iris.AGGREGATION, manifest["id"]), manifest
    )
    for file in media.previews(record) + media.views(record):
        canvas = canvases.get(record.base_url + addresses.canvas(record.item, file.node.id))
        names = (file.url, file.node.id, *([file.service.id] if file.service else []))
        found |= {name: canvas or found.get(name, manifest) for name in names}
    return found | canvases


def attach(record: Record, manifest: Json, shown: dict[str, Json], annotations: list[Json]) -> None:
    """`shown` is from `places`, and `annotations` are Web Annotations that anybody may read."""
    for annotation in annotations:
        by_place: dict[str, list[Any]] = {}
        for source, selector in _targets(annotation.get("target")):
            if place := shown.get(source):
                fits = place is not manifest and (
                    source == place["id"] or _is_measured(place) or "percent:" in str(selector)
                )
                by_place.setdefault(place["id"], []).append(
                    _target(place, selector if fits else None)
                )
        for iri, targets in by_place.items():
            place = shown[iri]
            own = record.base_url + addresses.annotations(record.item)
            page = {
                "id": own if place is manifest else f"{iri}/annotations",
                "type": "AnnotationPage",
            }
            items = place.setdefault("annotations", [page | {"items": []}])[0]["items"]
            items.append(_for_viewers(annotation, targets))


def _targets(said: Any) -> Iterator[tuple[str, Any]]:
    """The IRI of each, and its selector or fragment."""
    for target in as_list(said):
        if isinstance(target, str):
            source, _, fragment = target.partition("#")
            yield source, fragment
        elif isinstance(target, dict) and "source" in target:
            for source, fragment in _targets(target["source"]):
                yield source, target.get("selector") or fragment
        elif isinstance(target, dict):
            yield from _targets(target.get("items") or target.get("id"))


def _is_measured(canvas: Json) -> bool:
    """Only then are the file's pixels the canvas's. Seconds always are."""
    bodies = [painting["body"] for painting in canvas["items"][0]["items"]]
    return any("width" in body or body["type"] in (media.SOUND, media.VIDEO) for body in bodies)


def _target(place: Json, selector: Any) -> Any:
    if isinstance(selector, dict) and selector.get("type") == "FragmentSelector":
        selector = selector.get("value")
    if not selector:
        return place["id"]
    if isinstance(selector, str):
        return f"{place['id']}#{_in_pixels(selector, place)}"
    return {"type": "SpecificResource", "source": place["id"], "selector": selector}


def _in_pixels(fragment: str, canvas: Json) -> str:
    """Viewers know a region only as four whole numbers."""
    number = r"(\d{1,9}(?:\.\d+)?)"

    def region(found: re.Match[str]) -> str:
        sides = [canvas.get("width", 100), canvas.get("height", 100)] * 2
        scales = [side / 100 if found[1] == "percent:" else 1 for side in sides]
        values = (round(float(n) * by) for n, by in zip(found.groups()[1:], scales, strict=True))
        return "xywh=" + ",".join(map(str, values))

    return re.sub(f"xywh=(pixel:|percent:)?{','.join([number] * 4)}", region, fragment)


def _for_viewers(annotation: Json, targets: list[Any]) -> Json:
    said = [m for m in as_list(annotation.get("motivation")) if isinstance(m, str)]
    motivations = [_MOTIVATIONS.get(one, one) for one in said] or ["commenting"]
    stated = [*as_list(annotation.get("body")), {"value": annotation.get("bodyValue")}]
    bodies = list(_bodies(stated))
    return present(
        {
            "id": annotation["id"],
            "type": "Annotation",
            "motivation": motivations[0] if len(motivations) == 1 else motivations,
            **{name: annotation.get(name) for name in _KEPT},
            "body": bodies[0] if len(bodies) == 1 else bodies,
            "target": targets[0] if len(targets) == 1 else targets,
        }
    )


def _bodies(said: Any) -> Iterator[Json]:
    """All as text, which is what viewers show. A linked resource goes by its address."""
    for body in as_list(said):
        if isinstance(body, str):
            yield _text(body, {})
        elif not isinstance(body, dict):
            continue
        elif isinstance(text := body.get("value"), str):
            is_html = "text/html" in as_list(body.get("format"))
            yield _text(without_markup(text) if is_html else text, body)
        elif "items" in body:
            yield from _bodies(body["items"])
        else:
            for inner in _bodies(body.get("source") or body.get("id")):
                yield inner | present({"purpose": body.get("purpose")})


def _text(text: str, body: Json) -> Json:
    value = texts.harmless(text)
    language = next(iter(as_list(body.get("language"))), "")
    return {"type": "TextualBody", "value": value} | present(
        {
            "format": "text/plain" if value == text else "text/html",
            "language": texts.language_tag(str(language)),
            "purpose": body.get("purpose"),
        }
    )
