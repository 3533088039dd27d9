"""The keys under which places are filed and sought."""

import re
import unicodedata
from collections.abc import Iterator

from anyascii import anyascii

from muniment.kg.linking.model import Authority

KEYS_VERSION = 1
# A key begins with a sign for the kind of name that it was made from.
LABEL, ALIAS, SHORT, RESPELT, CODE = "=", "+", "<", "~", "#"

_WORD = re.compile(r"[^\W_]+")
# Latin, Greek and Cyrillic spell vowels out, so they can meet in ASCII. Others would collide.
_OTHER_SCRIPT = re.compile("[\u0530-\u1dff\u2c80-\ud7ff\uf900-\ufdff]")
_ABBREVIATED = {"saint": "st", "sankt": "st", "sint": "st", "sainte": "ste", "mount": "mt"}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# "Frankfurt am Main", "Frankfurt a. M." and "Frankfurt (Oder)" are all a Frankfurt.
ADDITION = re.compile(
    r"\s*[(/]|\s(?:an der|in der|ob der|vor der|an den|am|an|im|in|ob|auf|bei|aan de[n]?|aan|op"
    r"|nad|pod|sul|sull'|al)\s|[\s-](?:upon|on|sur|sous|en|les|lès)[\s-]"
    r"|\s(?:[ai]\.\s?d\.|[aib][./])\s?"
)
# A spa's title comes and goes.
SPA = re.compile(r"(?:Bad|Ostseebad|Nordseebad|Seebad|Kurort|Markt|Hansestadt|Lutherstadt)\s")
_OLD_SPELLINGS = [
    (re.compile(old), new)
    for old, new in [
        (r"(?<=[aou])e", ""),
        (r"th|dt", "t"),
        (r"ph", "f"),
        (r"[ae][iy]", "ei"),
        (r"y", "i"),
        (r"tz|c(?=[ei])", "z"),
        (r"ck|c(?!h)", "k"),
        (r"w", "v"),
        (r"(?<=[aeiou])h(?![aeiou])", ""),
        (r"(?<=(.))\1", ""),
    ]
]


def fold(name: str) -> str:
    """Without case, accents, spaces and punctuation, and in Latin letters where that is safe."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
        name = name if _OTHER_SCRIPT.search(name) else anyascii(name)
    return "".join([_ABBREVIATED.get(word, word) for word in _WORD.findall(name.lower())])


def respelt(key: str) -> str:
    """Equal for spellings such as Cassel and Kassel, or Bayreuth and Baireuth."""
    for old, new in _OLD_SPELLINGS:
        key = old.sub(new, key)
    return key


def keys(authority: Authority) -> set[str]:
    found = {ALIAS + fold(name) for name in _aliases(authority)}
    for label in authority.labels.values():
        key, short = fold(label), fold(_shortened(label))
        written_out = key if label.isascii() else fold(label.lower().translate(_UMLAUTS))
        found -= {ALIAS + key, ALIAS + short}
        found |= {LABEL + key, LABEL + written_out, RESPELT + respelt(key)}
        if short != key:
            found |= {SHORT + short, RESPELT + respelt(short)}
    if code := area_code(authority):
        found.add(CODE + code)
    return {key for key in found if len(key) > 1}


def area_code(authority: Authority) -> str:
    """As "DE" for a country and "DE.02" for one of its divisions. Otherwise empty."""
    feature = authority.facts.get("feature", "")
    if feature == "A.ADM1":
        return location_code(authority)
    is_country = feature.startswith("A.PCL") and feature != "A.PCLH"
    return str(authority.facts.get("country", "")) if is_country else ""


def location_code(authority: Authority) -> str:
    return f"{authority.facts.get('country', '')}.{authority.facts.get('admin1', '')}"


def _shortened(label: str) -> str:
    title = SPA.match(label)
    return ADDITION.split(label[title.end() :] if title else label, maxsplit=1)[0]


def _aliases(authority: Authority) -> Iterator[str]:
    """GeoNames mixes airport codes, and lower-case machine transliterations, with the names."""
    for language, names in authority.aliases.items():
        for name in names:
            if language or not (name.isascii() and (name.islower() or name.isupper())):
                yield name
