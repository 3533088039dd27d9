"""The conventions of library catalogues: ISBD punctuation, life dates, scripts, authority ids."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from muniment.ingest.formats.building import relator
from muniment.ingest.repairs.languages import tag_for
from muniment.kg.model import Literal

_ABBREVIATED = re.compile(
    r"(?:(?<![\w'\u2019])[^\W\d]|\.\.|\b(?:etc|inc|ltd|co|bros|corp|dept|jr|sr|st|dr|ed|eds|ill|ca"
    r"|cent|no|vol|vols|pp|col|rev|pub|univ|aufl|ausg|bd|éd|str|vyd|izd)|\d ?(?:in|min|ft))\.$",
    re.IGNORECASE,
)
_LINK = re.compile(r"https?://\S+/")
_AND = re.compile(r"\s+(?:and|und|et|&)\s+|\s*[,;/]\s*")
_YEAR = r"(\d{3,4})(?!\d)"
_LIFE = re.compile(rf"(?:{_YEAR}|[.?]*)\s*[-\u2013]\s*(?:{_YEAR}|[.?]*)")
_ONE_END = re.compile(rf"(?:(b\.|born|geb\.|\*)|d\.|died|gest\.|†)\s*{_YEAR}")
_PREFIXED = re.compile(r"\(([^()]+)\)\s*(.+)|(ISNI)\s*(.+)")


@cache
def table(name: str) -> dict[str, Any]:
    return tomllib.loads(files("muniment.vocab").joinpath(f"{name}.toml").read_text("utf-8"))


def trimmed(text: str) -> str:
    """Without the mark that led to the next part, or the full stop that ended the field."""
    if _LINK.fullmatch(text.strip()):
        return text.strip()
    text = text.strip().rstrip(" /:;,=+\u060c\u061b\u200e\u200f").lstrip(" ,:;=")
    if text.endswith(".") and not _ABBREVIATED.search(text[-12:]):
        text = text[:-1].rstrip()
    # One pair of brackets may span several subfields.
    for one, other in ("[]", "][", "()", ")("):
        if one in text and other not in text and one in (text[0], text[-1]):
            text = text.strip(one).strip()
    return text


def life_span(dates: str) -> tuple[str, str]:
    """The years of birth and death. Blanks for years of activity, guesses and centuries."""
    dates = dates.strip(" ,.;:()")
    if match := _LIFE.fullmatch(dates):
        return match[1] or "", match[2] or ""
    if match := _ONE_END.fullmatch(dates):
        return (match[2], "") if match[1] else ("", match[2])
    return "", ""


def roles_of(codes: Iterable[str], words: Iterable[str]) -> list[str]:
    """Beside a code, a word that we do not know is taken for that code in the local language."""
    codes = list(codes)
    words = [one for word in words for one in _single_roles(word)]
    return [*codes, *(word for word in words if relator(word) or not codes)]


def _single_roles(written: str) -> list[str]:
    """Older records say "joint author" and "ed. and tr."."""
    parts = [part.removeprefix("joint ") for part in _AND.split(written)]
    return parts if all(map(relator, parts)) else [written]


def script_of(text: str) -> str:
    """The ISO 15924 code of the text's main script other than Latin, else "Latn"."""
    known = table("catalogues")["scripts"]
    names = (unicodedata.name(letter, "?").split()[0] for letter in text[:200] if letter.isalpha())
    found = Counter(known[name] for name in names if name in known)
    return str(found.most_common(1)[0][0]) if found else "Latn"


def in_scripts(texts: Iterable[str], language: str) -> list[Literal]:
    """Forms of one text. Where their scripts differ, each is tagged with its own."""
    scripts = {text: script_of(text) for text in texts if text}
    if len(set(scripts.values())) < 2:
        return [Literal(text) for text in scripts]
    base = (tag_for(language) or "und").partition("-")[0]
    base = "und" if base in ("mul", "zxx") else base
    usual = {"Hani": {"ja": "Jpan", "ko": "Kore"}.get(base, "Hani")}
    return [Literal(text, f"{base}-{usual.get(one, one)}") for text, one in scripts.items()]


def authority_iri(written: str, source: str = "") -> str:
    """The IRI for an authority's id, such as "(DE-588)4010700-0". Blank if we know none."""
    number = written.strip().rstrip(".")
    if match := _PREFIXED.fullmatch(number):
        source, number = match[1] or match[3], match[2] or match[4]
    if re.match(r"https?://[^\s/]", number):
        return number
    number = number.replace(" ", "")
    for pattern, template in table("catalogues")["authorities"].get(source.lower(), {}).items():
        if found := re.fullmatch(pattern, number):
            return found.expand(template)
    return ""


def is_a_name(holder: str) -> bool:
    """Holders are often given by a code or a shelf, which is no name to publish."""
    words = holder.split()
    return len(words) > 1 and sum(word.isalpha() and not word.isupper() for word in words) > 1
