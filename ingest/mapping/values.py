"""Get texts from fields, constants and templates, and reshape them."""

import re
from collections.abc import Callable
from typing import TypeAlias
from urllib.parse import quote

from muniment.ingest.mapping.filters import comparable
from muniment.ingest.mapping.lookups import lookup_table
from muniment.ingest.mapping.options import Options
from muniment.kg.model import Literal

ORIGINS = ("from", "value", "template")
STEPS = ("split", "skip", "pattern", "replace", "lookup", "otherwise", "first", "join", "default")

Step: TypeAlias = Callable[[str], list[str]]
Fields: TypeAlias = Callable[[str], list[Literal]]

_PLACEHOLDER = re.compile(r"(\{\{|\}\}|\{[^{}]+\})")


class Values:
    """`field` checks the name of a field, and gives the form that it is later asked for in."""

    def __init__(self, options: Options, field: Callable[[str], str], *, link: bool) -> None:
        if sum(key in options for key in ORIGINS) > 1:
            raise options.mistake("", "give only one of from, value and template.")
        if "otherwise" in options:
            options.require("lookup")
        self._paths = [field(path) for path in options.texts("from")]
        self._constants = [Literal(text) for text in options.texts("value")]
        self._templates = [_Template(t, options, field, link) for t in options.texts("template")]
        self._steps = [make(options) for key, make in _STEP_MAKERS.items() if key in options]
        if "replace" in options:
            options.require("pattern")
        self._first = options.flag("first")
        self._join = options.text("join") if "join" in options else None
        self._default = [Literal(text) for text in options.texts("default")]

    def __call__(self, fields: Fields) -> list[Literal]:
        found = self._constants + [value for path in self._paths for value in fields(path)]
        for template in self._templates:
            found = found or template.filled(fields)
        for step in self._steps:
            found = [
                Literal(text.strip(), value.language)
                for value in found
                for text in step(value.text)
                if text.strip()
            ]
        if self._first:
            found = found[:1]
        if self._join is not None and found:
            found = [Literal(self._join.join(value.text for value in found), found[0].language)]
        return found or self._default


class _Template:
    def __init__(self, text: str, options: Options, field: Callable[[str], str], link: bool):
        self._paths: list[str] = []
        self._format = ""
        # A field inside an address is escaped; one that begins it is the address.
        self._escapes = link or text.startswith(("http://", "https://"))
        for position, piece in enumerate(_PLACEHOLDER.split(text)):
            if position % 2 and piece not in ("{{", "}}"):
                self._paths.append(field(piece[1:-1].strip()))
                piece = "{}"
            elif not position % 2 and re.search("[{}]", piece):
                problem = "a brace has no partner. Write {field}, or {{ for the brace itself."
                raise options.mistake("template", problem)
            self._format += piece

    def filled(self, fields: Fields) -> list[Literal]:
        """Nothing if a field is empty. Fields with as many values each are taken in step."""
        columns = [[value.text for value in fields(path)] for path in self._paths]
        if not all(columns):
            return []
        if self._escapes:
            kept = self._format.startswith("{}")
            columns[kept:] = [[_escaped(text) for text in texts] for texts in columns[kept:]]
        count = max(map(len, columns), default=1)
        columns = [
            texts if len(texts) == count else [", ".join(texts)] * count for texts in columns
        ]
        return [Literal(self._format.format(*(c[row] for c in columns))) for row in range(count)]


def _escaped(text: str) -> str:
    return quote(text, safe="/:,", errors="replace")


def split_step(options: Options, key: str = "split") -> Step:
    separators = sorted(options.texts(key), key=len, reverse=True)
    if not separators or not all(separators):
        raise options.mistake(key, 'give what stands between the values, such as ";".')
    return re.compile("|".join(map(re.escape, separators))).split


def pattern_step(options: Options, replacement_key: str = "replace") -> Step:
    pattern, replacement = options.pattern("pattern"), options.text(replacement_key)
    if replacement_key not in options:
        return lambda text: [
            next(filter(None, found.groups()), "") if pattern.groups else found[0]
            for found in pattern.finditer(text)
        ]
    try:
        pattern.sub(replacement, "")
    except (re.error, IndexError) as error:
        problem = f"{error}. Write \\1 for what the pattern's first brackets found."
        raise options.mistake(replacement_key, problem) from error
    return lambda text: [pattern.sub(replacement, text)]


def lookup_step(options: Options) -> Step:
    table = lookup_table(options)
    otherwise = options.texts("otherwise") if "otherwise" in options else None
    return lambda text: table.get(comparable(text), [text] if otherwise is None else otherwise)


def _skip_step(options: Options) -> Step:
    skipped = {comparable(text) for text in options.texts("skip")}
    return lambda text: [] if comparable(text) in skipped else [text]


_STEP_MAKERS: dict[str, Callable[[Options], Step]] = {
    "split": split_step,
    "skip": _skip_step,
    "pattern": pattern_step,
    "lookup": lookup_step,
}
