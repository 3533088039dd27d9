"""Check what users type before it is stored."""

import re

from muniment.kg.errors import UsageError

MAX_TITLE = 200
MAX_TEXT = 10_000

_UNFIT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def check(field: str, text: str, most: int = MAX_TEXT) -> None:
    if len(text) > most:
        raise UsageError(f"{field} has {len(text):,} characters. Shorten it to {most:,}.")
    if found := _UNFIT.search(text):
        raise UsageError(
            f"{field} has U+{ord(found[0]):04X} at character {found.start() + 1}, "
            "which is not text. Take it out."
        )
