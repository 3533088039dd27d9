"""Refuse deep or dense JSON before a parser spends its stack or memory on it."""

from collections.abc import Iterator
from itertools import accumulate, chain

from muniment.kg.errors import FormatError, TooLarge

MAX_NESTING = 64
# Two bytes can make a value that takes a hundred in memory.
MAX_VALUES = 1_000_000
_PIECE = 64 * 1024
_DEPTH = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


def refuse_deep_nesting(data: bytes) -> None:
    if data.count(b"[") + data.count(b"{") <= MAX_NESTING:
        return
    brackets = chain.from_iterable(_outside_strings(data, b"[]{}"))
    if any(map(MAX_NESTING.__lt__, accumulate(map(_DEPTH.__getitem__, brackets)))):
        raise FormatError(f"The JSON is nested more than {MAX_NESTING} deep. Flatten it.")


def values_in(data: bytes) -> int:
    """A comma or an opening bracket comes before each. An empty list or object counts twice."""
    return sum(map(len, _outside_strings(data, b",[{")))


def refuse_many_values(data: bytes) -> None:
    if len(data) > MAX_VALUES and values_in(data) > MAX_VALUES:
        raise TooLarge(f"The JSON has over {MAX_VALUES:,} values. Send it in parts.")


def _outside_strings(data: bytes, marks: bytes) -> Iterator[bytes]:
    """In pieces, since a list of all the strings would be many times the size of the text."""
    others = bytes(set(range(256)) - set(marks + b'"'))
    kept = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, others)
    quotes = 0
    for start in range(0, len(kept), _PIECE):
        parts = kept[start : start + _PIECE].split(b'"')
        yield b"".join(parts[quotes % 2 :: 2])
        quotes += len(parts) - 1
