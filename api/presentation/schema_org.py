"""A record in schema.org, for search engines."""

import json
import re
from collections.abc import Iterable

from muniment.api.presentation import media
from muniment.api.presentation.media import File
from muniment.api.presentation.record import Record
from muniment.api.presentation.schema_org_types import type_of
from muniment.api.presentation.texts import Json, present
from muniment.kg import iris
from muniment.kg.model import Literal, Node, Value, text_of

_TEXTS = {
    "alternateName": "dcterms:alternative",
    "description": "dc:description",
    "identifier": "dc:identifier",
    "inLanguage": "dc:language",
    "genre": "dc:type edm:hasType",
    "material": "dcterms:medium",
    "materialExtent": "dcterms:extent",
    "temporalCoverage": "dcterms:temporal",
}
_THINGS = {
    "creator": ("dc:creator", "Person"),
    "contributor": ("dc:contributor", "Person"),
    "publisher": ("dc:publisher", "Organization"),
    "about": ("dc:subject", "Thing"),
    "spatialCoverage": ("dcterms:spatial", "Place"),
}
_DATES = {"dateCreated": ("dcterms:created", "dc:date"), "datePublished": ("dcterms:issued",)}
_ISO_DATE = re.compile(r"[0-9]{4}(?:-[01][0-9](?:-[0-3][0-9])?)?")
_OF_A_GROUP = ("rdaGr2:dateOfEstablishment", "rdaGr2:dateOfTermination")
_OBJECTS = {
    media.IMAGE: "ImageObject",
    media.SOUND: "AudioObject",
    media.VIDEO: "VideoObject",
    media.MODEL: "3DModel",
}
_MOST_FILES = 100
_IN_SCRIPT = {ord(char): f"\\u{ord(char):04x}" for char in "<>&\u2028\u2029"}


def for_script(description: Json) -> str:
    """JSON that nothing in the data can break out of."""
    return json.dumps(description, ensure_ascii=False).translate(_IN_SCRIPT)


def describe(record: Record) -> Json:
    cho, aggregation, views = record.cho, record.aggregation, media.views(record)
    kind, small = type_of(record), media.thumbnail(record, views)
    pictures = (f for f in views + media.previews(record) if f.kind == media.IMAGE)
    main = next((file for file in views if _OBJECTS.get(file.kind) == kind), None)
    holders = record.stated(aggregation, "edm:dataProvider")
    licences = [iri for iri in aggregation.links("edm:rights") if record.is_outside(iri)]
    dates = {name: _dates(record, *properties) for name, properties in _DATES.items()}
    return present(
        {
            "@context": "https://schema.org",
            "@id": cho.id,
            "@type": kind,
            "name": _texts(record.titles()),
            **{name: _texts(record.words(cho, *own.split())) for name, own in _TEXTS.items()},
            **{name: _things(record, *how) for name, how in _THINGS.items()},
            **{name: exact for name, (exact, _) in dates.items()},
            "temporal": _texts(text for _, vague in dates.values() for text in vague),
            "url": cho.id,
            "sameAs": [*record.pages(), *filter(record.is_outside, cho.links("owl:sameAs"))],
            "contentUrl": main and main.url,
            "image": next((file.url for file in pictures if file.is_viewable), ""),
            "thumbnailUrl": small and small.url,
            "associatedMedia": [_file(record, file) for file in views[:_MOST_FILES]],
            "license": record.rights(aggregation) or _one(licences),
            "copyrightNotice": _texts(
                record.words(cho, "dc:rights") + record.words(aggregation, "dc:rights")
            ),
            "provider": _one([_thing(record, value, None, "Organization") for value in holders]),
            "isPartOf": {"@id": record.base_url + iris.dataset(record.dataset)},
        }
    )


def _dates(record: Record, *names: str) -> tuple[str, list[Literal]]:
    """schema.org takes one ISO date. Whatever else is said stays text."""
    said = record.words(record.cho, *names)
    exact = next((text.text for text in said if _ISO_DATE.fullmatch(text.text)), "")
    return exact, [text for text in said if text.text != exact]


def _things(record: Record, name: str, kind: str) -> object:
    """The values that name one entity, such as a name in two scripts and an IRI, make one thing."""
    things: dict[Value, Json] = {}
    for value in record.stated(record.cho, name):
        entity = record.entity(value, name)
        key = entity.id if entity else value
        things[key] = things.get(key) or _thing(record, value, entity, kind)
    return _one(list(things.values()))


def _thing(record: Record, value: Value, entity: Node | None, kind: str) -> Json:
    own = record.node(value)
    nodes = [entity, own] if entity else [own]

    def first(name: str) -> str:
        return next((text for node in nodes for text in node.texts(name)), "")

    same = [
        iri for node in nodes for iri in node.links("owl:sameAs") + node.links("skos:exactMatch")
    ]
    same += [text_of(value)] if isinstance(value, str) else []
    same = list(dict.fromkeys(filter(record.is_outside, same)))
    names = (record.names(entity.id) if entity else []) or record.names(value)
    if not (names or same):
        return {}
    if kind == "Person" and any(map(first, _OF_A_GROUP)):
        kind = "Organization"
    elif kind == "Organization" and first("rdaGr2:dateOfBirth"):
        kind = "Person"
    facts = {}
    if kind == "Person":
        life = {"birthDate": first("rdaGr2:dateOfBirth"), "deathDate": first("rdaGr2:dateOfDeath")}
        facts = {name: day for name, day in life.items() if _ISO_DATE.fullmatch(day)}
    elif kind == "Place":
        facts = {"latitude": first("wgs84_pos:lat"), "longitude": first("wgs84_pos:long")}
    iri = entity.id if entity else ""
    return present({"@id": iri, "@type": kind, "name": _texts(names), "sameAs": same, **facts})


def _file(record: Record, file: File) -> Json:
    return present(
        {
            "@type": _OBJECTS.get(file.kind, "MediaObject"),
            "contentUrl": file.url,
            "encodingFormat": file.media_type,
            "width": file.width and f"{file.width} px",
            "height": file.height and f"{file.height} px",
            "duration": file.seconds and f"PT{max(round(file.seconds), 1)}S",
            "license": record.rights(file.node) or record.rights(record.aggregation),
        }
    )


def _texts(texts: Iterable[Literal]) -> object:
    return _one(
        [
            {"@value": text.text, "@language": text.language} if text.language else text.text
            for text in dict.fromkeys(texts)
        ]
    )


def _one(values: Iterable[object]) -> object:
    """A single value is written without a list, which more readers understand."""
    found = list(filter(None, values))
    return found[0] if len(found) == 1 else found
