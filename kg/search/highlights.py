"""Show where a query's words stand in a text."""

import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape

from muniment.kg.search import documents, folding, syntax

_MOST_PER_FIELD = 3
_BEFORE, _LENGTH = 60, 240
# Of a longer text only the start is looked at.
_LONGEST_TEXT = 20_000
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0980-\u0dff"
_WRITTEN_WORD = re.compile(rf"[{folding.UNSPACED}]|(?:[^\W_{folding.UNSPACED}]|[{_MARKS}])+")


class Highlighter:
    def __init__(self, query: str) -> None:
        terms = set(syntax.wanted(syntax.parse(query)))
        self._by_field = {
            field: _Sought(term for term in terms if term.field in ("", field))
            for field in syntax.WORD_FIELDS
        }

    def fragments(self, field: str, texts: Iterable[str]) -> list[str]:
        """HTML: the text is escaped, and the only element is `mark`."""
        sought, found = self._by_field[field], []
        for text in dict.fromkeys(texts) if sought.by_first_word else ():
            if spans := sought.spans(text[:_LONGEST_TEXT]):
                found.append(_marked(text, spans))
                if len(found) == _MOST_PER_FIELD:
                    break
        return found


class _Sought:
    """Terms by their first word, so that a long query costs little more than a short one."""

    def __init__(self, terms: Iterable[syntax.Words]) -> None:
        self.by_first_word: dict[str, list[tuple[list[str], bool]]] = {}
        begun = []
        for term in terms:
            for words in folding.wordings(term.text):
                self.by_first_word.setdefault(words[0], []).append((words, term.is_prefix))
                if term.is_prefix and len(words) == 1:
                    begun.append(words[0])
        self._begun = tuple(begun)

    def spans(self, text: str) -> list[tuple[int, int]]:
        """In order, as far as one fragment reaches."""
        folded = " ".join(folding.spellings(text))
        if not any(word in folded for word in self.by_first_word):
            return []
        written = [word for word in _WRITTEN_WORD.finditer(text) if _spellings(word[0])]
        spans: list[tuple[int, int]] = []
        for n, word in enumerate(written):
            if spans and word.start() > spans[0][0] + _LENGTH:
                break
            if length := self._longest_match(written, n):
                spans.append((word.start(), written[n + length - 1].end()))
        return spans

    def _longest_match(self, written: list[re.Match[str]], start: int) -> int:
        longest = 0
        for first in _spellings(written[start][0]):
            longest = max(longest, first.startswith(self._begun))
            for words, is_prefix in self.by_first_word.get(first, ()):
                if longest < len(words) <= len(written) - start and all(
                    word in _spellings(written[start + n][0]) for n, word in enumerate(words[:-1])
                ):
                    last = _spellings(written[start + len(words) - 1][0])
                    if words[-1] in last or (is_prefix and last[0].startswith(words[-1])):
                        longest = len(words)
        return longest


def _spellings(word: str) -> tuple[str, ...]:
    return _remembered(word[: documents.LONGEST_WORD])


@lru_cache(maxsize=16_384)
def _remembered(word: str) -> tuple[str, ...]:
    return tuple(each for words in folding.wordings(word) for each in words)


def _marked(text: str, spans: list[tuple[int, int]]) -> str:
    first = spans[0][0]
    at = 0 if spans[0][1] <= _LENGTH else max(first - _BEFORE, 0)
    if at:
        at = text.find(" ", at, first) + 1 or at
    end = max(at + _LENGTH, spans[0][1])
    pieces = ["…"] if at else []
    for start, stop in spans:
        if at <= start and stop <= end:
            pieces += [escape(text[at:start]), f"<mark>{escape(text[start:stop])}</mark>"]
            at = stop
    return "".join([*pieces, escape(text[at:end]), "…" if end < len(text) else ""])
