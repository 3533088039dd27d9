"""GeoNames' places, from the rows of its dumps or the answers of its web service."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from muniment.ingest.authorities.texts import clean
from muniment.ingest.authorities.wikidata import ENTITY, ITEM_ID
from muniment.kg.linking.model import PLACE, Authority

_LANGUAGE = re.compile(r"([a-z]{2,3}(-[a-z0-9]{2,8})*)?")
WIKIDATA_ID = "wkdt"


class Name(NamedTuple):
    language: str
    text: str
    # Preferred names have the highest, and colloquial or historic ones are below zero.
    standing: int = 0


def place_iri(number: int | str) -> str:
    return f"https://sws.geonames.org/{int(number)}/"


def is_wanted(language: str) -> bool:
    """The language column also marks links, postcodes and airport codes."""
    return language == WIKIDATA_ID or bool(_LANGUAGE.fullmatch(language.lower()))


def place(
    number: int, name: str, names: Iterable[Name], parents: Iterable[int], facts: dict[str, Any]
) -> Authority:
    labels, same_as = {"": clean(name)}, []
    aliases: dict[str, list[str]] = {}
    for language, written, standing in sorted(names, key=lambda name: -name.standing):
        text = clean(written)
        if language == WIKIDATA_ID:
            if ITEM_ID.fullmatch(text):
                same_as.append(ENTITY + text)
        elif text and language not in labels and standing >= 0:
            labels[language] = text
        elif text and text != labels.get(language) and text not in aliases.get(language, ()):
            aliases.setdefault(language, []).append(text)
    above = [place_iri(parent) for parent in dict.fromkeys(parents) if parent != number]
    known = {key: value for key, value in facts.items() if value not in ("", None)}
    return Authority(place_iri(number), PLACE, labels, aliases, same_as, above, known)


def from_service(found: dict[str, Any]) -> Authority:
    names = [
        Name(
            other.get("lang", "").lower(),
            other["name"],
            -1
            if other.get("isHistoric") or other.get("isColloquial")
            else int(bool(other.get("isPreferredName"))),
        )
        for other in found.get("alternateNames", ())
        if is_wanted(other.get("lang", ""))
    ]
    names += [Name("", found[key]) for key in ("name", "asciiName") if found.get(key)]
    facts = {
        "lat": float(found["lat"]),
        "long": float(found["lng"]),
        "population": int(found.get("population") or 0),
        "country": found.get("countryCode"),
        "admin1": found.get("adminCode1"),
        "feature": f"{found['fcl']}.{found['fcode']}" if found.get("fcode") else None,
    }
    parents = [int(found[key]) for key in ("adminId2", "adminId1", "countryId") if found.get(key)]
    name = found.get("toponymName") or found["name"]
    return place(int(found["geonameId"]), name, names, parents, facts)
