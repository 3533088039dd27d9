"""Wikidata's entity JSON, as the dumps and the Action API give it."""

import json
import re
from typing import Any

from muniment.ingest.authorities import wikidata_terms as terms
from muniment.ingest.authorities.texts import clean
from muniment.kg.errors import FormatError
from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.model import AGENT, CONCEPT, PLACE, Authority

ENTITY = "http://www.wikidata.org/entity/"
ITEM_ID = re.compile(r"Q[1-9][0-9]{0,8}")

_MARKS = sorted({terms.HUMAN, *terms.GROUPS, *terms.FEATURES, *terms.PLACE_PROPERTIES})
_MAY_MATTER = re.compile(
    f'"(?:{"|".join(_MARKS)})"'
    f'|"numeric-id": ?(?:{"|".join(mark[1:] for mark in _MARKS if mark[0] == "Q")})\\b'
)
_TIME = re.compile(r"([-+]\d+)-(\d\d)-(\d\d)")
_YEAR, _MONTH = 9, 10
_NAMESPACE = re.compile(r"^(?:Category|Author|Portal|Creator):")
_QUALIFIER = re.compile(r"\s*\((?!(?i:(?:the )?(?:elder|younger)|[js]r\.?)\)|[IVX]+\))[^()]*\)$")
_LANGUAGE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8})*")


def entity_iri(qid: str) -> str:
    if not ITEM_ID.fullmatch(qid):
        raise FormatError(f"{qid!r} is not an item's id, such as Q5582.")
    return ENTITY + qid


def language_tag(code: str) -> str:
    """Without a tag for `mul`, which holds for every language."""
    code = code.lower().replace("_", "-")
    code = terms.LANGUAGES.get(code, code)
    return code if _LANGUAGE.fullmatch(code) else ""


def title_as_name(title: str) -> str:
    return _QUALIFIER.sub("", _NAMESPACE.sub("", clean(title)))


def parse(line: str) -> Authority | None:
    """One line of a dump. Most are neither agents nor places, and are not even parsed."""
    text = line.strip().removesuffix(",")
    if line.endswith("\n") and text.endswith("}") and not _MAY_MATTER.search(text):
        return None
    entry = authority(json.loads(text))
    return entry if entry and entry.kind != CONCEPT else None


def authority(entity: dict[str, Any]) -> Authority | None:
    """None for what must never be linked to. What is no agent or place is a concept."""
    if "missing" in entity or entity.get("type", "item") != "item":
        return None
    classes = set(_items(entity, "P31"))
    labels, aliases = _names(entity)
    if not labels or classes & terms.WIKIMEDIA_PAGES:
        return None
    facts: dict[str, Any] = {}
    kind, parents = CONCEPT, _items(entity, "P279")
    if terms.HUMAN in classes:
        kind, parents = AGENT, []
        facts["birth"], facts["death"] = _dates(entity, "P569"), _dates(entity, "P570")
        facts["occupations"] = _items(entity, "P106")
    elif classes & terms.GROUPS and not classes & terms.FEATURES.keys():
        kind, parents = AGENT, []
        facts["group"] = True
    elif classes & terms.FEATURES.keys() or (
        _values(entity, "P625") and any(_values(entity, name) for name in terms.PLACE_PROPERTIES)
    ):
        kind, parents = PLACE, _items(entity, "P131")[:1] + _items(entity, "P17")[:1]
        facts = _place_facts(entity, classes)
    facts["description"] = clean(_map(entity, "descriptions").get("en", {}).get("value"))
    if "sitelinks" in entity:
        facts["sitelinks"] = len(entity["sitelinks"])
    return Authority(
        entity_iri(entity["id"]),
        kind,
        labels,
        aliases,
        _same_as(entity),
        [ENTITY + qid for qid in dict.fromkeys(parents) if qid != entity["id"]],
        {name: value for name, value in facts.items() if value not in (None, [], "")},
    )


def _map(entity: dict[str, Any], name: str) -> dict[str, Any]:
    return entity.get(name) or {}  # old dumps write an empty map as []


def _names(entity: dict[str, Any]) -> tuple[dict[str, str], dict[str, list[str]]]:
    labels: dict[str, str] = {}
    for code, term in _map(entity, "labels").items():
        labels.setdefault(language_tag(term.get("language", code)), clean(term["value"]))
    if "" in labels:
        labels.setdefault("en", labels[""])
    aliases: dict[str, list[str]] = {}
    for code, found in _map(entity, "aliases").items():
        aliases.setdefault(language_tag(code), []).extend(clean(term["value"]) for term in found)
    title = title_as_name(_map(entity, "sitelinks").get("enwiki", {}).get("title", ""))
    if title and title not in (labels.get("en"), *aliases.get("en", ())):
        aliases.setdefault("en", []).append(title)
    return labels, aliases


def _values(entity: dict[str, Any], name: str, *, best: bool = True) -> list[Any]:
    claims = [c for c in _map(entity, "claims").get(name, ()) if c.get("rank") != "deprecated"]
    if best:
        claims = [claim for claim in claims if claim.get("rank") == "preferred"] or claims
    snaks = (claim["mainsnak"] for claim in claims)
    return [snak["datavalue"]["value"] for snak in snaks if "datavalue" in snak]


def _items(entity: dict[str, Any], name: str) -> list[str]:
    # A preferred class or occupation does not make the others untrue.
    values = _values(entity, name, best=name not in ("P31", "P106"))
    return [value.get("id") or f"Q{value['numeric-id']}" for value in values]


def _dates(entity: dict[str, Any], name: str) -> list[str]:
    dates = []
    for value in _values(entity, name):
        found = _TIME.match(value["time"])
        # The year that stands for a decade or a century would pass for evidence.
        if not found or value["precision"] < _YEAR:
            continue
        year = int(found[1])
        year += year < 0  # the JSON has no year zero
        parts = [f"{year:05}" if year < 0 else f"{year:04}"]
        if value["precision"] >= _MONTH and found[2] != "00":
            parts.append(found[2])
            if value["precision"] > _MONTH and found[3] != "00":
                parts.append(found[3])
        # ISO dates are Gregorian, so of a Julian date only the year is given.
        is_julian = value.get("calendarmodel", "").endswith(terms.JULIAN)
        dates.append(parts[0] if is_julian else "-".join(parts))
    return list(dict.fromkeys(dates))


def _place_facts(entity: dict[str, Any], classes: set[str]) -> dict[str, Any]:
    facts: dict[str, Any] = {}
    for point in _values(entity, "P625")[:1]:
        if (point.get("globe") or terms.EARTH).endswith(terms.EARTH):
            facts["lat"], facts["long"] = float(point["latitude"]), float(point["longitude"])
    if counts := _values(entity, "P1082"):
        facts["population"] = int(float(counts[-1]["amount"]))
    features = (feature for qid, feature in terms.FEATURES.items() if qid in classes)
    facts["feature"] = next(features, None)
    facts["country"] = next(map(clean, _values(entity, "P297")), None)
    return facts


def _same_as(entity: dict[str, Any]) -> list[str]:
    written = [
        start + str(value).replace(" ", "")
        for name, start in terms.IDENTIFIERS.items()
        for value in _values(entity, name, best=False)
    ]
    if merged := entity.get("redirects"):
        written.append(ENTITY + merged["from"])
    return list(dict.fromkeys(filter(None, map(canonical, written))))
