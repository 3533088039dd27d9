"""Rows of tables and entries of JSON lists, on their way to becoming items."""

import json
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple, TypeAlias

from muniment.ingest.events import Notice, Reading, Unreadable
from muniment.ingest.folding import fold


class Row(NamedTuple):
    position: int
    fields: dict[str, Any]


Rows: TypeAlias = Iterable[Row | Unreadable | Notice]


def as_json(fields: dict[str, Any]) -> bytes:
    # ijson gives a number with a fraction as a Decimal.
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":"), default=float)
    return text.encode("utf-8", "backslashreplace")


def loosely(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(name)) or name.strip()


def named(wanted: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is meant."""
    names = list(names)
    if wanted in names:
        return wanted
    return next((name for name in names if loosely(name) == loosely(wanted)), None)


def choices(wanted: str, names: Iterable[str]) -> str:
    """A sentence that helps someone who asked for a name that is not there."""
    known = {loosely(name): name for name in names if name}
    if nearest := get_close_matches(loosely(wanted), known, 1):
        return f"The nearest is “{known[nearest[0]]}”."
    shown = ", ".join(f"“{name[:40]}”" for name in list(known.values())[:20])
    return f"It has {shown or 'none'}{' and others' if len(known) > 20 else ''}."


def own_fields(reading: Reading) -> list[str]:
    """The columns that the main table must have: not those that a join brings."""
    joined = {loosely(join.name) for join in reading.joins}
    own = [name for name in reading.fields if first_step(name) not in joined]
    return list(dict.fromkeys([*own, *(join.key for join in reading.joins)]))


def first_step(path: str) -> str:
    return loosely(re.split(r"[./\[]", path.lstrip("$./"))[0])
