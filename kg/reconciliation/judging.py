"""Score the candidates for a query, and say whether the best is safe to accept unseen."""

from typing import NamedTuple

from rapidfuzz import fuzz

from muniment.kg import edm
from muniment.kg.linking import dates
from muniment.kg.linking.agents import likeness
from muniment.kg.linking.agents.names import Name, read_name
from muniment.kg.linking.agents.words import fold
from muniment.kg.linking.model import AGENT, PLACE, TIME_SPAN
from muniment.kg.reconciliation import evidence
from muniment.kg.reconciliation.evidence import AGREES, DIFFERS
from muniment.kg.reconciliation.queries import Given, Query
from muniment.kg.reconciliation.schema import BIRTH, DEATH
from muniment.kg.reconciliation.things import Thing
from muniment.kg.search import place_names

_SAME = 1.0
_CLOSE = 0.8
# From here up, a name may be meant for the thing.
_POSSIBLE = 0.7
_BY_DEGREE = dict(zip(likeness.DEGREES, (_SAME, 0.85, _CLOSE, _POSSIBLE, 0.6), strict=True))
_MOST_BY_SPELLING = 0.69
_WEAKEST_SHOWN = 0.3
# Shorter titles are shared by too many works that we do not hold.
_TELLING_TITLE_WORDS = 3


class Candidate(NamedTuple):
    thing: Thing
    likeness: float
    # How many of the query's properties it has, lacks and was asked for.
    agreements: int
    conflicts: int
    asked: int
    # An identifier of it was given, or a name that tells enough without properties.
    is_telling: bool

    @property
    def is_close(self) -> bool:
        return self.likeness >= _CLOSE and not self.conflicts

    @property
    def score(self) -> float:
        support = 0.7 + 0.3 * self.agreements / self.asked if self.asked else 1
        return round(100 * self.likeness * support * 0.6**self.conflicts, 1)


def ranked(query: Query, things: list[Thing]) -> list[Candidate]:
    """Equals stay in the order in which they were found."""
    candidates = (_judge(query, thing) for thing in things)
    shown = [c for c in candidates if c.likeness >= _WEAKEST_SHOWN]
    return sorted(shown, key=lambda candidate: -candidate.score)


def is_safe(candidates: list[Candidate]) -> bool:
    """Of the first. Nothing may speak against it, and no other may fit as well."""
    if not candidates or (best := candidates[0]).conflicts:
        return False
    if best.likeness == _SAME:
        is_enough = best.is_telling or best.agreements > 0
    else:
        needed = 1 if best.likeness >= _CLOSE else 2
        is_enough = best.likeness >= _POSSIBLE and best.agreements >= needed
    return is_enough and not any(
        other.likeness >= min(best.likeness, _CLOSE) and other.agreements >= best.agreements
        for other in candidates[1:]
        if not other.conflicts
    )


def bears_the_name(query: Query, thing: Thing) -> bool:
    return _judge(query, thing).likeness == _SAME


def _judge(query: Query, thing: Thing) -> Candidate:
    text, kind = query.text, thing.node.kind
    verdicts = [evidence.weigh(thing, name, values) for name, values in query.properties.items()]
    if not text:
        alike = _SAME if AGREES in verdicts else 0.0
        is_telling = any(name in evidence.IDENTIFIERS for name in query.properties)
        alike = alike if is_telling else alike * _MOST_BY_SPELLING
    elif thing.source.relative(text) == thing.node.id or evidence.is_identified_by(thing, text):
        # Every collection has a number 12.
        alike, is_telling = _SAME, not text.isdigit()
    elif kind == AGENT and (name := read_name(text)):
        alike, is_telling = _as_agent(name, thing), True
        for key, year in ((BIRTH, name.life.birth), (DEATH, name.life.death)):
            if year and key not in query.properties:
                verdicts.append(evidence.weigh_year(thing, key, year))
    elif kind == TIME_SPAN and (span := dates.parse(text)):
        is_same = span.edtf in thing.node.texts("skos:notation")
        alike, is_telling = _SAME if is_same else min(_as_words(text, thing), 0.5), True
    else:
        alike = _as_name(text, thing, query)
        is_telling = kind != edm.CHO or len(fold(text)) >= _TELLING_TITLE_WORDS
        place, _, region = text.partition(",")
        if kind == PLACE and alike < _SAME and region and _as_name(place, thing, query) == _SAME:
            regions = [Given(part.strip()) for part in region.split(",")]
            verdicts.append(evidence.weigh(thing, "dcterms:isPartOf", regions))
            alike, is_telling = _SAME, False
    counts = verdicts.count(AGREES), verdicts.count(DIFFERS), len(verdicts)
    return Candidate(thing, alike, *counts, is_telling)


def _as_name(text: str, thing: Thing, query: Query) -> float:
    """A place also bears the names that only the gazetteer has."""
    if thing.node.id.startswith(place_names.LINKED):
        place = place_names.called(text, is_a_place=query.kinds == [PLACE])
        if place and place.iri in thing.node.links("owl:sameAs"):
            return _SAME
    return _as_words(text, thing)


def _as_words(text: str, thing: Thing) -> float:
    words = " ".join(fold(text))
    names = [" ".join(fold(name)) for name in thing.names]
    if text in thing.names or (words and words in names):
        return _SAME
    ratios = (
        fuzz.token_sort_ratio(words, name) + fuzz.token_set_ratio(words, name) for name in names
    )
    return max(ratios, default=0) / 200 * _MOST_BY_SPELLING


def _as_agent(name: Name, thing: Thing) -> float:
    found = [_as_words(name.label, thing)]
    for other in filter(None, map(read_name, thing.names)):
        alike = _BY_DEGREE.get(likeness.likeness(name, other) or "", 0.0)
        if sorted(name.words) == sorted(other.words):  # inverted without a comma
            alike = max(alike, _CLOSE)
        elif alike == _CLOSE and _says_less(other, name):
            alike = _POSSIBLE
        if name.generation != other.generation:
            alike = min(alike, 0.5 if name.generation and other.generation else _CLOSE)
        elif alike and len(name.words) == 1:  # a surname alone may mean any who bears it
            alike = max(alike, _CLOSE)
        found.append(alike)
    return max(found)


def _says_less(other: Name, name: Name) -> bool:
    """As "W. Turner" of "J. M. W. Turner", or "William Blake Richmond" of "William Blake"."""
    is_abridged = len(other.words) < len(name.words) and len(other.words[0]) == 1
    return is_abridged or other.words[-1] != name.words[-1]
