"""Refuse deep JSON before a parser spends its stack or memory on it."""

import re
from itertools import accumulate

from muniment.kg.errors import FormatError

MAX_NESTING = 64
_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


def refuse_deep_nesting(data: bytes) -> None:
    if data.count(b"[") + data.count(b"{") <= MAX_NESTING:
        return
    outside_strings = b"".join(_ESCAPE.sub(b"", data).split(b'"')[::2])
    depths = accumulate(map(_DEPTH.__getitem__, outside_strings.translate(None, _NOT_BRACKETS)))
    if any(map(MAX_NESTING.__lt__, depths)):
        raise FormatError(f"The JSON is nested more than {MAX_NESTING} deep. Flatten it.")
