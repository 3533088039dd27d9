"""The words of vocab/dates.toml, each with the letter by which the grammar knows its kind."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from anyascii import anyascii

_PLAIN = {
    "circa": "~",
    "uncertain": "?",
    "before": "<",
    "after": ">",
    "or_earlier": "{",
    "or_later": "}",
    "to": "=",
    "and": "&",
    "bc": "B",
    "ad": "A",
    "century": "C",
    "millennium": "K",
    "round_suffix": "D",
    "round_prefix": "d",
    "filler": "",
    "numbering": "#",
    "unit": "u",
    "other_event": "e",
    "correction": "i",
}
_NUMBERED = {"division": "H", "ordinal": "O", "named_century": "N", "month": "M", "season": "S"}
PARTS = ("early", "middle", "late", "first_half", "second_half")


class Vocabulary(NamedTuple):
    meanings: dict[tuple[str, ...], tuple[str, int]]
    # By first word, how many pieces its longest phrase has.
    longest: dict[str, int]
    ordinal_suffixes: frozenset[str]


@cache
def vocabulary() -> Vocabulary:
    table = tomllib.loads(files("muniment.vocab").joinpath("dates.toml").read_text("utf-8"))
    lists = [(table["words"][name], kind, 0) for name, kind in _PLAIN.items()]
    lists += [(table["part"][name], "P", number) for number, name in enumerate(PARTS)]
    for name, kind in _NUMBERED.items():
        lists += [(words, kind, int(number)) for number, words in table[name].items()]
    lists += [("c", "c", 0), ("s", "s", 0)]
    meanings = {phrase: (kind, value) for words, kind, value in lists for phrase in _split(words)}
    longest = {phrase[0]: len(phrase) for phrase in sorted(meanings, key=len)}
    suffixes = frozenset(phrase[0] for phrase in _split(table["words"]["ordinal_suffix"]))
    return Vocabulary(meanings, longest, suffixes)


def _split(words: str) -> list[tuple[str, ...]]:
    return [tuple(re.findall(r"[a-z]+|[-/]", anyascii(p).lower())) for p in words.split(",")]
