"""Write a query's tree in another service's syntax. What a user typed stays words."""

import re
from collections.abc import Iterable, Mapping

from muniment.ingest.federated.model import Filters, SourceFailed
from muniment.kg.search.syntax import WORD_FIELDS, And, Not, Or, Tree, Words

_RESERVED = ("AND", "OR", "NOT", "TO")


def unsupported(what: str) -> SourceFailed:
    return SourceFailed("skipped", f"was not asked, because it cannot search {what}.")


class Dialect:
    """`notes` then says where the translation is looser than the query."""

    def __init__(self, fields: Mapping[str, str] | None = None) -> None:
        self._fields = fields or {}
        self.notes: list[str] = []

    def lucene(self, tree: Tree) -> str:
        """For Solr and Elasticsearch."""
        if isinstance(tree, Words):
            return self._term(tree, has_prefixes=True)
        if isinstance(tree, Or):
            return " OR ".join(map(self._bracketed, tree.parts))
        wanted, unwanted = _sides(tree)
        parts = [*map(self._bracketed, wanted), *(f"NOT {self._bracketed(n)}" for n in unwanted)]
        return " AND ".join(parts)

    def plain(self, tree: Tree, either: str = "") -> str:
        """For a search box: words, phrases and minus signs, and perhaps a sign for OR."""
        wanted, unwanted = _sides(tree)
        return " ".join(
            [
                *(self._choice(part, either) for part in wanted),
                *(f"-{self._choice(part, '')}" for part in unwanted),
            ]
        )

    def _choice(self, tree: Tree, either: str) -> str:
        parts = tree.parts if isinstance(tree, Or) and either else (tree,)
        words = [part for part in parts if isinstance(part, Words)]
        if len(words) < len(parts):
            raise unsupported("with such brackets" if either else "with OR or brackets")
        return either.join(self._term(part, has_prefixes=False) for part in words)

    def _bracketed(self, tree: Tree) -> str:
        return self.lucene(tree) if isinstance(tree, Words) else f"({self.lucene(tree)})"

    def _term(self, words: Words, *, has_prefixes: bool) -> str:
        if words.field not in ("", *WORD_FIELDS):
            raise unsupported(f"by {words.field}: in the query")
        field = self._fields.get(words.field, "")
        if words.field and not field:
            self._note(f"It has no field {words.field}, so all fields were searched.")
        is_bare = words.text.isalnum() and words.text not in _RESERVED
        text = words.text if is_bare else quoted(words.text)
        if words.is_prefix and is_bare and has_prefixes:
            text += "*"
        elif words.is_prefix:
            self._note("A word with * was taken as a whole word.")
        return f"{field}:{text}" if field else text

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _sides(tree: Tree) -> tuple[list[Tree], list[Tree]]:
    """What must match, and what must not."""
    parts = tree.parts if isinstance(tree, And) else (tree,)
    wanted: list[Tree] = [part for part in parts if not isinstance(part, Not)]
    if not wanted:
        raise unsupported("for the absence of a word alone")
    return wanted, [part.part for part in parts if isinstance(part, Not)]


def quoted(text: str) -> str:
    """Services disagree on escapes, and none of them indexes these two characters."""
    return '"' + " ".join(re.sub(r'["\\]', " ", text).split()) + '"'


def any_of(values: Iterable[str]) -> str:
    return " OR ".join(map(quoted, values))


def year_range(filters: Filters) -> str:
    """Empty if there is no limit, or one before the year 1, which the services cannot take."""
    limits = (filters.year_from, filters.year_to)
    if limits == (None, None) or any(year is not None and year < 1 for year in limits):
        return ""
    return "[{} TO {}]".format(*("*" if year is None else f"{year:04}" for year in limits))
