"""What linkers take and give."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from muniment.kg.model import Literal, Value

AGENT, PLACE, TIME_SPAN, CONCEPT = "edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept"


@dataclass(frozen=True, eq=False)
class Authority:
    """One entry of Wikidata, GeoNames or a thesaurus.

    The facts of an agent: `group` (true for an organisation); `birth` and `death` (lists of ISO
    years, months or days, no finer than is known, with a year zero); `occupations` (English
    words or Wikidata ids). Of a place: `lat`, `long`, `population`, `country` (ISO code),
    `admin1` (code) and `feature` (GeoNames class and code, as "P.PPLC"). Of a concept: `scheme`
    and `notation`. Of any: `description`, and `sitelinks` (a count). All are optional.
    """

    # In canonical form.
    iri: str
    kind: str
    # By language tag, with "" for no language.
    labels: dict[str, str]
    aliases: dict[str, list[str]] = field(default_factory=dict)
    # The same thing in other authorities, in canonical form.
    same_as: list[str] = field(default_factory=list)
    # Broader places or concepts, the nearest first.
    parents: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)


class Match(NamedTuple):
    authority: Authority
    # From 0 to 1: about how often such a match is right.
    confidence: float
    # A few hyphenated words for the evidence, such as "name-and-years".
    method: str


class Mention(NamedTuple):
    """One agent, place, time span or concept that a record names, and what we make of it."""

    kind: str
    # Equal for mentions of the same thing, in any record, as far as the mention itself can tell:
    # a folded name with its life years, say. It makes the local entity's IRI, and curators'
    # decisions are kept under it, so it must not depend on which authorities are loaded.
    identity: str
    # The provider's values that stand for it, each with its property.
    written: tuple[tuple[str, Value], ...]
    # Its names as the record has them, cleaned and in reading order, the best first.
    labels: tuple[Literal, ...] = ()
    # What else the record says of it, as EDM properties: life dates, coordinates, begin and end.
    facts: tuple[tuple[str, Value], ...] = ()
    # An authority that is safe to link to. It may be one of which we have only the IRI.
    match: Match | None = None
    # Candidates for a curator to judge, the likeliest first.
    doubtful: tuple[Match, ...] = ()
    # How the local entity was arrived at, where there is no match.
    method: str = "name"
    confidence: float = 1.0
