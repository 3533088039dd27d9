"""Look in the loaded data and the built-in gazetteer together. The loaded data wins."""

from dataclasses import replace
from math import cos, hypot, radians
from typing import TypeAlias

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import PLACE, Authority
from muniment.kg.linking.places import names
from muniment.kg.linking.places.gazetteer import ABBREVIATION, AREA, built_in

Point: TypeAlias = tuple[float, float]


def filed(key: str, index: AuthorityIndex | None) -> list[Authority]:
    found = built_in().named(PLACE, key) + (index.named(PLACE, key) if index else [])
    return list({place.iri: place for place in found}.values())


@remembered
def areas(key: str, abbreviated: bool = False) -> tuple[Authority, ...]:
    """The continents, countries and regions of this name."""
    found = built_in().named(PLACE, AREA + key)
    return tuple(found or (built_in().named(PLACE, ABBREVIATION + key) if abbreviated else ()))


@remembered
def find(iri: str, index: AuthorityIndex) -> Authority | None:
    """The place with this canonical IRI, with its region and country as parents."""
    loaded = index.find(iri)
    own = built_in().find(iri) if iri.startswith("https://sws.geonames.org/") else None
    place = loaded or own
    if not place or place.kind != PLACE:
        return None
    if loaded and own:  # a dump has a country's name in one language only
        labels, aliases = own.labels | loaded.labels, own.aliases | loaded.aliases
        place = replace(loaded, labels=labels, aliases=aliases, facts=own.facts | loaded.facts)
    country = place.facts.get("country", "")
    codes = [] if names.area_code(place) == country else [names.location_code(place), country]
    region, nation = [_area_iri(code, index) for code in codes] or ("", "")
    above = [*(parent for parent in place.parents if parent != nation), region, nation]
    return replace(place, parents=[p for p in dict.fromkeys(above) if p and p != place.iri])


@remembered
def _area_iri(code: str, index: AuthorityIndex) -> str:
    found = filed(names.CODE + code, index)
    return found[0].iri if found else ""


@remembered
def languages_of(country: str) -> frozenset[str]:
    found = built_in().named(PLACE, names.CODE + country)
    tags = found[0].facts["languages"].split(",") if found else ()
    return frozenset(tag.partition("-")[0] for tag in tags)


def lies_in(place: Authority, codes: frozenset[str]) -> bool:
    country = place.facts.get("country")
    if country in codes or names.location_code(place) in codes:
        return True
    return not place.facts.get("admin1") and any(code[:2] == country for code in codes)


def population(place: Authority) -> int:
    return int(place.facts.get("population") or 0)


def point(place: Authority) -> Point | None:
    lat, long = place.facts.get("lat"), place.facts.get("long")
    return None if lat is None or long is None else (float(lat), float(long))


def is_near(place: Authority, points: tuple[Point, ...], kilometres: float) -> bool:
    here = point(place) if points else None
    return here is not None and any(_apart(here, there) <= kilometres for there in points)


def _apart(a: Point, b: Point) -> float:
    east = (a[1] - b[1] + 180) % 360 - 180
    return 111.2 * hypot(a[0] - b[0], east * cos(radians(a[0])))
