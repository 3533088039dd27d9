"""Turn a search into tantivy's query.

A word scores the weight of the best field that has it, and a share of the others'. No score depends
on other records, so a cursor keeps its meaning while a harvest changes the index.
"""

import re
from collections.abc import Iterable, Sequence

from tantivy import FieldType, Occur, Query, Searcher

from muniment.kg.errors import UsageError
from muniment.kg.search import documents, fields, folding, place_names, request, syntax
from muniment.kg.search.request import Search
from muniment.kg.search.syntax import And, Not, Or, Tree, Words

# For all of a query's words, in their order, in one title.
_TOGETHER_WEIGHT = 16
# For a name that only the gazetteer has, which is the weakest evidence.
_OTHER_NAME_WEIGHT = 1
# A power of two, so that sums are exact in any order.
_SHARE = 1 / 8
_LANGUAGE_CODE = re.compile("[A-Za-z]{2,3}")
_YEAR = r"-?\d{1,9}"
_YEARS = re.compile(rf"\[?(?:({_YEAR})|\*)?(?:\.\.| TO |(?<=\d)-)(?:({_YEAR})|\*)?\]?", re.ASCII)


def all_of(parts: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Must, part) for part in parts])


def any_of(parts: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Should, part) for part in parts])


def worth(query: Query, score: float) -> Query:
    return Query.const_score_query(query, score)


def term(field: str, value: object) -> Query:
    return Query.term_query(documents.schema(), field, value, "basic")


def among(field: str, values: Iterable[object]) -> Query:
    return Query.term_set_query(documents.schema(), field, list(values))


def between(field: str, least: int | None, most: int | None = None) -> Query:
    return Query.range_query(documents.schema(), field, FieldType.Integer, least, most)


def every_record() -> Query:
    return worth(term("kind", "record"), 0)


def phrase(field: str, words: Sequence[str], *, is_prefix: bool = False) -> Query:
    schema = documents.schema()
    if len(words) > 1:
        make = Query.phrase_prefix_query if is_prefix else Query.phrase_query
        return make(schema, field, list(words))
    if is_prefix and len(words[0]) < documents.LONGEST_WORD:
        return Query.regex_query(schema, field, f"{words[0]}.*")
    return term(field, words[0])


def spelt_any_way(field: str, text: str, *, is_prefix: bool = False) -> Query:
    found = [phrase(field, words, is_prefix=is_prefix) for words in folding.wordings(text)]
    return found[0] if len(found) == 1 else any_of(found)


def numbers(searcher: Searcher, query: Query, field: str) -> list[int]:
    """A field's value in every match."""
    count = searcher.search(query, 1).count  # type: ignore[attr-defined]
    hits = searcher.search(query, count, count=False).hits if count else []
    return searcher.fast_field_values(field, [address for _, address in hits])  # type: ignore[return-value]


class Compiler:
    def __init__(self, base_url: str, tags: Searcher | None, *, has_places: bool) -> None:
        self._base_url, self._tags, self._has_places = base_url, tags, has_places

    def compile(self, search: Search) -> Query:
        tree = syntax.parse(search.q)
        if tree is None and search.q.strip() not in ("", "*", "*:*"):
            tree = Or(())
        required = [
            worth(any_of(self._filter(name, value) for value in values), 0)
            for name, values in search.filters.items()
            if values
        ]
        if tree:
            required.append(self._tree(tree))
        if not required or "entity" in search.filters:  # entities share that field
            required.append(every_record())
        clauses = [(Occur.Must, part) for part in required]
        if text := _plain_words(tree):
            clauses.append((Occur.Should, worth(spelt_any_way("title", text), _TOGETHER_WEIGHT)))
        return Query.boolean_query(clauses) if len(clauses) > 1 else required[0]

    def _tree(self, tree: Tree) -> Query:
        if isinstance(tree, Words):
            return self._words(tree)
        if isinstance(tree, Or):
            return any_of(map(self._tree, tree.parts))
        if place := self._place(_plain_words(tree), ""):  # such as Den Haag
            return Query.disjunction_max_query([self._all(tree), place])
        return self._all(tree)

    def _all(self, tree: And | Not) -> Query:
        parts = tree.parts if isinstance(tree, And) else (tree,)
        wanted = [self._tree(part) for part in parts if not isinstance(part, Not)]
        unwanted = [self._tree(part.part) for part in parts if isinstance(part, Not)]
        return Query.boolean_query(
            [(Occur.Must, query) for query in wanted or [every_record()]]
            + [(Occur.MustNot, query) for query in unwanted]
        )

    def _words(self, words: Words) -> Query:
        if words.field and words.field not in syntax.WORD_FIELDS:
            if words.field == "year" and not _span(words.text):
                return Query.empty_query()
            return worth(all_of([self._filter(words.field, words.text), every_record()]), 0)
        choices = [
            worth(spelt_any_way(field, words.text, is_prefix=words.is_prefix), weight)
            for field, weight in fields.WEIGHTS.items()
            if words.field in ("", field)
        ]
        if words.field in ("", "identifier") and documents.as_word(words.text) != words.text:
            address = term("identifier", documents.as_word(words.text))
            choices.append(worth(address, fields.WEIGHTS["identifier"]))
        if self._tags and words.field in ("", fields.TAG):
            tagged = spelt_any_way(fields.TAG, words.text, is_prefix=words.is_prefix)
            if keys := set(numbers(self._tags, tagged, "target")):
                choices.append(worth(among("key", keys), fields.TAG_WEIGHT))
        found = Query.disjunction_max_query(choices, _SHARE) if choices else Query.empty_query()
        place = None if words.is_prefix else self._place(words.text, words.field)
        return Query.disjunction_max_query([found, place]) if place else found

    def _place(self, text: str, field: str) -> Query | None:
        """The records that link to the place of this name."""
        if not (text and self._has_places and field in ("", "place")):
            return None
        if not (place := place_names.called(text, is_a_place=bool(field))):
            return None
        linked = [term("entity", place.iri), every_record()]
        if place.area_labels:  # as with its label, the places within it do not count
            linked.append(among(fields.exact("place"), place.area_labels))
        return worth(all_of(linked), _OTHER_NAME_WEIGHT)

    def _filter(self, name: str, value: str) -> Query:
        if name.startswith("year"):
            return _dated(name, value.strip())
        if name == "entity":
            is_ours = value.startswith(f"{self._base_url}/")
            own = value.removeprefix(self._base_url) if is_ours else value
            return term(name, request.canonical(name, own))
        if name == "language" and _LANGUAGE_CODE.fullmatch(value):
            return among(fields.exact(name), {value, _shortest_code(value.lower())})
        return term(fields.exact(name), request.canonical(name, value))


def _shortest_code(code: str) -> str:
    """Records have `de` for MARC's `ger`, and for `deu`."""
    if len(code) == 2:
        return code
    import langcodes

    return langcodes.standardize_tag(code) if langcodes.tag_is_valid(code) else code


def _plain_words(tree: Tree | None) -> str:
    """The query's text, if it is several words and nothing else."""
    terms = list(syntax.wanted(tree))
    if isinstance(tree, And) and list(tree.parts) == terms:
        return "" if any(t.field or t.is_prefix for t in terms) else " ".join(t.text for t in terms)
    return ""


def _span(text: str) -> tuple[str | None, str | None] | None:
    if re.fullmatch(_YEAR, text, re.ASCII):
        return text, text
    found = _YEARS.fullmatch(text)
    return (found[1], found[2]) if found and any(found.groups()) else None


def _dated(name: str, value: str) -> Query:
    """One `year` is that of the facet, a record's first. A range takes all that overlap it."""
    span = _span(value)
    is_single = span == (value, value)
    if not span or (name != "year" and not is_single):
        raise UsageError(f"{name} is {value[:60]!r}. Give a year such as 1850, or -500 for BCE.")
    if name == "year" and is_single:
        return between("year", int(value), int(value))
    first, last = None if name == "year_to" else span[0], None if name == "year_from" else span[1]
    bounds = [between("last_year", int(first))] if first else []
    return all_of(bounds + ([between("year", None, int(last))] if last else []))
