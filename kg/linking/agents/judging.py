"""Weigh the evidence for each candidate, and decide whether one is safe to link to."""

from muniment.kg.linking.agents.candidates import Candidate
from muniment.kg.linking.agents.likeness import (
    FULLER,
    PART,
    RESPELT,
    SAME,
    SURNAME,
    core,
)
from muniment.kg.linking.agents.lives import lifetime, years_of
from muniment.kg.linking.agents.names import GROUP, PERSON, Name
from muniment.kg.linking.agents.words import listed, sound
from muniment.kg.linking.model import Authority, Match

SAFE = 0.85
# Only a name with both life years reaches this.
CERTAIN = 0.995
_WORTH_REVIEW = 0.3
_MOST_DOUBTFUL = 5
# Counts of Wikipedia articles.
_FAMOUS, _OBSCURE = 30, 3
# By likeness of the names: the confidence from so many points for the years on.
_WITH_YEARS = {
    SAME: ((3, 0.998), (2, 0.99), (1, 0.96), (0.5, 0.9), (-0.5, 0.6), (-1.5, 0.3)),
    RESPELT: ((3, 0.995), (2, 0.95), (1.5, 0.88), (0.5, 0.6)),
    FULLER: ((3, 0.99), (2, 0.9), (1.25, 0.7), (0.5, 0.5)),
    PART: ((3.5, 0.95), (3, 0.75), (2, 0.65), (1.25, 0.35)),
    SURNAME: ((4, 0.8), (3, 0.5)),
}


def judge(
    name: Name, found: tuple[Candidate, ...], made: int | None
) -> tuple[Match | None, tuple[Match, ...]]:
    """The safe match, or else the doubtful ones. `made` is the object's latest year."""
    weighed = (_weigh(name, candidate, made) for candidate in found)
    matches = sorted(
        (match for match in weighed if match.confidence >= _WORTH_REVIEW),
        key=lambda match: (-match.confidence, -_fame(match.authority), match.authority.iri),
    )
    if not matches:
        return None, ()
    best = matches[0]
    rivals = [match for match in matches[1:] if _rivals(match, best)]
    if best.confidence >= SAFE and not rivals:
        return best._replace(confidence=min(best.confidence, 0.85 if name.uncertain else 1)), ()
    share = len(rivals) + 1
    doubtful = (match._replace(confidence=round(match.confidence / share, 3)) for match in matches)
    return None, tuple(doubtful)[:_MOST_DOUBTFUL]


def _rivals(other: Match, best: Match) -> bool:
    if "years" in best.method:
        if best.method.startswith(SAME) and not other.method.startswith(SAME):
            return other.confidence >= best.confidence
        return 1 - other.confidence < 4 * (1 - best.confidence)
    outshone = _fame(best.authority) >= max(_FAMOUS, 5 * _fame(other.authority))
    return other.method == SAME and other.confidence >= 0.5 and not outshone


def _weigh(name: Name, candidate: Candidate, made: int | None) -> Match:
    authority, years = candidate.authority, candidate.years
    births = years_of(authority, "birth")
    if made is not None and births and min(births) > made and (years or 0) < 3:
        return Match(authority, 0, candidate.degree)
    if years is None:
        confidence, method = _by_name(name, candidate, made), candidate.degree
    else:
        confidence, method = (
            _by_years(name, candidate, years),
            f"{candidate.degree}-and-years",
        )
    return Match(authority, min(confidence, _by_generation(name, candidate)), method)


def _by_years(name: Name, candidate: Candidate, years: float) -> float:
    degree = candidate.degree
    confidence = next((value for least, value in _WITH_YEARS[degree] if years >= least), 0)
    # Among many of one surname, some share their years by chance.
    common = core(name.words)[-1] in listed("common_surnames")
    if degree in (PART, SURNAME) and common:
        return min(confidence, 0.5)
    if years < 3 and _is_common(name) and degree != SAME:
        return min(confidence, 0.7)
    if years < 1 and _is_common(name):
        return min(confidence, 0.7)
    if degree == RESPELT and years >= 0.75 and _is_early_variant(name, candidate):
        return max(confidence, 0.86)
    return confidence


def _by_name(name: Name, candidate: Candidate, made: int | None) -> float:
    authority = candidate.authority
    famous = _fame(authority) >= _FAMOUS
    if candidate.degree != SAME:
        if candidate.degree == RESPELT and _is_early_variant(name, candidate):
            return 0.86
        return 0.45 if candidate.degree in (RESPELT, FULLER) else 0
    if name.kind != PERSON or candidate.name.kind == GROUP:
        return 0.92 if len(name.words) > 1 or famous else 0.6
    spelt_out = [word for word in core(candidate.name.words) if len(word) > 1]
    early = _died_before(authority, 1700)
    if len(spelt_out) < 2:
        has_initials = any(len(word) == 1 for word in name.words)
        if has_initials:
            return 0.9 if famous and len(name.words) > 2 else 0.6
        return 0.86 if (famous or early) and not _is_common(name) else 0.5
    if famous:
        return 0.96
    if _is_common(name) or authority.facts.get("sitelinks", _OBSCURE) < _OBSCURE:
        return 0.7
    if len(core(name.words)) > 2:
        return 0.97
    alive = lifetime(authority)
    # A recent work under the name of someone lately dead is as likely to be a namesake's.
    if made is not None and alive and 1900 < alive[1] < made - 10:
        return 0.65
    return 0.96 if made is not None and alive and made <= alive[1] else 0.93


def _by_generation(name: Name, candidate: Candidate) -> float:
    """The most that we can believe, given "the Elder", "Jr." or "II" on either side."""
    mine, theirs = name.generation, candidate.generations
    years = candidate.years or 0
    if mine in theirs or not (mine or theirs):
        return 1
    if mine == "wife":
        return 1 if years >= 3 else 0
    if mine and theirs:  # families are numbered in more than one way
        return 1 if years >= 3.5 else 0
    return 1 if years >= 2 else 0.45 if mine else 0.6


def _is_early_variant(name: Name, candidate: Candidate) -> bool:
    """Few people of the Middle Ages are recorded, and their names have no one spelling."""
    mine, theirs = core(name.words), core(candidate.name.words)
    alike = len(mine) > 1 and sound(mine[-1]) == sound(theirs[-1])
    return alike and _died_before(candidate.authority, 1450)


def _is_common(name: Name) -> bool:
    words = core(name.words)
    return len(words) < 3 and words[-1] in listed("common_surnames") and not name.generation


def _died_before(authority: Authority, year: int) -> bool:
    alive = lifetime(authority)
    return bool(alive and alive[1] < year)


def _fame(authority: Authority) -> int:
    return int(authority.facts.get("sitelinks", 0))
