"""Check a request's arguments, and name the protocol's errors."""

import re
import time
from collections import Counter
from datetime import UTC, datetime
from functools import lru_cache

NAME = r"[A-Za-z0-9\-_.!~*'()]+"
TOKEN = "resumptionToken"
END_OF_TIME = 2**62

_LIST = (("metadataPrefix",), ("from", "until", "set", TOKEN))
# Required and optional arguments.
_VERBS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "Identify": ((), ()),
    "ListMetadataFormats": ((), ("identifier",)),
    "ListSets": ((), (TOKEN,)),
    "GetRecord": (("identifier", "metadataPrefix"), ()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
_SYNTAX = {"metadataPrefix": re.compile(NAME), "set": re.compile(f"{NAME}(:{NAME})*")}
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)
_DAY = 86400


class OaiError(Exception):
    """Told in the protocol's own way, with status 200."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def checked(pairs: list[tuple[str, str]]) -> dict[str, str]:
    """The arguments, with the verb. Raises badVerb or badArgument."""
    given, counts = dict(pairs), Counter(name for name, _ in pairs)
    if counts["verb"] != 1 or given["verb"] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb: {', '.join(_VERBS)}.")
    verb = given["verb"]
    required, optional = _VERBS[verb]
    for name, value in pairs:
        if name not in ("verb", *required, *optional):
            known = ", ".join((*required, *optional)) or "no arguments"
            raise _bad(f"{shortened(name)} is not an argument of {verb}, which takes {known}.")
        if counts[name] > 1 or not value:
            raise _bad(f"Give {name} once, and with a value.")
        if name in _SYNTAX and not _SYNTAX[name].fullmatch(value):
            raise _bad(f"{name} is {shortened(value)}. Use letters, digits and -_.!~*'() only.")
    if TOKEN in given:
        if len(given) > 2:
            raise _bad(f"{TOKEN} goes with the verb and nothing else.")
    elif missing := [name for name in required if name not in given]:
        raise _bad(f"{verb} needs {' and '.join(missing)}.")
    period(given)
    return given


def period(given: dict[str, str]) -> tuple[int, int]:
    """The first and the last second that are asked for."""
    start, end = given.get("from", ""), given.get("until", "")
    first = _seconds("from", start) if start else -END_OF_TIME
    last = _seconds("until", end) + (0 if "T" in end else _DAY - 1) if end else END_OF_TIME
    if start and end and len(start) != len(end):
        raise _bad("Give from and until both as days, or both to the second.")
    if first > last:
        raise _bad("from is later than until. Swap them.")
    return first, last


@lru_cache(maxsize=1024)
def datestamp(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def moment(text: str) -> datetime | None:
    """None unless the text is a date in one of the protocol's two forms."""
    try:
        return datetime.fromisoformat(text).replace(tzinfo=UTC) if _DATE.fullmatch(text) else None
    except ValueError:
        return None


def shortened(value: str) -> str:
    return f"“{value[:100]}”"


def _seconds(name: str, text: str) -> int:
    if not (found := moment(text)):
        raise _bad(f"{name} is {shortened(text)}. Write 2024-05-31 or 2024-05-31T12:00:00Z.")
    return int(found.timestamp())


def _bad(message: str) -> OaiError:
    return OaiError("badArgument", message)
