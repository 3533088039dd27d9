"""Simple Dublin Core, as OAI-PMH demands it: each property under the element that it refines."""

from functools import lru_cache

from muniment.kg.model import Literal
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks.fields import Field, Fields, item_of, joined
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


def _fields_of(tag: str) -> list[Field]:
    before = [Field("edm:isShownAt", tag, of_aggregation=True)] if tag == "dc:identifier" else []
    after = {
        "dc:type": [Field("edm:type", tag, has_language=False)],
        "dc:identifier": [Field(name, tag, True) for name in ("edm:isShownBy", "edm:hasView")],
        "dc:rights": [Field(name, tag, True) for name in ("dc:rights", "edm:rights")],
    }
    own = [Field(name, tag) for name in (tag, *_REFINEMENTS[tag].split())]
    return [*before, *own, *after.get(tag, ())]


FIELDS = Fields(field for tag in _REFINEMENTS for field in _fields_of(tag))
_PAGE = FIELDS.number("edm:isShownAt", of_aggregation=True)
_IDENTIFIER, _PID, _TYPE, _HAS_TYPE, _KIND = map(
    FIELDS.number, ("dc:identifier", "edm:pid", "dc:type", "edm:hasType", "edm:type")
)


def write(lines: list[str], base_url: str) -> str:
    found = FIELDS.read(lines, base_url)
    stated = (*found[_TYPE], *found.get(_HAS_TYPE, ()))
    found[_KIND] = _added_types(tuple(found[_KIND]), stated)
    # Harvesters take the first address for the object's page.
    pages = found[_PAGE] or [xml_text.element("dc:identifier", base_url + item_of(lines))]
    given = (*found[_IDENTIFIER], *found.get(_PID, ()))
    found[_PAGE] = [page for page in pages if page not in given]
    return joined(_ROOT, found, "</oai_dc:dc>")


def mapped_properties(record: FlatRecord) -> list[str]:
    """Those of the object's properties that Dublin Core has a place for, in its order."""
    return sorted(record.object.keys() & _ORDER.keys(), key=_ORDER.__getitem__)


def dcmi_types(record: FlatRecord) -> list[Literal]:
    """What edm:type adds to the types that the provider gave."""
    stated = [v.text for name in ("dc:type", "edm:hasType") for v in record.of_object(name)]
    return list(map(Literal, _unstated([v.text for v in record.of_object("edm:type")], stated)))


@lru_cache(maxsize=256)
def _added_types(kinds: tuple[str, ...], stated: tuple[str, ...]) -> list[str]:
    """The same, from elements to elements."""
    texts = ([e[e.index(">") + 1 : e.rindex("<")] for e in group] for group in (kinds, stated))
    return [f"<dc:type>{text}</dc:type>" for text in _unstated(*texts)]


def _unstated(kinds: list[str], stated: list[str]) -> list[str]:
    known = set(map(str.lower, stated))
    names = (_DCMI_TYPES.get(kind, kind) for kind in kinds)
    return [name for name in names if name.lower() not in known]
