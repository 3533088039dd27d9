"""One table of a mapping file, read so that every mistake names its file and key."""

import difflib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from muniment.ingest.folding import fold
from muniment.kg.errors import UsageError


@lru_cache(maxsize=8192)
def plain(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(name)) or name.strip()


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    by_plain = {plain(candidate): candidate for candidate in known}
    found = difflib.get_close_matches(plain(name), by_plain, n=1, cutoff=cutoff)
    return by_plain[found[0]] if found else ""


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Options:
    values: dict[str, Any]
    file: str
    # The keys that lead to this table, such as "creator.birth".
    key: str = ""
    # Gives the bytes of a file that the mapping names. They then count as part of the mapping.
    read: Callable[[str], bytes] = lambda name: b""
    lookups: dict[str, Any] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def place(self, key: str = "") -> str:
        path = self._path(key)
        return f"{self.file}: {path}" if path else self.file

    def mistake(self, key: str, problem: str) -> UsageError:
        return UsageError(f"{self.place(key)}: {problem}")

    def allow(self, known: Iterable[str]) -> None:
        names = list(known)
        for key in self.values:
            if key not in names:
                close = nearest(key, names)
                advice = f"Did you mean {close}?" if close else f"Use {', '.join(names)}."
                raise self.mistake("", f"unknown key {key}. {advice}")

    def require(self, *keys: str) -> None:
        """At least one of these."""
        if not any(key in self for key in keys):
            raise self.mistake("", f"{' or '.join(keys)} is missing. Add it.")

    def text(self, key: str) -> str:
        if isinstance(self.values.get(key), list):
            raise self.mistake(key, "give one text in quotation marks, not a list.")
        return "".join(self.texts(key))

    def texts(self, key: str) -> list[str]:
        """One text or a list of them. Numbers and dates count as text."""
        found = as_list(self.values.get(key, []))
        if any(isinstance(value, dict | list) for value in found):
            raise self.mistake(key, "give text in quotation marks.")
        return [str(value).lower() if isinstance(value, bool) else str(value) for value in found]

    def flag(self, key: str) -> bool:
        value = self.values.get(key, False)
        if not isinstance(value, bool):
            raise self.mistake(key, "give true or false, without quotation marks.")
        return value

    def choice(self, key: str, known: Iterable[str]) -> str:
        names, value = list(known), self.text(key)
        if value not in names:
            close = nearest(value, names)
            advice = f"Did you mean {close}?" if close else f"Use {', '.join(names)}."
            raise self.mistake(key, f"{value!r} is not known. {advice}")
        return value

    def pattern(self, key: str) -> re.Pattern[str]:
        try:
            return re.compile(self.text(key))
        except (re.error, OverflowError, RecursionError, ValueError) as error:
            raise self.mistake(key, f"this is no regular expression: {error}.") from error

    def tables(self, key: str, shorthand: str = "") -> list["Options"]:
        """One table or a list of them. Plain text stands for a table with the key `shorthand`."""
        found = as_list(self.values.get(key, []))
        tables = []
        for number, value in enumerate(found, 1):
            if shorthand and isinstance(value, str):
                value = {shorthand: value}
            if not isinstance(value, dict):
                what = "a name in quotation marks, or a table" if shorthand else "a table"
                raise self.mistake(key, f'give {what} such as {{ key = "value" }}.')
            path = self._path(key) + (f"[{number}]" if len(found) > 1 else "")
            tables.append(replace(self, values=value, key=path))
        return tables

    def table(self, key: str, shorthand: str = "") -> "Options":
        found = self.tables(key, shorthand)
        if len(found) > 1:
            raise self.mistake(key, "give this only once.")
        return found[0] if found else replace(self, values={}, key=self._path(key))

    def _path(self, key: str) -> str:
        return ".".join(filter(None, (self.key, key)))
