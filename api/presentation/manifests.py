"""A record as a IIIF Presentation 3 manifest."""

from muniment.api.presentation import addresses, canvases, media, texts
from muniment.api.presentation.record import Record, as_uri
from muniment.api.presentation.texts import Json, present
from muniment.kg.model import Literal, Node, text_of
from muniment.kg.namespaces import PREFIXES

CONTEXT = "http://iiif.io/api/presentation/3/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'

_FIELDS = {
    "Alternative title": "dcterms:alternative",
    "Creator": "dc:creator",
    "Contributor": "dc:contributor",
    "Publisher": "dc:publisher",
    "Date": "dc:date",
    "Created": "dcterms:created",
    "Issued": "dcterms:issued",
    "Type": "dc:type edm:hasType",
    "Medium": "dcterms:medium",
    "Format": "dc:format",
    "Extent": "dcterms:extent",
    "Language": "dc:language",
    "Subject": "dc:subject",
    "Place": "dcterms:spatial",
    "Period": "dcterms:temporal",
    "Coverage": "dc:coverage",
    "Table of contents": "dcterms:tableOfContents",
    "Part of": "dcterms:isPartOf",
    "Provenance": "dcterms:provenance",
    "Current location": "edm:currentLocation",
    "Source": "dc:source",
    "Identifier": "dc:identifier",
}
_PROVIDERS = ("edm:dataProvider", "edm:intermediateProvider", "edm:provider")
_RECORD_FORMATS = {
    ".rdf": ("RDF/XML", "application/rdf+xml"),
    ".jsonld": ("JSON-LD", "application/ld+json"),
}


def reference(record: Record) -> Json:
    """What a collection says of the manifest. The record must have media."""
    small = media.thumbnail(record, media.views(record))
    return present(
        {
            "id": record.base_url + addresses.manifest(record.item),
            "type": "Manifest",
            "label": texts.label(record.titles()),
            "thumbnail": small and [canvases.content(small)],
        }
    )


def manifest(record: Record) -> Json:
    """Without annotations. The record must have media."""
    views = media.views(record)
    shown = canvases.painted(record, views)
    in_viewer = {file.url for file in shown if file.is_viewable}
    others = [file for file in views or shown if file.url not in in_viewer]
    pairs = (
        {"label": texts.english(name), "value": texts.value(said)}
        for name, properties in _FIELDS.items()
        if (said := _shown(record, record.cho, *properties.split()))
    )
    parent = record.base_url + addresses.collection(record.dataset)
    return present(
        {
            "@context": CONTEXT,
            **reference(record),
            "summary": texts.value(record.words(record.cho, "dc:description")),
            "metadata": list(pairs),
            "rights": record.rights(record.aggregation),
            "requiredStatement": _required_statement(record),
            "provider": _providers(record),
            "homepage": _homepages(record),
            "seeAlso": [_see_also(record, suffix) for suffix in _RECORD_FORMATS],
            "rendering": [canvases.rendering(record, file) for file in others],
            "partOf": [{"id": parent, "type": "Collection"}],
            "items": [canvases.canvas(record, file, n) for n, file in enumerate(shown, 1)],
        }
    )


def _shown(record: Record, node: Node, *names: str) -> list[Literal]:
    """An IRI without a label goes by that of the entity we linked it to, else by itself."""
    found = []
    for name in names:
        for value in record.stated(node, name):
            words = record.names(value)
            if not words and (entity := record.entity(value, name)):
                words = record.names(entity.id)
            found += words or ([Literal(text_of(value))] if record.is_outside(value) else [])
    return found


def _required_statement(record: Record) -> Json:
    aggregation, statement = record.aggregation, record.rights(record.aggregation)
    credits = _shown(record, aggregation, "edm:dataProvider", "dc:rights")
    credits += _shown(record, record.cho, "dc:rights")
    # `rights` takes only two vocabularies, and other terms must not be lost.
    credits += [
        text for text in _shown(record, aggregation, "edm:rights") if text.text != statement
    ]
    # A viewer shows only one language of a map, and all of this has to be shown.
    value = texts.value(Literal(text.text) for text in credits)
    return {"label": texts.english("Attribution"), "value": value} if credits else {}


def _providers(record: Record) -> list[Json]:
    found: list[Json] = []
    for name in _PROVIDERS:
        values = record.stated(record.aggregation, name)
        label = texts.label(_shown(record, record.aggregation, name))
        if label and all(label != other["label"] for other in found):
            own = f"{record.base_url}{addresses.manifest(record.item)}#{name.partition(':')[2]}"
            is_named = len(values) == 1 and record.is_outside(values[0])
            iri = as_uri(text_of(values[0])) if is_named else own
            found.append({"id": iri, "type": "Agent", "label": label})
    return found


def _homepages(record: Record) -> list[Json]:
    pages = dict.fromkeys(record.pages(), "At the providing institution")
    pages[record.cho.id] = "Full record"
    return [
        {"id": url, "type": "Text", "label": texts.english(name), "format": "text/html"}
        for url, name in pages.items()
    ]


def _see_also(record: Record, suffix: str) -> Json:
    name, media_type = _RECORD_FORMATS[suffix]
    return {
        "id": record.cho.id + suffix,
        "type": "Dataset",
        "label": texts.english(f"EDM in {name}"),
        "format": media_type,
        "profile": PREFIXES["edm"],
    }
