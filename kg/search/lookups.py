"""Look entities and records up by name. The text is plain words, without operators."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from tantivy import DocAddress, Occur, Query

from muniment.kg.errors import UsageError
from muniment.kg.journal import parts
from muniment.kg.search import (
    documents,
    folding,
    paging,
    place_names,
    queries,
    surroundings,
    syntax,
)
from muniment.kg.search.queries import all_of, any_of, worth
from muniment.kg.search.request import MAX_LIMIT, within
from muniment.kg.search.view import View, consult
from muniment.kg.settings import Settings

# All the words; the same with the last only begun; or any of them, with a letter wrong.
Mode = Literal["all", "prefix", "fuzzy"]
KINDS = ("agent", "place", "timespan", "concept")
_MOST_WORDS = 32
_SHORTEST_FUZZY = 4
_MAX_OFFSET = 100_000


class Entity(NamedTuple):
    iri: str
    kind: str
    label: str
    # How many lead to it, or to a narrower one.
    records: int

    def described(self, base_url: str) -> dict[str, object]:
        own = self._asdict()
        return {"id": base_url + own.pop("iri"), **own}


def entities(
    settings: Settings,
    text: str,
    kinds: Sequence[str] = (),
    mode: Mode = "all",
    limit: int = 10,
    offset: int = 0,
) -> list[Entity]:
    """By any of their labels, or by an authority's IRI. Best first."""
    if not set(kinds) <= set(KINDS):
        raise UsageError(f"The kinds of entity are {', '.join(KINDS)}. Use one of them.")
    words = folding.words(text[: syntax.MAX_CHARACTERS])[:_MOST_WORDS]

    def answer(view: View) -> list[Entity]:
        named = [
            _named(["name"], text, mode),
            worth(queries.term("entity", _storable(text)), 100),
        ]
        if "place" in (kinds or KINDS) and place_names.any_linked(view.journal):
            place = place_names.called(_storable(text), is_a_place=set(kinds) == {"place"})
            named += [worth(queries.term("entity", place.iri), 4)] if place else []
        clauses = [
            (Occur.Must, any_of(named)),
            (Occur.Must, worth(queries.among("kind", kinds or KINDS), 0)),
        ]
        if words:
            whole = queries.phrase("name", documents.whole_name(words))
            clauses.append((Occur.Should, worth(whole, 4)))
        found = _entity_iris(view, _best(view, Query.boolean_query(clauses), limit, offset))
        return [entity for iri in found if (entity := _entity(view, iri))]

    return consult(settings, answer)


def titled(
    settings: Settings,
    text: str,
    creator: str = "",
    mode: Mode = "all",
    limit: int = 10,
    offset: int = 0,
) -> list[str]:
    """Records with the words in a title or an identifier. Best first."""
    query = titles_query(text, mode, ["title", "identifier"])
    if folding.words(creator):
        query = all_of([query, _named(["creator"], creator, "fuzzy" if mode == "fuzzy" else "all")])
    return consult(settings, lambda view: _record_iris(view, _best(view, query, limit, offset)))


def titles_query(text: str, mode: Mode, names: list[str]) -> Query:
    words = folding.words(text[: syntax.MAX_CHARACTERS])[:_MOST_WORDS]
    if not words:
        return Query.empty_query()
    together = worth(queries.phrase("title", words, is_prefix=mode == "prefix"), 2)
    return Query.boolean_query([(Occur.Must, _named(names, text, mode)), (Occur.Should, together)])


def _named(names: list[str], text: str, mode: Mode) -> Query:
    ways = []
    for words in folding.wordings(text[: syntax.MAX_CHARACTERS]):
        words = words[:_MOST_WORDS]
        each = [
            _word(names, word, "all" if mode == "prefix" and n < len(words) else mode)
            for n, word in enumerate(words, 1)
        ]
        ways.append(any_of(each) if mode == "fuzzy" else all_of(each))
    return Query.disjunction_max_query(ways) if ways else Query.empty_query()


def _word(names: list[str], word: str, mode: Mode) -> Query:
    choices = []
    for name in names:
        choices.append(worth(queries.term(name, word), 2))
        if mode == "prefix":
            choices.append(worth(queries.phrase(name, [word], is_prefix=True), 1.8))
        elif mode == "fuzzy" and _SHORTEST_FUZZY <= len(word) < documents.LONGEST_WORD:
            choices.append(worth(Query.fuzzy_term_query(documents.schema(), name, word), 1.4))
    return Query.disjunction_max_query(choices)


def _best(view: View, query: Query, limit: int, offset: int) -> list[DocAddress]:
    within("limit", limit, 1, MAX_LIMIT)
    within("offset", offset, 0, _MAX_OFFSET)
    found = view.records.search(query, limit, count=False, offset=offset, weight_by_field="weight")
    return [address for _, address in found.hits]


def _record_iris(view: View, addresses: list[DocAddress]) -> list[str]:
    numbers = view.records.fast_field_values("seq", addresses)
    found = (view.journal.value("SELECT iri FROM changes WHERE seq = ?", seq) for seq in numbers)
    return [iri for iri in found if iri]  # one may have been reclaimed since the search began


def _entity_iris(view: View, addresses: list[DocAddress]) -> list[str]:
    keys = view.records.fast_field_values("key", addresses)
    if not keys:
        return []
    hits = view.records.search(queries.among("key", keys), len(keys), order_by_field="iri").hits
    by_key: dict[object, str] = {documents.key_of(iri): iri for iri, _ in hits}
    return [by_key[key] for key in keys if key in by_key]


def _entity(view: View, iri: str) -> Entity | None:
    described = surroundings.read(parts.about(view.journal, iri) or []).things
    if iri not in described:
        return None
    count = paging.count(view.records, queries.term("entity", iri))
    return Entity(iri, iri.split("/")[2], described[iri].label, count)


def _storable(text: str) -> str:
    return text.strip()[: syntax.MAX_CHARACTERS].encode(errors="replace").decode()
