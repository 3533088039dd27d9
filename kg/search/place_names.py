"""Find the place that a query calls by another of its names, such as Wien for Vienna.

GeoNames has dozens of names for a city, without languages, and some are ordinary words: Vine is
Vienna, and Lion is Lyon. So they are neither published nor indexed, and the query is looked up.
"""

import os
from contextlib import suppress
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from muniment.kg import iris
from muniment.kg.journal.database import Journal

if TYPE_CHECKING:
    from muniment.kg.linking.index import AuthorityIndex

# How our IRIs for the places of GeoNames begin.
LINKED = f"{iris.ENTITIES}place/geonames-"
_LONGEST_NAME = 60
# Few words of so many letters happen to be a name of so large a place.
_TELLING_LETTERS, _WELL_KNOWN_POPULATION = 6, 100_000
_USUAL_LANGUAGES = ("en", "de", "fr", "es", "it", "nl")


class Place(NamedTuple):
    # In GeoNames.
    iri: str
    # Of a country or a region. A town has none.
    area_labels: tuple[str, ...]
    # Whether the name is unlikely to mean anything else.
    is_telling: bool


def any_linked(journal: Journal) -> bool:
    """If not, a search need not wait for the gazetteer to be built."""
    sql = "SELECT 1 FROM parts WHERE subject GLOB ? LIMIT 1"
    return bool(journal.value(sql, f"{LINKED}*"))


def called(text: str, *, is_a_place: bool) -> Place | None:
    """`is_a_place` if the asker has said so. Then any of its names will do."""
    place = _identified(text) if len(text) <= _LONGEST_NAME else None
    return place if place and (is_a_place or place.is_telling) else None


@lru_cache(maxsize=4096)
def _identified(text: str) -> Place | None:
    from muniment.kg.linking import places  # many installations link no place
    from muniment.kg.linking.places import lookup
    from muniment.kg.linking.places.names import fold

    mention = places.identify(text, "", _nothing_loaded())
    if not mention or not mention.match:
        return None
    place, key = mention.match.authority, fold(text)
    if key not in map(fold, chain(place.labels.values(), *place.aliases.values())):
        return None  # the linker also reads "Southern France", and the first of a list
    languages = {*_USUAL_LANGUAGES, *lookup.languages_of(place.facts.get("country", ""))}
    is_telling = (
        len(key) >= _TELLING_LETTERS and lookup.population(place) >= _WELL_KNOWN_POPULATION
    ) or any(key in map(fold, _chief_cities(language)) for language in languages)
    labels = tuple(place.labels.values()) if "covers" in place.facts else ()
    return Place(place.iri, labels, is_telling)


@cache
def _chief_cities(language: str) -> list[str]:
    """CLDR names the city of each time zone, so short names such as Wien and Roma are known."""
    from babel import Locale, UnknownLocaleError

    with suppress(UnknownLocaleError, ValueError):
        zones = Locale.parse(language).time_zones.values()
        return [zone["city"] for zone in zones if "city" in zone]
    return []


@cache
def _nothing_loaded() -> "AuthorityIndex":
    """With the built-in gazetteer alone, what a set's search means does not change."""
    from muniment.kg.linking.index import AuthorityIndex

    return AuthorityIndex(Path(os.devnull) / "none")
