"""Spell text so that case, accents and script make no difference.

Alphabets become plain Latin letters. Scripts that are written without spaces keep their
characters, each as a word of its own, so that any run of them can be found as a phrase.
"""

import re
import unicodedata

from anyascii import anyascii

UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3041-\u30ff\u3400-\u9fff"
    "\uac00-\ud7a3\uf900-\ufaff\U00020000-\U000323af"
)
_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_WORD = re.compile(r"[^\W_]+")
_NOT_PLAIN = re.compile("[^a-z0-9]")
_GREEK_PAIR = re.compile("([αεο])[υύ]")
_KATAKANA, _TO_HIRAGANA = range(0x30A1, 0x30F7), -0x60


def _table(pairs: str) -> dict[str, str]:
    return {pair[0]: pair[1:] for pair in pairs.split()}


# Cyrillic as its Latin neighbours write it, less their accents; Greek as it is spoken now.
_FIRST = _table("жz чc шs цc хh щsc йj юju яja ёe єje їji ћc ђd џdz јj ѓg ќk ѕdz ηi βv φf χch")
# Where custom has another way: English for Cyrillic, classical for Greek, German for umlauts.
_SECOND = _table("äae öoe üue åaa øoe жzh чch шsh цts хkh щshch йy юyu яya єye їyi ηe βb φph")
_HAS_SECOND = re.compile(f"[{''.join(_SECOND)}ή]|[αε][υύ]")


class _Letters(dict[int, str]):
    """A table for `str.translate` that learns each character when it first meets it."""

    def __init__(self, special: dict[str, str]) -> None:
        super().__init__({code: chr(code) for code in range(128)})
        self._special = special

    def __missing__(self, code: int) -> str:
        plain = self._plain(chr(code))
        if code < 0x10000:  # which bounds the table
            self[code] = plain
        return plain

    def _plain(self, letter: str) -> str:
        if letter in self._special:
            return self._special[letter]
        kind = unicodedata.category(letter)
        is_unspaced = _IS_UNSPACED.match(letter)
        if kind[0] == "M":  # in the scripts of India, marks are the vowels
            return _NOT_PLAIN.sub("", anyascii(letter)) if "\u0900" <= letter < "\u0e00" else ""
        if kind == "Cf" and letter != "\u200b":
            return ""
        if kind[0] not in "LN" or letter == "\u02bc":
            return " "
        if is_unspaced:
            return f" {chr(ord(letter) + _TO_HIRAGANA) if ord(letter) in _KATAKANA else letter} "
        bare = unicodedata.normalize("NFD", letter)[0]
        return self._special.get(bare) or _NOT_PLAIN.sub("", anyascii(bare).lower())


_FIRST_LETTERS = _Letters(_FIRST)
# "ǖ" and its like are not umlauts, and do no harm as such.
_SECOND_LETTERS = _Letters(_FIRST | _SECOND)


def spellings(text: str) -> list[str]:
    """The folded text, and then its other customary spelling if it has one: muller, mueller."""
    if text.isascii():
        return [of_ascii(text)]
    text = unicodedata.normalize("NFKC", text.replace("™", " ")).lower()
    found = [_spelt(text, _FIRST_LETTERS, "v")]
    if _HAS_SECOND.search(text):
        found.append(_spelt(text, _SECOND_LETTERS, "u"))
    return found


def of_ascii(text: str) -> str:
    return text.lower().replace("dj", "d")


def _spelt(text: str, letters: _Letters, upsilon: str) -> str:
    text = _GREEK_PAIR.sub(lambda pair: pair[1] + ("u" if pair[1] == "ο" else upsilon), text)
    # Đ is typed as Dj or as D, so all three are one.
    return text.translate(letters).replace("dj", "d")


def words(text: str) -> list[str]:
    return _WORD.findall(spellings(text)[0])


def wordings(text: str) -> list[list[str]]:
    """The words of each spelling. None if the text has no word."""
    return [found for spelling in spellings(text) if (found := _WORD.findall(spelling))]
