"""Split a value into the places that it names, and each of those into name and qualifiers.

Only the built-in gazetteer is consulted, so loading data never changes what a record mentions.
"""

import re
import unicodedata
from typing import NamedTuple

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.places import lookup, words
from muniment.kg.linking.places.candidates import candidates, is_built_in_name, means_area
from muniment.kg.linking.places.names import fold

# Anything longer is prose.
LONGEST = 300
NEAR_KM = 50
_NO_AREA = 5

_LIST = re.compile(r"(?:;|\||\s:\s)(?![^(]*\))")
_OR = re.compile(r"\s(?:and/or|or|oder|ou|o|sive|vel|eller|ili|или)\s(?!(?:der|\w\.))")
_AND = re.compile(r"\s(?:and|und|et|&|och|og|и|bis|to)\s(?![^(]*\))")
_NEAR = r"bei|b\.|near|nr\.|nahe|unweit|près de|près d'|presso|cerca de|bij|nära|kod|код"
_PARTS = re.compile(rf"[,;:()\[\]{{}}<>/]|--|\s[-\u2013\u2014]\s|\?\s|(?<=[\s(])(?:{_NEAR})\s")
_VICINITY = re.compile(rf"[\[(]?(?:{_NEAR})\s", re.I)
_HEDGE = re.compile(
    r"\b(?:probably|likely|possibly|perhaps|presumably|wohl|vermutlich|wahrscheinlich|vielleicht"
    r"|probablement|peut-être|waarschijnlijk|forse|troligen)\s",
    re.I,
)
_LEAD = re.compile(
    r"(?:i\. ?e\.|(?:made|printed|published) (?:in|at)|in|at|zu|te|[aà]|the|Kanton|Canton|Kreis"
    r"|Landkreis|County|Co\.|(?:city|state|province|county) of)\s+",
    re.I,
)
_KIND = re.compile(
    r"nation|country|state|province|region|county|city|town|village|inhabited place|continent"
    r"|stadt|land|ville|stad|plaats|\d.*",
    re.I,
)
_DIVISION = re.compile(r"(?:Kanton|Canton|(?:Land)?kreis|County|(?:state|province) of)\s", re.I)
_WORD = re.compile(r"[^\W\d_]+")
_COMPASS = re.compile(
    r"(?:(?:north|south|east|west|central|upper|lower)(?:ern)?[\s-]*|[NS][EW]\s)+", re.I
)
_EDGES = " \t\"'“”„«»*#.,:;/=?-"


class Reading(NamedTuple):
    """One place."""

    label: str
    # The name, then its qualifiers from narrow to broad.
    parts: tuple[str, ...]
    # The cataloguer is unsure of it.
    hedged: bool = False
    # It is one of several alternatives, or only the neighbourhood of the place that is meant.
    inexact: bool = False
    # The cataloguer says so, as in "New York (State)".
    is_area: bool = False

    @property
    def identity(self) -> str:
        marks = ["(inexact)"] * self.inexact + ["(area)"] * self.is_area
        return "|".join([*map(fold, self.parts), *marks])


@remembered
def read(text: str) -> tuple[Reading, ...]:
    if len(text) > LONGEST or "://" in text:
        return ()
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    readings = []
    for listed in _LIST.split(text):
        alternatives = _divided(_OR, listed)
        for alternative in alternatives:
            for named in _joined_places(alternative):
                readings += _readings(named, inexact=len(alternatives) > 1)
    return tuple({reading.identity: reading for reading in readings}.values())


def covered(part: str, *, abbreviated: bool = True) -> frozenset[str]:
    """The codes of the area that a qualifier names. "Southern Italy" is somewhere in Italy."""
    areas = lookup.areas(fold(part), abbreviated) or lookup.areas(fold(without_compass(part)))
    return frozenset(code for area in areas for code in area.facts["covers"])


def is_prose(reading: Reading, text: str) -> bool:
    """Whether it is a remark in the text, such as "now in the city", rather than a name."""
    name = reading.parts[0]
    cases = "".join("a" if word.islower() else "A" for word in _WORD.findall(name))
    if name.islower() and not text.islower():
        return len(cases) > 1
    return len(cases) > 5 and "aaaa" in cases


def without_compass(part: str) -> str:
    """West Virginia is no part of Virginia."""
    compass = None if lookup.areas(fold(part)) else _COMPASS.match(part)
    return part[compass.end() :] if compass and part[compass.end() :][:1].isupper() else part


def _divided(separator: re.Pattern[str], text: str) -> list[str]:
    pieces = separator.split(text)
    if len(pieces) > 1 and any(
        separator.search(part) and is_built_in_name(fold(part)) for part in _PARTS.split(text)
    ):
        return [text]  # Bosnia and Herzegovina
    return pieces


def _joined_places(text: str) -> list[str]:
    """The word "and" divides only names that we know: it is also in those of inns and parishes."""
    pieces = _divided(_AND, text)
    if len(pieces) > 1 and all(any(is_built_in_name(fold(p)) for p in _parts(x)) for x in pieces):
        return pieces
    return [text]


def _parts(text: str) -> list[str]:
    if fold(text) in words.unknown():
        return []
    parts: dict[str, str] = {}
    for written in _PARTS.split(_HEDGE.sub("", text)):
        part = written.strip(_EDGES)
        if (lead := _LEAD.match(part)) and not is_built_in_name(fold(part)):
            part = part[lead.end() :]
        key = fold(part)
        is_name = key not in words.unknown() and any(map(str.isalpha, key))
        if is_name and not (parts and (_KIND.fullmatch(part) or key in words.not_towns())):
            parts.setdefault(key, part)
    return list(parts.values())


def _readings(text: str, inexact: bool) -> list[Reading]:
    hedged = "?" in text or bool(_HEDGE.search(text))
    # Brackets inside a word hold letters that the cataloguer supplied: "Lond[on]".
    text = re.sub(r"(?<=\w)\[(\w+)\]|\[(\w+)\](?=\w)", r"\1\2", text.strip())
    label = _label(text)
    if vicinity := _VICINITY.match(text):
        text, inexact = text[vicinity.end() :], True
    parts = _parts(text)
    if not parts or (len(parts[0]) < 2 and parts[0].isascii()):
        return []
    if len(parts) > 1 and _is_list(parts, text):
        return [Reading(part, (part,), hedged, inexact) for part in parts]
    if len(parts) > 1 and _is_broad_first(parts):
        parts.reverse()
        parts.sort(key=_narrowness, reverse=True)
    parts[1:] = sorted(parts[1:], key=_narrowness, reverse=True)
    if _is_no_town(parts[0], text):
        return [Reading(label, tuple(parts), hedged, inexact, is_area=True)]
    return [
        Reading(label if len(parts) > 1 or vicinity else parts[0], tuple(parts), hedged, inexact)
    ]


def _is_no_town(name: str, text: str) -> bool:
    """As in "County Cork" and "Veracruz (Mexique ; État)", but not "Albany, New York (State)"."""
    if division := _DIVISION.match(text):
        return text[division.end() :].startswith(name)
    before, _, bracketed = text.partition("(")
    kinds = {fold(part) for part in _PARTS.split(bracketed)} & words.not_towns()
    return bool(kinds) and fold(before) == fold(name)


def _label(text: str) -> str:
    label = re.sub(r"\s*\(\s*\?\s*\)|[\[\]{}?]", "", text)
    if label.count("(") != label.count(")"):
        label = re.sub(r"\s*\(", ", ", label).replace(")", "")
    label = " ".join(label.split())
    return label.strip(_EDGES) + ("." if re.search(r"\b\w{1,4}\.[^\w)]*$", label) else "")


def _narrowness(part: str) -> int:
    """From 0 for a continent to `_NO_AREA`."""
    areas, codes = lookup.areas(fold(part), True), covered(part)
    if not codes:
        return _NO_AREA
    features = {area.facts.get("feature") for area in areas}
    if "L.CONT" in features or len(codes) > 7:
        return 0
    if "A.PCL" in features or not all("." in code for code in codes):
        return 1 if "A.PCL" in features else 2
    return 3 if "A.ADM1" in features else 4


def _is_broad_first(parts: list[str]) -> bool:
    first, *later = parts
    outer = covered(first, abbreviated=False)
    if not means_area(fold(first)) and not means_area(fold(without_compass(first))):
        # "New York -- Buffalo"
        return any(lookup.lies_in(one.place, outer) for one in candidates(fold(later[-1]), None))
    narrowest = max(later, key=_narrowness)
    if not (inner := covered(narrowest)):
        return True
    # Not so in "Lebanon, Pa."
    overlaps = any(code[:2] == other[:2] for code in inner for other in outer)
    return overlaps and _narrowness(narrowest) > _narrowness(first)


def _is_list(parts: list[str], text: str) -> bool:
    """Whether all are countries, or all are cities far from each other."""
    if "(" in text or re.search(rf"\s(?:{_NEAR})\s", text):
        return False
    keys = [fold(part) for part in parts]
    if all(map(means_area, keys)):
        codes = [covered(part) for part in parts]
        are_countries = all(len(c) == 1 and "." not in min(c) for c in codes)
        return are_countries and len(set(codes)) == len(codes)
    if any(map(means_area, keys)) or any(covered(part) for part in parts[1:] if len(part) < 6):
        return False
    towns = [candidates(key, None) for key in keys]
    if not all(any(one.is_sizeable for one in found) for found in towns):
        return False
    points = tuple(p for found in towns[1:] for one in found if (p := lookup.point(one.place)))
    within = frozenset().union(*map(covered, parts[1:]))
    return not any(
        lookup.is_near(one.place, points, 2 * NEAR_KM) or lookup.lies_in(one.place, within)
        for one in towns[0]
    )
