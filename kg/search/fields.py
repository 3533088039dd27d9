"""The fields of the index, and the properties that feed them."""

from muniment.kg.namespaces import expand

# What a word is worth in each field.
WEIGHTS = {
    "title": 16,
    "identifier": 3,
    "creator": 8,
    "contributor": 4,
    "subject": 6,
    "place": 6,
    "description": 2,
    "date": 2,
    "other": 1,
}
TAG, TAG_WEIGHT = "tag", 4
TEXT_FACETS = (
    *("dataset", "type", "provider", "data_provider", "rights", "reuse", "creator", "contributor"),
    *("place", "country", "language", "metadata_tier", "content_tier", "valid"),
)
FACETS = (*TEXT_FACETS, "year")
FILTERS = (*FACETS, "year_from", "year_to", "entity")
# Years beyond this count as this, so that a year and a hash fit in one number to sort by.
FURTHEST_YEAR = 500_000

_PROPERTIES = {
    "title": "dc:title dcterms:title dcterms:alternative",
    "identifier": "dc:identifier dcterms:identifier edm:pid",
    "creator": "dc:creator dcterms:creator",
    "contributor": "dc:contributor dcterms:contributor",
    "subject": "dc:subject dcterms:subject",
    "place": "dcterms:spatial edm:currentLocation",
    "description": "dc:description dcterms:description dcterms:tableOfContents dcterms:provenance",
    "date": "dcterms:created dc:date dcterms:issued edm:year dcterms:temporal",
}


def predicate(name: str) -> str:
    """As it stands in a line of the journal."""
    return f"<{expand(name)}>"


# Any other property of the object feeds `other`.
FIELD_OF = {predicate(p): field for field, names in _PROPERTIES.items() for p in names.split()}
# The first of these that gives a year dates the record.
DATES = tuple(map(predicate, _PROPERTIES["date"].split()))


def exact(name: str) -> str:
    """The field with a facet's values as they are, as opposed to their words."""
    return f"{name}_is"
