"""Read paths in a row of a table or an entry of a JSON list, and remember what was read."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from muniment.ingest.formats.document import Document
from muniment.ingest.mapping.options import plain
from muniment.kg.errors import FormatError
from muniment.kg.model import Literal

_ANY_DEPTH, _ANY_KEY = "**", "*"
_INDEX = re.compile(r"\[(\d{1,9})\]")
# An object stands for the text under the first of these keys.
_LABEL_KEYS = ("@value", "value", "name", "label", "title", "text")


def row_of(document: Document) -> dict[str, Any]:
    try:
        # Numbers stay as written: 1.10 may be an inventory number.
        row = json.loads(document.text, parse_float=str, parse_int=str, parse_constant=_nothing)
    except ValueError as error:
        raise FormatError(f"This is not valid JSON: {error}. Correct that place.") from error
    if not isinstance(row, dict):
        raise FormatError("This is a JSON list. Say where its records are with --records.")
    return row


def _nothing(_: str) -> None:
    return None


class Row:
    def __init__(self, root: dict[str, Any]) -> None:
        self.root = root
        self._read: set[tuple[int, str]] = set()

    def select(self, scope: Any, path: str) -> list[Any]:
        """What a path leads to, with lists opened."""
        if path.startswith("/"):
            scope, path = self.root, path[1:]
        if path in (".", ""):
            return [scope]
        # A column's name may have dots in it.
        if isinstance(scope, dict) and (keys := _keys_for(tuple(scope), path)):
            return list(_opened([self._take(scope, key) for key in keys]))
        found = [scope]
        for step in _steps(path):
            if isinstance(step, int):
                found = [v[step] for v in found if isinstance(v, list) and step < len(v)]
            else:
                found = [child for value in _opened(found) for child in self._step(value, step)]
                if step == _ANY_DEPTH:  # each once, or every further ** would multiply them
                    found = list({id(child): child for child in found}.values())
        return list(_opened(found))

    def texts(self, scope: Any, path: str) -> list[Literal]:
        return [text for value in self.select(scope, path) for text in self._texts(value)]

    def unread(self) -> Iterator[str]:
        return self._unread(self.root, "")

    def names(self) -> set[str]:
        return {key for value in self._descendants(self.root) for key in value}

    def _step(self, value: Any, step: str) -> list[Any]:
        if not isinstance(value, dict):
            return []
        if step == _ANY_DEPTH:
            return list(self._descendants(value))
        keys = tuple(value) if step == _ANY_KEY else _keys_for(tuple(value), step)
        return [self._take(value, key) for key in keys]

    def _take(self, holder: dict[str, Any], key: str) -> Any:
        self._read.add((id(holder), key))
        return holder[key]

    def _descendants(self, holder: dict[str, Any]) -> Iterator[dict[str, Any]]:
        yield holder
        for key, value in holder.items():
            if isinstance(value, dict | list):
                for child in _opened([value]):
                    if isinstance(child, dict):
                        self._take(holder, key)
                        yield from self._descendants(child)

    def _texts(self, value: Any) -> list[Literal]:
        if isinstance(value, dict):
            labels = (self.texts(value, key) for key in _LABEL_KEYS)
            return next(filter(None, labels), [])
        text = str(value).lower() if isinstance(value, bool) else str(value).strip()
        return [Literal(text)] if text else []

    def _unread(self, holder: dict[str, Any], prefix: str) -> Iterator[str]:
        for key, value in holder.items():
            if (id(holder), key) not in self._read:
                if value is False or (value.strip() if isinstance(value, str) else value):
                    yield prefix + key
            elif isinstance(value, dict | list):
                for child in _opened([value]):
                    if isinstance(child, dict):
                        yield from self._unread(child, f"{prefix}{key}.")


def names_in(path: str) -> list[str]:
    steps = _steps(path.removeprefix("/"))
    return [step for step in steps if isinstance(step, str) and step not in (_ANY_DEPTH, _ANY_KEY)]


@lru_cache(maxsize=8192)
def _keys_for(keys: tuple[str, ...], name: str) -> tuple[str, ...]:
    if name in keys:
        return (name,)
    if _ANY_KEY in name:
        return ()
    return tuple(key for key in keys if plain(key) == plain(name))[:1]


@lru_cache(maxsize=1024)
def _steps(path: str) -> tuple[str | int, ...]:
    steps: list[str | int] = []
    for part in path.replace("[]", "").replace("[*]", "").split("."):
        pieces = _INDEX.split(part)
        steps += [int(piece) if n % 2 else piece for n, piece in enumerate(pieces) if piece]
    return tuple(steps)


def _opened(values: list[Any]) -> Iterator[Any]:
    for value in values:
        if isinstance(value, list):
            yield from _opened(value)
        elif value is not None:
            yield value
