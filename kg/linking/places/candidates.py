"""What a name could stand for, and how likely each is before any other evidence."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import Authority
from muniment.kg.linking.places import lookup, names

# How often a place goes by each kind of name, against its own.
_KINDS = {
    names.LABEL: (1.0, "name"),
    names.SHORT: (0.7, "short-name"),
    names.ALIAS: (0.1, "other-name"),
}
_RESPELT = 0.1, "spelling"
# Weights are in inhabitants. Even an empty place gets written about.
_LEAST = 300
_NAMES_TO_DOUBLE = 30
_CITY = 100_000
_TOWN_KM = 8
_FORMER_NAME = 0.2
_TOWN_NAMED_AFTER, _CITY_NAMED_AFTER = 0.1, 0.4


class Candidate(NamedTuple):
    place: Authority
    weight: float
    method: str

    @property
    def is_sizeable(self) -> bool:
        return lookup.population(self.place) > _CITY / 3 and self.method != _RESPELT[1]


@remembered
def candidates(key: str, index: AuthorityIndex | None) -> tuple[Candidate, ...]:
    """Built-in areas are not among them. Without `index`, only built-in towns are."""
    found: dict[str, Candidate] = {}
    for sign, (share, method) in _KINDS.items():
        for place in lookup.filed(sign + key, index):
            found.setdefault(place.iri, Candidate(place, share * _size(place), method))
    if not found and len(key) > 4:
        for place in lookup.filed(names.RESPELT + names.respelt(key), index):
            found[place.iri] = Candidate(place, _RESPELT[0] * _size(place), _RESPELT[1])
    repeated = {iri for one in found.values() for iri in one.place.same_as if iri != one.place.iri}
    distinct = [one for iri, one in found.items() if iri not in repeated] or list(found.values())
    towns = {names.location_code(one.place) for one in distinct if not is_division(one.place)}
    # A municipality or province that is named after its town is no rival to the town.
    rivals = [
        one
        for one in distinct
        if not is_division(one.place) or names.location_code(one.place) not in towns
    ]
    return tuple(_beside_leader(rivals) if len(rivals) > 1 else rivals)


def _beside_leader(rivals: list[Candidate]) -> Iterator[Candidate]:
    """Drop the leader's own districts, and discount towns overseas named after one in Europe."""
    leader = max(rivals, key=lambda one: one.weight)
    centre = lookup.point(leader.place)
    is_european = any(one.place.facts.get("country") in _european() for one in rivals)
    is_former_name = (
        leader.method == "other-name"
        and lookup.population(leader.place) < 5 * _CITY
        and any(one.method == "name" for one in rivals)
    )
    for one in rivals:
        if one is not leader and centre and lookup.is_near(one.place, (centre,), _TOWN_KM):
            continue
        # What a town was once called says little where another is called so today.
        if one is leader and is_former_name:
            one = one._replace(weight=one.weight * _FORMER_NAME)
        is_copy = is_european and one.place.facts.get("country") not in _european()
        share = _TOWN_NAMED_AFTER if lookup.population(one.place) < _CITY else _CITY_NAMED_AFTER
        yield one._replace(weight=one.weight * share) if is_copy else one


@cache
def _european() -> frozenset[str]:
    return frozenset(lookup.areas("europe")[0].facts["covers"])


@remembered
def means_area(key: str) -> bool:
    """Whether the bare name is a country or region, not a city as "New York" or "Granada" is."""
    areas = lookup.areas(key)
    if not areas:
        return False
    for area in areas:
        if "admin1" not in area.facts and names.fold(area.labels.get("en", "")) == key:
            return True
    covered = frozenset(code for area in areas for code in area.facts["covers"])
    is_country = any(area.facts.get("feature") == "A.PCL" for area in areas)
    for town, _, method in candidates(key, None):
        if lookup.population(town) < _CITY:
            continue
        if lookup.lies_in(town, covered) and not is_country:
            return False
        if method == "name" and (is_country or lookup.population(town) > 6 * _CITY):
            return False
    return True


def is_division(place: Authority) -> bool:
    return str(place.facts.get("feature", "")).startswith("A.")


def is_built_in_name(key: str) -> bool:
    return bool(lookup.areas(key)) or any(lookup.filed(s + key, None) for s in _KINDS)


def _size(place: Authority) -> float:
    # A place with names in many languages is written about more than its size suggests.
    fame = 1 + sum(map(len, place.aliases.values())) / _NAMES_TO_DOUBLE
    size = (lookup.population(place) + _LEAST) * fame
    feature = place.facts.get("feature") or "P"
    # Farms, hotels and streams borrow the names of towns.
    return size / 10 if feature[0] in "SHRUV" else size
