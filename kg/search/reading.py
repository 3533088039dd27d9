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
_NOT_LINKS = {_TYPE, _LANGUAGE, predicate("rdf:type"), predicate("owl:sameAs")}
_AGGREGATION_NAMES = {
    *(_RIGHTS, _COUNTRY, _CONFORMS, _QUALITY, _PREVIEW, _OBJECT, _SHOWN_BY),
    *_PROVIDERS.values(),
}
_AGGREGATION_END = f"{iris.AGGREGATION}>"
_LITERAL, _LINK, _OF_AGGREGATION = range(3)
# A statement that search has no use for.
_IDLE = (-1, "", "")
_MOST_REMEMBERED, _LONGEST_REMEMBERED = 5000, 300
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
    by_side = (literals, links, aggregation)
    references, others = [], []
    start, cut = f"<{iri}", len(iri) + 1
    for line in lines:
        if line[0] == "#":
            references.append(line)
        elif not (line.startswith(start) and (statement := _statement(line[cut:]))):
            others.append(line)
        elif statement is not _IDLE:
            side, name, value = statement
            by_side[side].setdefault(name, []).append(value)
    around = known.together(tuple(references))
    if others:
        around = surroundings.joined([around, surroundings.read(others)])
    described, linked = around.things, around.linked

    facets = _of_aggregation(aggregation, described)
    facets["dataset"] = [iri.split("/", 3)[2]]
    facets["type"], facets["language"] = literals.pop(_TYPE, []), literals.pop(_LANGUAGE, [])
    texts: Values = {"other": []}
    for name, found in literals.items():
        field = FIELD_OF.get(name, "other")
        texts[field] = texts[field] + found if field in texts else found
    texts["other"] += facets["data_provider"]
    things: dict[str, list[Thing]] = {}
    addresses, places = list(around.addresses), []
    for name, found in links.items():
        addresses += found
        for link in found:
            if thing := described.get(link):
                things.setdefault(FIELD_OF.get(name, "other"), []).append(thing)
                if thing.is_place:
                    places.append(thing)
    for role in ("creator", "contributor", "place"):
        if role in texts or role in things:
            # A value that was linked counts under its entity's label.
            facets[role] = [text for text in texts.get(role, ()) if text not in linked]
            facets[role] += [
                t.label for t in things.get(role, ()) if t.label and t.iri not in linked
            ]
    if places:
        facets.setdefault("place", []).extend(place.label for place in places if place.label)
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
        {
            name: found if len(found) == 1 and len(found[0]) <= LONGEST_VALUE else _distinct(found)
            for name, found in facets.items()
            if found
        },
        _years(literals, links, described, linked),
        around.entities,
        addresses,
        list({place.point for place in places if place.point}) if places else [],
    )


def _parsed(tail: str) -> tuple[int, str, str] | None:
    """Side, predicate and value of a line, less the record's IRI. None for another subject."""
    subject, name, rest = tail.split(" ", 2)
    if subject == ">":
        if rest[0] == '"':
            return _LITERAL, name, value_of(rest)
        return _IDLE if name in _NOT_LINKS else (_LINK, name, value_of(rest))
    if subject == _AGGREGATION_END:
        return (_OF_AGGREGATION, name, value_of(rest)) if name in _AGGREGATION_NAMES else _IDLE
    return None


class _Statements(dict[str, tuple[int, str, str] | None]):
    """Most of a record's statements are also made of the records before it."""

    def __missing__(self, tail: str) -> tuple[int, str, str] | None:
        found = _parsed(tail)
        if len(tail) <= _LONGEST_REMEMBERED:
            if len(self) >= _MOST_REMEMBERED:
                self.clear()
            self[tail] = found
        return found


_statement = _Statements().__getitem__


def _distinct(values: list[str]) -> list[str]:
    return list(dict.fromkeys([value[:LONGEST_VALUE] for value in values]))


def _of_aggregation(aggregation: Values, described: dict[str, Thing]) -> Values:
    facets: Values = {}
    for name, stated_by in _PROVIDERS.items():
        found = facets[name] = []
        for value in aggregation.get(stated_by, ()):
            found.append(described[value].label or value if value in described else value)
    rights = facets["rights"] = []
    for value in aggregation.get(_RIGHTS, ()):
        rights.append(described[value].rights or value if value in described else value)
    facets["reuse"] = [reuse.category(*rights)]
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
