"""Walk a manifest's canvases and find the files that are shown on them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from muniment.ingest.formats import object_types
from muniment.ingest.formats.iiif import images
from muniment.ingest.formats.iiif.description import stated_rights
from muniment.ingest.formats.iiif.images import Service, Size
from muniment.ingest.formats.iiif.resources import (
    Resource,
    id_of,
    is_web_address,
    objects,
    strings,
    texts,
    type_of,
)
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal

_EDM_TYPES = {
    **{"image": "IMAGE", "stillimage": "IMAGE", "sound": "SOUND", "audio": "SOUND"},
    **{"video": "VIDEO", "movingimage": "VIDEO", "model": "3D", "physicalobject": "3D"},
    **{"text": "TEXT", "document": "TEXT"},
}
_REGION = re.compile(r"(?:pct:)?[\d.]+(?:,[\d.]+){3}")


@dataclass(slots=True)
class Medium:
    url: str
    # An edm:type, or "".
    kind: str
    media_type: str = ""
    size: Size | None = None
    seconds: float = 0
    service: Service | None = None
    labels: list[Literal] = field(default_factory=list)
    rights: list[str] = field(default_factory=list)


@dataclass
class Media:
    # In canvas order.
    sequence: list[Medium] = field(default_factory=list)
    # The other options of a Choice, and renderings such as a PDF of the whole.
    others: list[Medium] = field(default_factory=list)
    thumbnail: str = ""
    canvases: int = 0
    empty_canvases: int = 0


def canvases_of(manifest: Resource) -> list[Resource]:
    sequences = objects(manifest.get("sequences"))
    items = objects(sequences[0].get("canvases") if sequences else manifest.get("items"))
    if items and type_of(items[0]) == "sequence" and not sequences:  # drafts of version 3
        return objects(items[0].get("items"))
    return items


def media_of(manifest: Resource) -> Media:
    canvases = canvases_of(manifest)
    media = Media(canvases=len(canvases))
    # Before version 3, sound and film stood here, and the canvas held an apology.
    elements = [
        element
        for sequence in objects(manifest.get("mediaSequences"))
        for element in objects(sequence.get("elements"))
    ]
    for element in elements:
        files = objects(element.get("rendering")) or [element]
        _add_options(media, [{**element, **file} for file in files], {})
    if media.sequence:
        canvases = elements
    else:
        for canvas in canvases:
            _add_canvas(media, canvas)
    for holder in (manifest, *objects(manifest.get("sequences"))[:1], *canvases):
        for rendering in objects(holder.get("rendering")):
            is_page = "html" in strings(rendering.get("format"))
            if not is_page and (medium := _medium(rendering, {})):
                media.others.append(medium)
    media.thumbnail = _thumbnail(manifest, canvases)
    return media


def _add_canvas(media: Media, canvas: Resource) -> None:
    bodies = list(_painted(canvas))
    before = len(media.sequence)
    # One of several images covers only a part of its canvas, so the canvas's size is not its own.
    around = canvas if len(bodies) == 1 else {**canvas, "width": None, "duration": None}
    for body in bodies:
        _add_options(media, _options(body), around)
    media.empty_canvases += len(media.sequence) == before


def _add_options(media: Media, options: list[Resource], canvas: Resource) -> None:
    found = [medium for option in options if (medium := _medium(option, canvas))]
    if found and (labels := texts(canvas.get("label"))):
        found[0].labels = labels
    if found and strings(found[0].media_type) == "text/vtt":  # captions are no page of the work
        media.others += found
    else:
        media.sequence += found[:1]
        media.others += found[1:]


def _painted(canvas: Resource) -> Iterator[Resource]:
    pages = objects(canvas.get("items") or canvas.get("content"))
    annotations = objects(canvas.get("images"))
    annotations += (annotation for page in pages for annotation in objects(page.get("items")))
    for annotation in annotations:
        motivation = strings(annotation.get("motivation"))
        if not motivation or "painting" in motivation:
            yield from objects(annotation.get("body") or annotation.get("resource"))


def _options(body: Resource) -> list[Resource]:
    """The files that a body stands for, the default first."""
    kind = type_of(body)
    if kind == "choice":
        options = (o for key in ("default", "item", "items") for o in objects(body.get(key)))
        return [file for option in options for file in _options(option)]
    if kind == "specificresource":
        sources = objects(body.get("source") or body.get("full"))
        files = (file for source in sources for file in _options(source))
        return [_selected(file, body.get("selector")) for file in files]
    return [] if kind in ("textualbody", "contentastext", "canvas") else [body]


def _selected(image: Resource, selectors: Any) -> Resource:
    """The part of an image that an Image API selector names, if its service can cut it out."""
    service = images.service_of(image)
    for selector in objects(selectors):
        region = str(selector.get("region"))
        if service and service.level != 0 and _REGION.fullmatch(region):
            width, height = (None, None) if ":" in region else region.split(",")[2:]
            return {**image, "id": service.url(region=region), "width": width, "height": height}
    return image


def _medium(resource: Resource, canvas: Resource) -> Medium | None:
    media_type = next((t for t in as_list(resource.get("format")) if isinstance(t, str)), "")
    service = images.service_of(resource)
    kind = (
        ("IMAGE" if service else "")
        or _EDM_TYPES.get(type_of(resource))
        or object_types.of_words(media_type)
        or object_types.of_file(id_of(resource))
    )
    url, size = id_of(resource), images.size_of(resource)
    if kind == "IMAGE":
        url, size = images.usable(resource, service, images.size_of(canvas))
        media_type = media_type if url == id_of(resource) else "image/jpeg"
    if kind == "VIDEO" and size is None:
        size = images.size_of(canvas)
    if not is_web_address(url):
        return None
    if kind == "IMAGE":  # a part of an image is often named by a fragment
        url = url.partition("#xywh=")[0]
    duration = resource.get("duration") or canvas.get("duration")
    is_timed = kind in ("SOUND", "VIDEO") and isinstance(duration, int | float)
    return Medium(
        *(url, kind, media_type.strip(), size),
        seconds=duration if is_timed and duration and 0 < duration < 1e9 else 0,
        service=service,
        labels=texts(resource.get("label")),
        rights=stated_rights(resource) or stated_rights(canvas),
    )


def _thumbnail(manifest: Resource, canvases: list[Resource]) -> str:
    holders = [manifest, *objects(manifest.get("sequences"))[:1], *canvases[:1]]
    for holder in holders:
        for thumbnail in objects(holder.get("thumbnail")):
            url, service = id_of(thumbnail), images.service_of(thumbnail)
            if service and url.rstrip("/") in ("", service.id):
                url = images.usable(thumbnail, service, None)[0]
            if is_web_address(url) and type_of(thumbnail) not in ("video", "sound"):
                return url
    for holder in holders:
        for key in ("placeholderCanvas", "posterCanvas", "accompanyingCanvas"):
            poster = Media()
            for canvas in objects(holder.get(key)):
                _add_canvas(poster, canvas)
            if urls := [medium.url for medium in poster.sequence if medium.kind == "IMAGE"]:
                return urls[0]
    return ""
