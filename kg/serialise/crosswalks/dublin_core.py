"""Simple Dublin Core, as OAI-PMH demands it: each property under the element that it refines."""

from muniment.kg.model import Literal
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks.flat import FlatRecord

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

_REFINEMENTS = {
    "dc:title": "dcterms:alternative",
    "dc:creator": "",
    "dc:subject": "edm:isRepresentationOf",
    "dc:description": "dcterms:tableOfContents dcterms:provenance",
    "dc:publisher": "",
    "dc:contributor": "",
    "dc:date": "dcterms:created dcterms:issued",
    "dc:type": "edm:hasType",
    "dc:format": "dcterms:medium dcterms:extent",
    "dc:identifier": "edm:pid",
    "dc:source": "",
    "dc:language": "",
    "dc:relation": """
        dcterms:conformsTo dcterms:hasFormat dcterms:hasPart dcterms:hasVersion dcterms:isFormatOf
        dcterms:isPartOf dcterms:isReferencedBy dcterms:isReplacedBy dcterms:isRequiredBy
        dcterms:isVersionOf dcterms:references dcterms:replaces dcterms:requires edm:hasMet
        edm:incorporates edm:isDerivativeOf edm:isNextInSequence edm:isRelatedTo edm:isSimilarTo
        edm:isSuccessorOf edm:realizes
    """,
    "dc:coverage": "dcterms:spatial dcterms:temporal",
    "dc:rights": "",
}
# For each property of the object, its element. An element's own values come first.
ELEMENT_OF = {name: tag for tag, more in _REFINEMENTS.items() for name in (tag, *more.split())}
_ORDER = {name: place for place, name in enumerate(ELEMENT_OF)}
_DCMI_TYPES = {"TEXT": "Text", "IMAGE": "Image", "SOUND": "Sound", "VIDEO": "MovingImage"}
_ROOT = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}"{xml_text.declarations("dc")}'
    f"{xml_text.schema_location(NAMESPACE, SCHEMA)}>"
)


def write(lines: list[str], base_url: str) -> str:
    record = FlatRecord(lines, base_url)
    fields: dict[str, list[Literal]] = {tag: [] for tag in _REFINEMENTS}
    for name in mapped_properties(record):
        fields[ELEMENT_OF[name]] += record.of_object(name)
    fields["dc:type"] += dcmi_types(record)
    # Harvesters take the first address for the object's page.
    pages = record.of_aggregation("edm:isShownAt") or [Literal(record.iri)]
    fields["dc:identifier"][:0] = [page for page in pages if page not in fields["dc:identifier"]]
    for name in ("edm:isShownBy", "edm:hasView"):
        fields["dc:identifier"] += record.of_aggregation(name)
    for name in ("dc:rights", "edm:rights"):
        fields["dc:rights"] += record.of_aggregation(name)
    elements = dict.fromkeys(
        [
            xml_text.element(tag, value.text, value.language)
            for tag, values in fields.items()
            for value in values
        ]
    )
    return "\n".join((_ROOT, *elements, "</oai_dc:dc>"))


def mapped_properties(record: FlatRecord) -> list[str]:
    """Those of the object's properties that Dublin Core has a place for, in its order."""
    return sorted(record.object.keys() & _ORDER.keys(), key=_ORDER.__getitem__)


def dcmi_types(record: FlatRecord) -> list[Literal]:
    """What edm:type adds to the types that the provider gave."""
    stated = {v.text.lower() for name in ("dc:type", "edm:hasType") for v in record.of_object(name)}
    kinds = (_DCMI_TYPES.get(kind.text, kind.text) for kind in record.of_object("edm:type"))
    return [Literal(kind) for kind in kinds if kind.lower() not in stated]
