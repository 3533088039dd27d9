"""The word lists, and ways of spelling a name so that its variants meet."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

from anyascii import anyascii

from muniment.kg.linking.caching import remembered

Words = tuple[str, ...]

# In words.
_LONGEST_ENTRY = 3
_WORD = re.compile(r"[a-z0-9]+")
_SILENT = re.compile("[\u02b9-\u02bf\u0300-\u036f\ufe20-\ufe23]")
# Serbian has its own Latin alphabet, which differs from the usual transliteration of Cyrillic.
_SERBIAN = str.maketrans("јћжчшцх", "jczcsch") | str.maketrans(
    {"ђ": "dj", "đ": "dj", "љ": "lj", "њ": "nj", "џ": "dz"}
)
_ONLY_SERBIAN = re.compile("[ђјљњћџđ]")
_SOUNDS = [
    (re.compile(letters), sound)
    for letters, sound in (
        ("ph", "f"),
        ("t?sch|sh|zh", "s"),
        ("t?ch", "c"),
        ("(?<=[tkgdb])h", ""),
        ("ck|q", "k"),
        ("t[sz]|c(?=[eiy]|$)|z", "s"),
        ("c", "k"),
        ("x", "ks"),
        ("w", "v"),
        ("dj", "d"),
        ("[jy]", "i"),
        ("(?<=[aou])e(?=.)", ""),
        (r"(.)(?=\1)", ""),
    )
]
_SCRIPTS = {"LATIN": "Latn", "CYRILLIC": "Cyrl"}


def fold(text: str, language: str = "") -> Words:
    """The words of a text in plain lower-case Latin letters."""
    text = text.lower()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        if language[:2] in ("sr", "bs", "mk") or _ONLY_SERBIAN.search(text):
            text = text.translate(_SERBIAN)
        text = "".join(map(_plain, _SILENT.sub("", text)))
    return tuple(_WORD.findall(text))


@cache
def _plain(letter: str) -> str:
    # Many Chinese characters share one reading, so they are kept apart by number.
    if "\u3400" <= letter <= "\u9fff":
        return f"u{ord(letter)}"
    plain = anyascii(letter).lower()
    return plain.replace("'", "") if letter.isalpha() else plain


@remembered
def sound(word: str) -> str:
    """Equal for spellings such as Ludwig and Ludvig, or Schoenfeld and Schonfeld."""
    if not word.isalpha():
        return word
    for letters, replacement in _SOUNDS:
        word = letters.sub(replacement, word)
    return word


@remembered
def outline(word: str) -> str:
    """The first consonants of a word's sound, which most of its variants share."""
    heard = sound(word)
    if not heard.isalpha():
        return heard
    first = "a" if heard[0] in "aeiou" else heard[0]
    return (first + re.sub("[aeiouh]", "", heard[1:]))[:3]


def script(text: str) -> str:
    """Latn, Cyrl, or else Unicode's word for the script of the first letter."""
    name = unicodedata.name(next(filter(str.isalpha, text), "a"), "").partition(" ")[0]
    return _SCRIPTS.get(name, name)


@cache
def table(name: str = "agents") -> dict[str, Any]:
    return tomllib.loads(files("muniment.vocab").joinpath(f"{name}.toml").read_text("utf-8"))


@cache
def listed(*names: str) -> frozenset[str]:
    """The folded entries of some lists of vocab/agents.toml."""
    lists = [table()[name] for name in names]
    if "roles" in names:
        lists += table("relators")["words"].values()
    return frozenset(" ".join(fold(entry)) for text in lists for entry in text.split(","))


def holds(words: Words, name: str) -> bool:
    """Whether an entry of a list is among the words."""
    if _openings(name).isdisjoint(words):
        return False
    return any(leading(words[at : at + _LONGEST_ENTRY], name) for at in range(len(words)))


def leading(words: Words, *names: str) -> int:
    """How many of the first words make an entry of the lists."""
    if not words or words[0] not in _openings(*names):
        return 0
    sizes = range(min(len(words), _LONGEST_ENTRY), 0, -1)
    return next((size for size in sizes if " ".join(words[:size]) in listed(*names)), 0)


def only(words: Words, *names: str) -> bool:
    """Whether the words are nothing but entries of the lists."""
    while size := leading(words, *names):
        words = words[size:]
    return not words


@cache
def _openings(*names: str) -> frozenset[str]:
    return frozenset(entry.partition(" ")[0] for entry in listed(*names))


@cache
def forenames() -> dict[str, int]:
    """Translations of one forename have the same number."""
    lines = table()["forenames"].splitlines()
    return {name: number for number, line in enumerate(lines) for name in line.split()}
