"""Read a version of a record into what search needs of it.

Every ingested record passes through here, so lines are cut by hand and never become nodes.
"""

import re
from dataclasses import dataclass

from muniment.kg import iris
from muniment.kg.namespaces import expand
from muniment.kg.quality import dqv
from muniment.kg.search import reuse, surroundings
from muniment.kg.search.fields import DATES, FIELD_OF, predicate
from muniment.kg.search.surroundings import KnownParts, Thing, value_of

# A facet's value is cut to this many characters.
LONGEST_VALUE = 300
_TITLE, _TYPE, _LANGUAGE = map(predicate, ("dc:title", "edm:type", "dc:language"))
_RIGHTS, _COUNTRY, _CONFORMS = map(predicate, ("edm:rights", "edm:country", "dcterms:conformsTo"))
_PROVIDERS = {"provider": predicate("edm:provider"), "data_provider": predicate("edm:dataProvider")}
_QUALITY, _PREVIEW, _OBJECT = map(predicate, (dqv.PROPERTY, "edm:preview", "edm:object"))
_SHOWN_BY = predicate("edm:isShownBy")
_NOT_WORDS = {_TYPE, _LANGUAGE, predicate("rdf:type"), predicate("owl:sameAs")}
_TIERS = {
    **{f"{dqv.PREFIX}metadata-{tier}": ("metadata_tier", tier) for tier in "0ABC"},
    **{f"{dqv.PREFIX}content-{tier}": ("content_tier", tier) for tier in "01234"},
}
_VALID = expand("edm:")
_WRITTEN_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)", re.ASCII)

Values = dict[str, list[str]]


@dataclass(slots=True)
class Reading:
    iri: str
    title: str
    thumbnail: str
    # By field: the provider's text, and the things that the record leads to.
    texts: Values
    things: dict[str, list[Thing]]
    facets: Values
    # The first year and the last, if it is dated.
    years: tuple[int, int] | None
    entities: list[str]
    # All that the filter `entity` finds it by.
    addresses: list[str]
    points: list[str]


def read(iri: str, lines: list[str], known: KnownParts) -> Reading:
    """`lines` are as stored, with references to parts."""
    literals: Values = {}
    links: Values = {}
    aggregation: Values = {}
    around, others = [], []
    own, its_aggregation = f"<{iri}>", f"<{iri}{iris.AGGREGATION}>"
    for line in lines:
        if line[0] == "#":
            around.append(known[line])
            continue
        subject, name, rest = line.split(" ", 2)
        if subject == own:
            values = literals if rest[0] == '"' else links
        elif subject == its_aggregation:
            values = aggregation
        else:
            others.append(line)
            continue
        if name in values:
            values[name].append(value_of(rest))
        else:
            values[name] = [value_of(rest)]
    if others:
        around.append(surroundings.read(others))

    described: dict[str, Thing] = {}
    linked, entities, addresses = [], [], []
    for part in around:
        described |= part.things
        linked += part.linked
        entities += part.entities
        addresses += part.addresses
    texts: Values = {}
    for name, found in literals.items():
        if name not in _NOT_WORDS:
            texts.setdefault(FIELD_OF.get(name, "other"), []).extend(found)
    things: dict[str, list[Thing]] = {}
    for name, found in links.items():
        if name not in _NOT_WORDS:
            addresses += found
            for link in found:
                if link in described:
                    things.setdefault(FIELD_OF.get(name, "other"), []).append(described[link])

    facets = _of_aggregation(aggregation, described)
    facets["dataset"] = [iri.split("/", 3)[2]]
    facets["type"], facets["language"] = literals.get(_TYPE, []), literals.get(_LANGUAGE, [])
    texts.setdefault("other", []).extend(facets["data_provider"])
    for role in ("creator", "contributor", "place"):
        # A value that was linked counts under its entity's label.
        facets[role] = [text for text in texts.get(role, ()) if text not in linked]
        facets[role] += [t.label for t in things.get(role, ()) if t.label and t.iri not in linked]
    places = [thing for found in things.values() for thing in found if thing.is_place]
    if places:
        facets["place"] += [place.label for place in places if place.label]
        if not facets["country"]:
            facets["country"] = [thing.label for thing in described.values() if thing.is_country]
    titles = literals.get(_TITLE) or texts.get("title") or texts.get("description") or [""]
    pictures = aggregation.get(_PREVIEW) or aggregation.get(_OBJECT)
    if not pictures and facets["type"] == ["IMAGE"]:
        pictures = aggregation.get(_SHOWN_BY)
    return Reading(
        iri,
        titles[0],
        pictures[0] if pictures else "",
        texts,
        things,
        {name: _distinct(found) for name, found in facets.items() if found},
        _years(literals, links, described, linked),
        entities,
        addresses,
        list({place.point for place in places if place.point}),
    )


def _distinct(values: list[str]) -> list[str]:
    if len(values) == 1 and len(values[0]) <= LONGEST_VALUE:
        return values
    return list(dict.fromkeys([value[:LONGEST_VALUE] for value in values]))


def _of_aggregation(aggregation: Values, described: dict[str, Thing]) -> Values:
    facets = {
        name: [
            (described[value].label or value) if value in described else value
            for value in aggregation.get(stated_by, ())
        ]
        for name, stated_by in _PROVIDERS.items()
    }
    rights = facets["rights"] = [
        (described[value].rights or value) if value in described else value
        for value in aggregation.get(_RIGHTS, ())
    ]
    # Of several statements the strictest holds.
    facets["reuse"] = [max(map(reuse.category, rights or [""]), key=reuse.CATEGORIES.index)]
    facets["country"] = aggregation.get(_COUNTRY, [])
    facets["valid"] = ["true" if _VALID in aggregation.get(_CONFORMS, ()) else "false"]
    for annotation in aggregation.get(_QUALITY, ()):
        if tier := _TIERS.get(annotation):
            facets[tier[0]] = [tier[1]]
    return facets


def _years(
    literals: Values, links: Values, described: dict[str, Thing], linked: list[str]
) -> tuple[int, int] | None:
    for name in DATES:
        years = []
        for link in links.get(name, ()):
            if link in described:
                years += described[link].years
        for text in () if years else literals.get(name, ()):  # as when linking is off
            if text not in linked:
                years += map(int, _WRITTEN_YEAR.findall(text))
        if years:
            return min(years), max(years)
    return None
