"""Decode MARC-8 and UNIMARC's character sets, which switch by escapes and put accents first.

The tables are pymarc's. Its decoder is not used: it drops what it cannot read without telling
its caller, and knows neither ISO 5426 nor the shifts.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from muniment.ingest.formats.catalogue_text import table

# A set goes by the last byte of the escape that selects it.
MARC_8 = ("B", "E", "", "")
UNIMARC_SETS = {"01": "B", "02": "N", "03": "P", "04": "Q", "05": "S", "08": "2"}

_EAST_ASIAN = "1"
_ESCAPE = re.compile(rb"\x1b(\$?[(,)*+./-]?)!?([0-~])")
_SLOTS = {")": 1, "-": 1, "*": 2, ".": 2, "+": 3, "/": 3}
# Each shift puts a slot into the lower half of the bytes (0) or the upper (1).
_SHIFTS = {"n": (0, 2), "o": (0, 3), "~": (1, 1), "}": (1, 2), "|": (1, 3)}
_REFERENCE = re.compile(r"&#x((?![dD][89a-fA-F])[0-9a-fA-F]{4}|[12][0-9a-fA-F]{4});")
_CONTROLS = {0x88: "\x88", 0x89: "\x89", 0x8D: "\u200d", 0x8E: "\u200c"}


def decode(data: bytes, sets: Sequence[str]) -> str:
    """One field. A byte without a meaning becomes U+FFFD."""
    slots, halves = list(sets), [0, 1]
    text: list[str] = []
    accents = ""
    place = 0
    while place < len(data):
        byte = data[place]
        if byte == 0x1B and (escape := _ESCAPE.match(data, place)):
            place, how, final = escape.end(), escape[1].decode(), escape[2].decode()
            if not how and final in _SHIFTS:
                halves[_SHIFTS[final][0]] = _SHIFTS[final][1]
            else:
                slots[_SLOTS.get(how[-1:], 0)] = "B" if final == "s" else final
            continue
        name, width, is_accent = slots[halves[byte >> 7]], 1, False
        if byte in (0x0E, 0x0F):
            halves[0], letter = 0x0F - byte, ""
        elif byte == 0x1F:  # the subfield's code is ASCII whatever set is in force
            width, letter = 2, _alone(accents) + data[place : place + 2].decode("latin-1")
            accents = ""
        elif byte <= 0x20 or byte in _CONTROLS:
            letter = _CONTROLS.get(byte, chr(byte))
        else:
            width = 3 if name == _EAST_ASIAN else 1
            code = int.from_bytes(data[place : place + width]) & 0x7F7F7F
            letter, is_accent = _characters(name).get(code, ("\ufffd", False))
        place += width
        if is_accent:
            accents += letter
        elif letter:
            text.append(letter + accents)
            accents = ""
    return _REFERENCE.sub(lambda match: chr(int(match[1], 16)), "".join(text) + _alone(accents))


def _alone(accents: str) -> str:
    """An accent that no letter follows is not put on the letter before it."""
    return accents and f" {accents}"


@cache
def _characters(name: str) -> dict[int, tuple[str, bool]]:
    if name == "P":
        return {
            int(first, 16) + offset - 0x80: (letter, bool(unicodedata.combining(letter)))
            for first, letters in table("catalogues")["iso5426"].items()
            for offset, letter in enumerate(letters)
        }
    from pymarc.marc8_mapping import CODESETS

    known = CODESETS.get(ord(name), {}) if name else {}
    return {
        code & 0x7F7F7F: (chr(point), bool(is_accent))
        for code, (point, is_accent) in known.items()
        if code & 0x7F7F7F > 0x20
    }
