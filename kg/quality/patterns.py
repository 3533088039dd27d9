"""Europeana's problem patterns: titles and descriptions that serve a reader badly."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from muniment.kg.model import Literal
from muniment.kg.quality.parts import Description

MEANINGS = {
    "P1": "Title is also another record's",
    "P2": "Title equals the description",
    "P3": "Title nearly equals the description",
    "P5": "Title is hard to recognise: many signs, or an identifier",
    "P6": "Title has two characters or fewer",
    "P7": "No description",
    "P9": "Description has 50 characters or fewer",
    "P12": "Title has over 70 characters",
}
_SIGN = re.compile(r"[^\w ]|_")
# The combining classes of marks that Unicode counts as letters: vowel signs and points, as
# against accents, tone marks and viramas.
_VOWEL_CLASSES = frozenset({0, *range(10, 37), 84, 91, 103, 118, 129, 130, 132})
# P3 compares each title with each description, in time that grows with the product of lengths.
_MOST_COMPARED, _LONGEST_COMPARED = 200, 10_000


def patterns(said: Description) -> dict[str, int]:
    """Occurrences of each pattern but P1, which takes other records to see."""
    titles = _texts(said, "dc:title")
    descriptions = [
        value
        for value in said.get("dc:description", ())
        if isinstance(value, Literal) and value.text.strip()
    ]
    identifiers = [text for text in _texts(said, "dc:identifier") if text.strip()]
    found: dict[str, int] = {}
    if descriptions:
        texts = [value.text for value in descriptions]
        found["P2"] = len({t.lower() for t in titles} & {text.lower() for text in texts})
        found["P3"] = sum(
            _nearly_equal(title, text)
            for title in list(dict.fromkeys(titles))[:_MOST_COMPARED]
            for text in list(dict.fromkeys(texts))[:_MOST_COMPARED]
        )
        long_enough = {value.language for value in descriptions if len(value.text) > 50}
        found["P9"] = sum(value.language not in long_enough for value in descriptions)
    else:
        found["P7"] = 1
    for title in titles:
        if _has_many_signs(title) or any(map(title.__contains__, identifiers)):
            found["P5"] = found.get("P5", 0) + 1
        if not 2 < len(title) <= 70:
            name = "P6" if len(title) <= 2 else "P12"
            found[name] = found.get(name, 0) + 1
    return {name: found[name] for name in MEANINGS if found.get(name)}


def title_keys(said: Description) -> set[bytes]:
    """Short stand-ins for the titles, equal where P1 takes them for the same."""
    return {
        hashlib.blake2b(title.lower().encode(errors="replace"), digest_size=12).digest()
        for title in _texts(said, "dc:title")
        if title.strip()
    }


def repeated(keys: Iterable[bytes], uses: Counter[bytes]) -> int:
    """A record's occurrences of P1, given how many records have each title."""
    return sum(uses[key] > 1 for key in keys)


def _texts(said: Description, name: str) -> list[str]:
    return [value.text for value in said.get(name, ()) if isinstance(value, Literal)]


def _has_many_signs(title: str) -> bool:
    signs = _SIGN.findall(title)
    return len(signs) > 5 and len(signs) - sum(map(_is_vowel_sign, signs)) > 5


def _is_vowel_sign(sign: str) -> bool:
    return unicodedata.category(sign)[0] == "M" and unicodedata.combining(sign) in _VOWEL_CLASSES


def _nearly_equal(title: str, text: str) -> bool:
    shorter = min(len(title), len(text))
    if 10 * abs(len(title) - len(text)) > 50 + shorter:
        return False
    if not title.strip() or title.lower() == text.lower():
        return False
    from rapidfuzz.distance import LCSseq

    least = -(-9 * min(shorter, _LONGEST_COMPARED) // 10)
    title, text = title[:_LONGEST_COMPARED], text[:_LONGEST_COMPARED]
    return LCSseq.similarity(title, text, score_cutoff=least) >= least
