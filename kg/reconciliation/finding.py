"""Ask the search index which things a query may mean."""

from muniment.kg import edm, search
from muniment.kg.linking import dates
from muniment.kg.linking.agents.likeness import family_words
from muniment.kg.linking.agents.names import read_name
from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.decisions import SEGMENTS
from muniment.kg.linking.model import AGENT, PLACE, TIME_SPAN
from muniment.kg.reconciliation import evidence
from muniment.kg.reconciliation.queries import Query
from muniment.kg.reconciliation.things import Things, names_of
from muniment.kg.search.lookups import Mode
from muniment.kg.settings import Settings

# For each look into the index.
MOST_FOUND = 60
_MOST_GUESSED = 15


def closely(settings: Settings, things: Things, query: Query) -> list[list[str]]:
    """The IRIs that each look found, the likeliest first."""
    if things.get(query.text):
        return [[query.text]]
    numbers = [
        v.id or v.text for key in evidence.IDENTIFIERS for v in query.properties.get(key, ())
    ]
    found = []
    for kind in query.kinds:
        for text in dict.fromkeys([*_wordings(query.text, kind), *numbers]):
            if kind != edm.CHO:
                found.append(
                    _entities(settings, canonical(text) or text, [kind], "all", MOST_FOUND)
                )
                continue
            found.append(search.titled(settings, text, limit=MOST_FOUND))
            if len(found[-1]) == MOST_FOUND and (creator := _creator(things, query)):
                found[-1] = search.titled(settings, text, creator, limit=MOST_FOUND) or found[-1]
    return found


def loosely(settings: Settings, query: Query) -> list[str]:
    """For a name with a slip in it, or with words that ours lacks."""
    return named(settings, query.text, query.kinds, "fuzzy", _MOST_GUESSED)


def named(settings: Settings, text: str, kinds: list[str], mode: Mode, limit: int) -> list[str]:
    """Up to `limit` entities, and then as many objects."""
    if not text:
        return []
    found = _entities(settings, text, [kind for kind in kinds if kind != edm.CHO], mode, limit)
    return found + (
        search.titled(settings, text, mode=mode, limit=limit) if edm.CHO in kinds else []
    )


def _entities(settings: Settings, text: str, kinds: list[str], mode: Mode, limit: int) -> list[str]:
    segments = tuple(SEGMENTS[kind] for kind in kinds)
    found = search.entities(settings, text, segments, mode=mode, limit=limit) if kinds else []
    return [entity.iri for entity in found]


def _wordings(text: str, kind: str) -> list[str]:
    """Labels have no life years or roles, and namesakes may be written with initials."""
    if kind == AGENT and (name := read_name(text)):
        return list(filter(None, [name.label, " ".join(family_words(name))]))
    if kind == TIME_SPAN and (span := dates.parse(text)):
        return [span.edtf, text]
    return list(filter(None, [text, text.partition(",")[0] if kind == PLACE else ""]))


def _creator(things: Things, query: Query) -> str:
    """The surname, since the rest of a name is written in too many ways."""
    match query.properties.get("dc:creator"):
        case [given]:
            known = things.get(given.id)
            name = read_name(next(iter(names_of(known.node)), "") if known else given.text)
            return " ".join(family_words(name)) if name else ""
    return ""
