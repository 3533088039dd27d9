"""Show where a query's words stand in a text."""

import re
from collections.abc import Iterable
from html import escape

from muniment.kg.search import folding, syntax

_MOST_PER_FIELD = 3
_BEFORE, _LENGTH = 60, 240
# Of a longer text only the start is looked at.
_LONGEST_TEXT = 20_000
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0980-\u0dff"
_WRITTEN_WORD = re.compile(rf"[{folding.UNSPACED}]|(?:[^\W_{folding.UNSPACED}]|[{_MARKS}])+")


class Highlighter:
    def __init__(self, query: str) -> None:
        self._sought = [
            (term.field, words, term.is_prefix)
            for term in syntax.wanted(syntax.parse(query))
            for words in folding.wordings(term.text)
        ]

    def fragments(self, field: str, texts: Iterable[str]) -> list[str]:
        """HTML: the text is escaped, and the only element is `mark`."""
        sought = [(words, begun) for within, words, begun in self._sought if within in ("", field)]
        found = []
        for text in dict.fromkeys(texts) if sought else ():
            if spans := _spans(text[:_LONGEST_TEXT], sought):
                found.append(_marked(text, spans))
                if len(found) == _MOST_PER_FIELD:
                    break
        return found


def _spans(text: str, sought: list[tuple[list[str], bool]]) -> list[tuple[int, int]]:
    folded = " ".join(folding.spellings(text))
    sought = [(words, is_prefix) for words, is_prefix in sought if words[0] in folded]
    if not sought:
        return []
    written = [
        (word.span(), spelt)
        for word in _WRITTEN_WORD.finditer(text)
        if (spelt := {each for words in folding.wordings(word[0]) for each in words})
    ]
    spans = []
    for words, is_prefix in sought:
        for start in range(len(written) - len(words) + 1):
            if all(word in written[start + n][1] for n, word in enumerate(words[:-1])):
                (_, end), last = written[start + len(words) - 1]
                if words[-1] in last or (is_prefix and any(w.startswith(words[-1]) for w in last)):
                    spans.append((written[start][0][0], end))
    return sorted(spans)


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
