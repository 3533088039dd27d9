"""Whether a thing has the properties that a query gives."""

from muniment.kg.linking import dates
from muniment.kg.linking.agents.likeness import likeness
from muniment.kg.linking.agents.lives import Year, stated_life
from muniment.kg.linking.agents.names import read_name
from muniment.kg.linking.agents.words import fold
from muniment.kg.linking.authority_iris import canonical
from muniment.kg.reconciliation.queries import Given
from muniment.kg.reconciliation.schema import BIRTH, DEATH
from muniment.kg.reconciliation.things import Thing, names_of

AGREES, UNKNOWN, DIFFERS = 1, 0, -1

_BEGINNINGS = (BIRTH, "rdaGr2:dateOfEstablishment", "edm:begin")
_ENDS = (DEATH, "rdaGr2:dateOfTermination", "edm:end")
_DATES = ("dc:date", "dcterms:created", "dcterms:issued")
_AGENTS = ("dc:creator", "dc:contributor")
IDENTIFIERS = ("dc:identifier", "edm:pid", "owl:sameAs", "skos:exactMatch", "edm:isShownAt")
# Providers choose differently among these, and a client cannot know how.
_FAMILIES = (
    *(_BEGINNINGS, _ENDS, _DATES, _AGENTS, IDENTIFIERS),
    ("dc:format", "dcterms:medium", "dcterms:extent"),
    ("dcterms:spatial", "dc:coverage"),
)
# Sources often differ by this much on a birth or a death.
_YEARS_OF_DOUBT = 2


def weigh(thing: Thing, name: str, values: list[Given]) -> int:
    """It agrees if any of the values does."""
    family = next((family for family in _FAMILIES if name in family), (name,))
    if family in (_BEGINNINGS, _ENDS):
        years = [year_of(value.text) for value in values]
        return max(weigh_year(thing, name, year) for year in years)
    if not any(map(thing.node.get, family)):
        return UNKNOWN
    return max(_weigh_value(thing, family, value) for value in values)


def weigh_year(thing: Thing, name: str, year: Year | None) -> int:
    stated = thing.node.texts(*(_BEGINNINGS if name in _BEGINNINGS else _ENDS))
    known = [found for text in stated if (found := year_of(text))]
    if not year or not known:
        return UNKNOWN
    gap = min(max(year.first - other.last, other.first - year.last, 0) for other in known)
    return AGREES if not gap else UNKNOWN if gap <= _YEARS_OF_DOUBT else DIFFERS


def year_of(text: str) -> Year | None:
    if span := dates.parse(text):
        first, last = (stated_life(day, "").birth for day in (span.begin, span.end))
        return first and last and Year(first.first, last.last)
    return stated_life(text, "").birth


def is_identified_by(thing: Thing, text: str) -> bool:
    known = thing.node.texts(*IDENTIFIERS)
    return text.casefold() in map(str.casefold, known) or canonical(text) in known


def _weigh_value(thing: Thing, family: tuple[str, ...], value: Given) -> int:
    if family is IDENTIFIERS:
        return AGREES if is_identified_by(thing, value.id or value.text) else DIFFERS
    links = [iri for name in family for iri in thing.node.links(name)]
    linked = _with_broader(thing, links)
    if value.id and thing.source.get(value.id):
        if any(iri.startswith("/") for iri in links):
            return AGREES if thing.source.relative(value.id) in linked else DIFFERS
    elif (value.id or value.text) in linked:
        return AGREES
    texts = [text for name in family for text in thing.words(name)]
    if family is _DATES:
        return _weigh_date(texts, value.text)
    texts += [name for iri in linked for name in names_of(thing.linked(iri))]
    if not texts or not value.text:
        return UNKNOWN
    is_like = _is_same_agent if family is _AGENTS else _is_within
    return AGREES if any(is_like(value.text, text) for text in texts) else DIFFERS


def _with_broader(thing: Thing, links: list[str]) -> list[str]:
    """What is in Kent is in England."""
    found = list(links)
    for iri in found:
        node = thing.linked(iri)
        broader = node.links("dcterms:isPartOf") + node.links("skos:broader")
        found += [other for other in broader if other not in found and len(found) < 50]
    return found


def _weigh_date(texts: list[str], given: str) -> int:
    year = year_of(given)
    known = [found for text in texts if (found := year_of(text))]
    if not year or not known:
        return AGREES if fold(given) in map(fold, texts) else UNKNOWN
    overlaps = any(year.first <= other.last and other.first <= year.last for other in known)
    return AGREES if overlaps else DIFFERS


def _is_same_agent(given: str, known: str) -> bool:
    mine, theirs = read_name(given), read_name(known)
    return bool(mine and theirs and likeness(mine, theirs)) or fold(given) == fold(known)


def _is_within(given: str, known: str) -> bool:
    words = {*fold(given)}
    return bool(words) and words <= {*fold(known)}
