"""Compare the terms of a thesaurus. Accents count: a French "côte" is no "cote"."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

_WORD = re.compile(r"[^\s\-\u2010-\u2015.,;:/()\[\]'\u2019\"?!]+")
_QUALIFIER = re.compile(r"\s+\([^()]*\)$")
# Endings of singular and plural.
_PLURALS = {
    "en": ":s s:ses x:xes ch:ches sh:shes y:ies",
    "fr": ":s au:aux al:aux",
    "es": ":s l:les r:res d:des ón:ones",
    "pt": ":s ão:ões",
    "ca": ":s a:es",
    "de": "e:en ung:ungen ft:ften eit:eiten ion:ionen ur:uren ik:iken o:os",
    "nl": "ing:ingen ij:ijen t:ten k:ken d:den e:es el:els er:ers",
    "it": "o:i ione:ioni ura:ure",
    "sv": "a:or ing:ingar i:ier",
    "da": "ing:inger i:ier",
    "no": "ing:inger i:ier",
}
_ENDINGS: dict[tuple[str, str], set[str]] = {}
for _language, _pairs in _PLURALS.items():
    for _singular, _plural in (pair.split(":") for pair in _pairs.split()):
        _ENDINGS.setdefault((_singular, _plural), set()).add(_language)
        _ENDINGS.setdefault((_plural, _singular), set()).add(_language)
_SHORTEST = 3
# English words whose "plural" is another thing.
_NO_PLURALS = frozenset(
    {"news", "arms", "glasses", "goods", "customs", "spectacles", "manners", "remains", "means"}
    | {"physics", "woods", "irons", "quarters", "spirits", "securities", "humanities", "canvass"}
)


def fold(term: str) -> str:
    return " ".join(_WORD.findall(unicodedata.normalize("NFKC", term).casefold()))


def unqualified(label: str) -> str:
    """Thesauri tell homonyms apart in brackets: "cranes (birds)"."""
    return _QUALIFIER.sub("", label)


def inflections(key: str) -> dict[str, frozenset[str]]:
    """What may be the other number of a folded term, each with the languages in which it is."""
    forms: dict[str, frozenset[str]] = {}
    for (ending, other), languages in _ENDINGS.items():
        if key.endswith(ending):
            form = key.removesuffix(ending) + other
            singular, plural = sorted((key, form), key=len)
            is_regular = plural not in _NO_PLURALS and plural != f"{singular.rstrip('s')}ss"
            if is_regular and len(singular) >= _SHORTEST:
                forms[form] = forms.get(form, frozenset()) | languages
    return forms


@lru_cache(maxsize=1000)
def primary_language(tag: str) -> str:
    """ "de" for "de-AT" and "ger". Empty for what names no one language."""
    code = tag.rstrip("/").rpartition("/")[2].partition("-")[0].lower()
    if len(code) == 3:
        import langcodes

        with suppress(ValueError):
            code = langcodes.standardize_tag(code).partition("-")[0]
    if code in ("und", "mul", "zxx") or len(code) not in (2, 3):
        return ""
    return "no" if code in ("nb", "nn") else code
