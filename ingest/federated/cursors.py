"""A cursor holds each source's place, and marks of what was shown. The server keeps nothing."""

import base64
import json
from typing import NamedTuple

from muniment.ingest.federated.merging import MARK_BYTES
from muniment.kg.errors import UsageError

# These keep a cursor within what proxies allow of a URL.
MOST_MARKS = 600
LONGEST_TOKEN = 1000


class Place(NamedTuple):
    # Only the sources that have more to give.
    tokens: dict[str, str]
    shown: list[bytes]


def encode(place: Place, search: str) -> str:
    head = json.dumps([search, place.tokens], separators=(",", ":")).encode()
    packed = head + b"\n" + b"".join(place.shown[-MOST_MARKS:])
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def decode(cursor: str, search: str) -> Place:
    """`search` is a fingerprint of what must stay the same from page to page."""
    try:
        head, _, marks = base64.urlsafe_b64decode(cursor + "===").partition(b"\n")
        named, tokens = json.loads(head)
        if named == search and all(map(is_token, tokens.values())):
            starts = range(0, len(marks), MARK_BYTES)
            return Place(tokens, [marks[start : start + MARK_BYTES] for start in starts])
    except (ValueError, TypeError, AttributeError, RecursionError):
        pass
    raise UsageError(
        "The cursor is not one that this search gave. Leave it out to start at the first page."
    )


def is_token(token: object) -> bool:
    return isinstance(token, str) and len(token) <= LONGEST_TOKEN and token.isprintable()
