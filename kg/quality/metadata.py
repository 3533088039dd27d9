"""Europeana's metadata tier: the lowest of its marks for language, elements and context."""

from typing import NamedTuple

from muniment.kg.model import Literal, Node, Value
from muniment.kg.quality.parts import Description, description, is_blank, resources

# In rising order, which is also their order as text.
METADATA_TIERS = ("0", "A", "B", "C")
AGENT, CONCEPT, PLACE, TIME = "edm:Agent", "skos:Concept", "edm:Place", "edm:TimeSpan"

LANGUAGE_FIELDS = frozenset(
    {
        *("dc:coverage", "dc:description", "dc:format", "dc:relation", "dc:rights", "dc:source"),
        *("dc:subject", "dc:title", "dc:type", "dcterms:alternative", "dcterms:hasPart"),
        *("dcterms:isPartOf", "dcterms:isReferencedBy", "dcterms:medium", "dcterms:provenance"),
        *("dcterms:references", "dcterms:spatial", "dcterms:tableOfContents", "dcterms:temporal"),
        *("edm:currentLocation", "edm:hasType", "edm:isRelatedTo"),
    }
)
# Any value of these counts, for the group named.
ENABLING_FIELDS = {
    **dict.fromkeys(("dcterms:created", "dcterms:issued", "dcterms:temporal"), TIME),
    **dict.fromkeys(("dc:format", "dc:type", "dcterms:medium"), CONCEPT),
    **dict.fromkeys(("dc:creator", "dc:contributor", "dc:publisher"), AGENT),
    **dict.fromkeys(("dcterms:spatial", "edm:currentLocation"), PLACE),
}
# These count only as links to an entity in the record, for the group of its class.
_ENABLING_LINKS = {"dc:subject": (CONCEPT, AGENT, PLACE), "edm:hasMet": (TIME, AGENT)}
_COUNTED = LANGUAGE_FIELDS | ENABLING_FIELDS.keys()
# An entity is complete with a value for one property of each tuple.
COMPLETE = {
    AGENT: (
        ("skos:prefLabel",),
        (
            *("edm:begin", "edm:end", "rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath"),
            *("rdaGr2:placeOfBirth", "rdaGr2:placeOfDeath", "rdaGr2:professionOrOccupation"),
        ),
    ),
    CONCEPT: (
        ("skos:prefLabel",),
        (
            *("skos:note", "skos:broader", "skos:narrower", "skos:related"),
            *("skos:exactMatch", "skos:closeMatch"),
        ),
    ),
    PLACE: (("skos:prefLabel",), ("wgs84_pos:lat",), ("wgs84_pos:long",)),
    TIME: (("edm:begin",), ("edm:end",)),
}


class Evidence(NamedTuple):
    """All that the tier depends on. `groups` and `classes` hold names of entity classes."""

    used: frozenset[str]
    tagged: frozenset[str]
    enabling: frozenset[str]
    groups: frozenset[str]
    classes: frozenset[str]

    @property
    def language(self) -> str:
        quarters = 4 * len(self.tagged) // len(self.used) if self.used else 0
        return METADATA_TIERS[min(quarters, 3)]

    @property
    def elements(self) -> str:
        if len(self.enabling) >= 3 and len(self.groups) >= 2:
            return "C" if len(self.enabling) >= 4 else "B"
        return "A" if self.enabling else "0"

    @property
    def context(self) -> str:
        return METADATA_TIERS[1 + min(len(self.classes), 2)]

    @property
    def tier(self) -> str:
        return min(self.language, self.elements, self.context)


def metadata_tier(nodes: list[Node]) -> str:
    """The tier over all that is said of the object, by the provider or by an enrichment."""
    return evidence(description(nodes, enriched=True), resources(nodes)).tier


def evidence(said: Description, entities: dict[str, Node]) -> Evidence:
    present, tagged, enabling, groups, classes = [], [], [], [], set()
    for name, values in said.items():
        if name in _COUNTED:
            has_value = False
            for value in values:
                if isinstance(value, str):
                    has_value = True
                elif value.text and not value.text.isspace():
                    has_value = True
                    if value.language:
                        tagged.append(name)
                        break
            if has_value:
                present.append(name)
                if name in ENABLING_FIELDS:
                    enabling.append(name)
                    groups.append(ENABLING_FIELDS[name])
        if not entities:
            continue
        for value in values:
            if not isinstance(value, str) or not (entity := entities.get(value)):
                continue
            kind = entity.kind
            if kind not in COMPLETE:
                continue
            if kind not in classes and _is_complete(entity):
                classes.add(kind)
            if kind in _ENABLING_LINKS.get(name, ()):
                enabling.append(name)
                groups.append(kind)
            if kind != AGENT and name in LANGUAGE_FIELDS and name not in tagged:
                tagged += [name] * any(map(_is_tagged, entity.get("skos:prefLabel")))
    return Evidence(
        LANGUAGE_FIELDS.intersection(present),
        LANGUAGE_FIELDS.intersection(tagged),
        *map(frozenset, (enabling, groups, classes)),
    )


def _is_tagged(label: Value) -> bool:
    return isinstance(label, Literal) and bool(label.language) and not is_blank(label)


def _is_complete(entity: Node) -> bool:
    properties = entity.properties
    for choices in COMPLETE[entity.kind]:
        for name in choices:
            if name in properties and not all(map(is_blank, properties[name])):
                break
        else:
            return False
    return True
