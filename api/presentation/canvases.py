"""A record's files as IIIF canvases and content resources."""

from muniment.api.presentation import addresses, media, texts
from muniment.api.presentation.media import File, Service
from muniment.api.presentation.record import Record
from muniment.api.presentation.texts import Json, present
from muniment.kg.model import Literal

# A canvas must have an extent. These stand in until the file is measured.
_UNKNOWN_SIDE = 1000
_UNKNOWN_SECONDS = 3600.0


def painted(record: Record, views: list[File]) -> list[File]:
    """The files that get a canvas: those that every viewer can show, if there are any."""
    previews = media.previews(record)
    return (
        [file for file in views if file.is_viewable]
        or [file for file in previews if file.is_viewable][:1]
        or [file for file in views if _can_be_painted(file)]
        or (views + previews)[:1]
    )


def canvas(record: Record, file: File, number: int) -> Json:
    iri = record.base_url + addresses.canvas(record.item, file.node.id)
    extent: Json = {}
    if file.kind != media.SOUND:
        extent = {"width": file.width or _UNKNOWN_SIDE, "height": file.height or _UNKNOWN_SIDE}
    if file.kind in (media.SOUND, media.VIDEO):
        extent["duration"] = file.seconds or _UNKNOWN_SECONDS
    painting = {
        "id": f"{iri}/painting",
        "type": "Annotation",
        "motivation": "painting",
        "body": content(file),
        "target": iri,
    }
    items = [painting] if _can_be_painted(file) else []
    credits = record.words(file.node, "dc:rights")
    return present(
        {
            "id": iri,
            "type": "Canvas",
            "label": texts.label(record.words(file.node, "dc:title") or [Literal(str(number))]),
            "summary": texts.value(record.words(file.node, "dc:description")),
            **extent,
            "rights": record.rights(file.node),
            "requiredStatement": credits
            and {"label": texts.english("Attribution"), "value": texts.value(credits)},
            "items": [{"id": f"{iri}/page", "type": "AnnotationPage", "items": items}],
        }
    )


def content(file: File) -> Json:
    return present(
        {
            "id": file.url,
            "type": file.kind,
            "format": file.media_type,
            "width": file.width,
            "height": file.height,
            "duration": file.seconds,
            "service": file.service and [_service(file.service)],
        }
    )


def rendering(record: Record, file: File) -> Json:
    """A file to download or a page to open."""
    name = file.node.id.partition("?")[0].rstrip("/").rpartition("/")[2]
    label = texts.label(record.words(file.node, "dc:title") or [Literal(name)])
    return present({"id": file.url, "type": file.kind, "label": label, "format": file.media_type})


def _can_be_painted(file: File) -> bool:
    return file.kind != media.TEXT or file.media_type == "application/pdf"


def _service(service: Service) -> Json:
    kind, level = f"ImageService{service.version}", f"level{service.level}"
    if service.version == 3:
        return {"id": service.id, "type": kind, "profile": level}
    profile = f"http://iiif.io/api/image/{service.version}/{level}.json"
    return {"@id": service.id, "@type": kind, "profile": profile}
