"""Weigh a name's candidates against its qualifiers and the rest of the record."""

import re
from typing import NamedTuple

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import PLACE, Authority, Match
from muniment.kg.linking.places import lookup, names, words
from muniment.kg.linking.places.candidates import (
    Candidate,
    candidates,
    is_built_in_name,
    is_division,
    means_area,
)
from muniment.kg.linking.places.gazetteer import UNLINKED
from muniment.kg.linking.places.lookup import Point
from muniment.kg.linking.places.names import fold
from muniment.kg.linking.places.reading import NEAR_KM, Reading, covered

# The share of all weight that makes a link, and the same with a qualifier that we cannot check.
_SURE, _SURE_UNCHECKED = 0.9, 0.95
# The weight of the name's bearers that the gazetteer lacks, with loaded data and without.
# They count for less against the kinds of name that themselves weigh less.
_UNLISTED, _UNLISTED_BUILT_IN = 50, 1500
# Small towns in these countries are often named after a village elsewhere, or have many namesakes.
_NAME_BORROWERS, _UNLISTED_ORIGINAL = ("US", "CA", "AU", "NZ", "ZA"), 1500
_LOOSENESS = {"name": 1, "short": 1, "other": 0.3, "spelling": 0.8}
_AREA_WEIGHT = 10**7
# What evidence multiplies a weight by.
_LANGUAGE, _RECORDS_COUNTRY, _RECORDS_REGION, _RECORDS_TOWN, _QUALIFIER = 3, 30, 2000, 30, 1000
_SAME_SPOT_KM = 25
_MOST_DOUBTFUL = 5
_NEEDS_NO_QUALIFIER = 200_000
_GENITIVES = ("de", "du", "di", "del", "of", "von", "van")


class Evidence(NamedTuple):
    """What the record says besides the name."""

    areas: frozenset[str] = frozenset()
    neighbours: tuple[Point, ...] = ()
    coordinates: Point | None = None


class Choice(NamedTuple):
    match: Match | None = None
    doubtful: tuple[Match, ...] = ()


@remembered
def choose(reading: Reading, language: str, evidence: Evidence, index: AuthorityIndex) -> Choice:
    found, qualifiers, addition = _named(reading.parts, index)
    if reading.is_area:
        found = _areas(fold(reading.parts[0]), found)
    sure, ruled_out = _SURE, list[Candidate]()
    inexact = reading.inexact
    for qualifier in [addition, *qualifiers] if addition else qualifiers:
        fitting = _fitting(found, qualifier, index)
        if fitting is None:
            sure = _SURE_UNCHECKED
            # A name has an addition because it is common, so the addition must be borne out.
            inexact = inexact or qualifier == addition or _tells_against(found, qualifier, index)
        else:
            ruled_out, found = ruled_out or found, _favoured(fitting, _QUALIFIER, "qualifier")
    if spot := evidence.coordinates:
        there = [one for one in found if _could_be_at(one.place, spot)]
        ruled_out, found = ruled_out or found, _favoured(there, _QUALIFIER, "coordinates")
    if not found:
        return Choice(None, _matches(ruled_out, index, 0.2))
    found = _in_record(found, language.partition("-")[0], evidence)
    best = max(found, key=_rank)
    if best.place.iri.startswith(UNLINKED):
        return Choice()
    if "-and-" in best.method:
        sure, inexact = _SURE, reading.inexact
    if inexact or _share(best, found, index) < sure:
        return Choice(None, _matches(found, index, 0.5 if inexact else 1))
    return Choice(_matches(found, index, 0.9 if reading.hedged else 1, most=1)[0])


def _named(parts: tuple[str, ...], index: AuthorityIndex) -> tuple[list[Candidate], list[str], str]:
    """The candidates, the parts that are left to qualify them, and what the name had to shed."""
    name, *qualifiers = parts
    if qualifiers and not means_area(fold(qualifiers[0])):  # Halle (Saale)
        whole = candidates(fold(f"{name} {qualifiers[0]}"), index)
        if whole and whole[0].method != "spelling":
            return list(whole), qualifiers[1:], ""
    key = fold(name)
    found = list(candidates(key, index))
    if fold(name.rpartition(" ")[2]) in words.not_towns():  # Long Island is not Long Island City
        found = [one for one in found if one.method != "other-name" or not _is_town(one.place)]
    if means_area(key):
        towns = found if qualifiers else []
        return _areas(key, found) + [one for one in towns if _is_town(one.place)], qualifiers, ""
    if len(key) < 3 + name.islower() and key.isascii() and not qualifiers:
        return [], [], ""
    if not found and (pieces := _loosened(name, index)):
        return list(candidates(fold(pieces[0]), index)), qualifiers, pieces[1]
    return found, qualifiers, ""


def _areas(key: str, others: list[Candidate]) -> list[Candidate]:
    areas = lookup.areas(key)
    linked = [area for area in areas if not area.iri.startswith(UNLINKED)]
    codes = frozenset(code[:2] for area in areas for code in area.facts["covers"])
    loaded = [
        one.place
        for one in others
        if not _is_town(one.place) and one.place.facts.get("country", "") in {*codes, ""}
    ]
    # One country's name in English may be another's in some other language.
    english = [area for area in linked if fold(area.labels["en"]) == key]
    loaded = loaded if areas else [one.place for one in others if not _is_town(one.place)]
    return [Candidate(area, _AREA_WEIGHT, "name") for area in english or linked or loaded or areas]


def _is_town(place: Authority) -> bool:
    feature = place.facts.get("feature") or ("P" if "country" in place.facts else "L")
    return feature[0] not in "ALT"


def _loosened(name: str, index: AuthorityIndex) -> list[str]:
    """An unknown name as a name and a qualifier that no punctuation set apart."""
    if covered(name, abbreviated=False):  # Central America
        return []
    if len(pieces := names.ADDITION.split(name, maxsplit=1)) > 1 and all(map(fold, pieces)):
        return pieces
    if title := names.SPA.match(name):
        return [name[title.end() :], title[0]]
    for gap in re.finditer(r"[\s-]", name):
        head, tail = name[: gap.start()], name[gap.end() :]
        if not candidates(fold(head), index) or means_area(fold(head)):
            continue
        if tail[:1].isupper() and covered(tail):  # Paris Texas
            return [head, tail]
        if _fitting(list(candidates(fold(tail), index)), head, index):  # Berlin-Dahlem
            return [tail, head]
    return []


def _fitting(
    found: list[Candidate], qualifier: str, index: AuthorityIndex
) -> list[Candidate] | None:
    """The candidates that agree with a qualifier, or None if it tells us nothing."""
    key, codes = fold(qualifier), covered(qualifier) or _ending_area(qualifier)
    others = [] if means_area(key) or len(key) < 3 else list(candidates(key, index))
    others = [one for one in others if one.method != "spelling"]
    codes |= {code for one in others if (code := names.area_code(one.place))}
    points = tuple(spot for one in others if (spot := lookup.point(one.place)))
    if added := [one for one in found if _has_addition(one.place, qualifier)]:
        return added
    for kilometres in (NEAR_KM / 2, NEAR_KM):
        if fitting := [
            one
            for one in found
            if _is_inside(one.place, codes) or lookup.is_near(one.place, points, kilometres)
        ]:
            return fitting
    # A province or canton goes by the name of its city.
    provinces = frozenset(names.location_code(one.place) for one in others if one.is_sizeable)
    if fitting := [one for one in found if lookup.lies_in(one.place, provinces)]:
        return fitting
    territories = words.territories_of(codes)  # Hong Kong (China)
    if fitting := [one for one in found if lookup.lies_in(one.place, territories)]:
        return fitting
    return [] if (codes and len(key) > 1) or provinces else None


def _tells_against(found: list[Candidate], qualifier: str, index: AuthorityIndex) -> bool:
    """Whether a qualifier that fits no candidate suggests a namesake that we do not have."""
    if not found:
        return False
    best = max(found, key=_rank)
    if lookup.population(best.place) > _NEEDS_NO_QUALIFIER:
        return False  # what follows a city's name is a street or a house
    is_another_town = any(one.method == "name" for one in candidates(fold(qualifier), index))
    # A short name has an addition of its own, and this is not it.
    return is_another_town or best.method == "short-name"


def _ending_area(qualifier: str) -> frozenset[str]:
    *before, last = qualifier.split()
    # The Hôtel de France may be anywhere.
    is_compound = not before or before[-1] in _GENITIVES or is_built_in_name(fold(qualifier))
    return frozenset() if is_compound else covered(last, abbreviated=False)


def _has_addition(place: Authority, qualifier: str) -> bool:
    """Whether the place's own name has the qualifier, as "am Main" has "Main" and "M"."""
    pieces = (names.ADDITION.split(label, maxsplit=1) for label in place.labels.values())
    return any(len(p) > 1 and fold(p[1]).startswith(fold(qualifier)) for p in pieces)


def _is_inside(place: Authority, codes: frozenset[str]) -> bool:
    if place.iri.startswith(UNLINKED):
        return any(code in codes or code[:2] in codes for code in place.facts["covers"])
    return lookup.lies_in(place, codes)


def _could_be_at(place: Authority, spot: Point) -> bool:
    is_wide = is_division(place) or "covers" in place.facts or lookup.point(place) is None
    return is_wide or lookup.is_near(place, (spot,), _SAME_SPOT_KM)


def _in_record(found: list[Candidate], language: str, evidence: Evidence) -> list[Candidate]:
    regions = frozenset(code for code in evidence.areas if "." in code)
    in_region = regions and any(_is_inside(one.place, regions) for one in found)
    weighed = []
    for one in found:
        if language in lookup.languages_of(one.place.facts.get("country", "")) - {"en", ""}:
            one = one._replace(weight=one.weight * _LANGUAGE)
        if _is_inside(one.place, evidence.areas):
            [one] = _favoured([one], _RECORDS_REGION if in_region else _RECORDS_COUNTRY, "record")
        if lookup.is_near(one.place, evidence.neighbours, NEAR_KM):
            [one] = _favoured([one], _RECORDS_TOWN, "record")
        weighed.append(one)
    return weighed


def _favoured(found: list[Candidate], factor: float, reason: str) -> list[Candidate]:
    return [
        Candidate(place, weight * factor, method if "-and-" in method else f"{method}-and-{reason}")
        for place, weight, method in found
    ]


def _rank(one: Candidate) -> tuple[float, str]:
    return one.weight, one.place.iri


def _share(one: Candidate, found: list[Candidate], index: AuthorityIndex) -> float:
    unlisted = _UNLISTED if index.has(PLACE) else _UNLISTED_BUILT_IN
    unlisted_weight = unlisted * _LOOSENESS[one.method.partition("-")[0]]
    if "-and-" not in one.method and one.place.facts.get("country") in _NAME_BORROWERS:
        unlisted_weight = max(unlisted_weight, _UNLISTED_ORIGINAL)
    return one.weight / (unlisted_weight + sum(other.weight for other in found))


def _matches(
    found: list[Candidate], index: AuthorityIndex, trust: float, most: int = _MOST_DOUBTFUL
) -> tuple[Match, ...]:
    return tuple(
        Match(place, round(trust * min(0.98, _share(one, found, index)), 2), one.method)
        for one in sorted(found, key=_rank, reverse=True)[:most]
        if (place := lookup.find(one.place.iri, index))
    )
