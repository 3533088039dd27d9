"""An upload as JSON, and as EDM."""

from dataclasses import asdict
from typing import Any

from muniment.kg import edm
from muniment.kg.media.describing import additions
from muniment.kg.model import Literal, Node
from muniment.kg.settings import Settings
from muniment.kg.times import moment
from muniment.kg.uploads.model import Upload

_NOT_TECHNICAL = ("mime_type", "byte_size", "thumbnail", "is_damaged")
_PROPERTIES = ("title", "description", "creator", "date", "language")
_DCMI_TYPES = {"IMAGE": "Image", "SOUND": "Sound", "VIDEO": "Moving image", "TEXT": "Text"}


def as_json(upload: Upload, base_url: str) -> dict[str, Any]:
    measured = asdict(upload.measurement).items()
    return asdict(upload.details) | {
        "id": upload.id,
        "url": base_url + upload.path,
        "public": upload.public,
        "created": moment(upload.created),
        "file_name": upload.file_name,
        "type": upload.edm_type,
        "mime_type": upload.mime_type,
        "size": upload.measurement.byte_size,
        "sha256": upload.digest,
        "technical": {k: value for k, value in measured if value and k not in _NOT_TECHNICAL},
        "notice": upload.notice or None,
        "content_url": base_url + upload.content_path,
        "thumbnail_url": base_url + upload.thumbnail_path if upload.thumbnail else None,
        "record": base_url + upload.iri,
    }


def as_edm(upload: Upload, owner: str, settings: Settings) -> list[Node]:
    """The object, its aggregation and its file."""
    details, content = upload.details, settings.base_url + upload.content_path
    thing = Node(upload.id, edm.CHO)
    for name in _PROPERTIES:
        if text := getattr(details, name):
            thing.add(f"dc:{name}", Literal(text))
    thing.add("dc:type", Literal(_DCMI_TYPES[upload.edm_type], "en"))
    thing.add("edm:type", Literal(upload.edm_type))
    aggregation = Node(
        "#aggregation",
        edm.AGGREGATION,
        {
            "edm:aggregatedCHO": [thing.id],
            "edm:dataProvider": [Literal(owner)],
            "edm:provider": [Literal(settings.title)],
            "edm:isShownBy": [content],
            "edm:rights": [details.rights],
            "edm:ugc": [Literal("true")],
        },
    )
    if upload.thumbnail:
        aggregation.add("edm:object", settings.base_url + upload.thumbnail_path)
    nodes = [thing, aggregation]
    return nodes + additions(nodes, aggregation, {content: upload.measurement})
