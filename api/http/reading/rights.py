"""Rights statements in plain words. The statement itself, which pages link to, is what counts."""

from typing import NamedTuple

from muniment.ingest.repairs import rights
from muniment.kg.search import reuse

REUSE = {"open": "Free to reuse", "restricted": "Reuse with limits", "permission": "Ask first"}

_FREE = "You may copy, change and share it, for any purpose, without asking."
_ASK = "Ask the institution before you reuse it."
_STATEMENTS = {
    "mark": ("Public domain", _FREE),
    "zero": ("CC0", _FREE),
    "InC": (
        "In copyright",
        "You need the rights holder's permission, unless the law allows your use.",
    ),
    "InC-EDU": (
        "In copyright, educational use permitted",
        "You may use it for education. For other uses, ask the rights holder.",
    ),
    "InC-NC": (
        "In copyright, non-commercial use permitted",
        "You may use it, but not commercially. For that, ask the rights holder.",
    ),
    "InC-OW-EU": ("In copyright, EU orphan work", f"Its rights holder was not found. {_ASK}"),
    "InC-RUU": ("In copyright, holder unknown", f"Its rights holder was not found. {_ASK}"),
    "NoC-NC": ("No copyright, non-commercial use only", "You may use it, but not commercially."),
    "NoC-CR": ("No copyright, contractual limits", f"A contract limits its use. {_ASK}"),
    "NoC-OKLR": ("No copyright, other legal limits", f"Other laws limit its use. {_ASK}"),
    "NoC-US": ("No copyright in the United States", "It may be in copyright in other countries."),
    "NKC": (
        "No known copyright",
        "The institution believes it is free of copyright, but is not sure.",
    ),
    "CNE": ("Copyright not evaluated", f"Nobody has checked its copyright. {_ASK}"),
    "UND": ("Copyright undetermined", f"Its copyright could not be established. {_ASK}"),
}
_CONDITIONS = {
    "by": "credit its maker",
    "nc": "do not use it commercially",
    "sa": "share your versions under the same licence",
    "nd": "do not share changed versions",
}


class Rights(NamedTuple):
    iri: str
    name: str
    meaning: str
    # One of REUSE.
    reuse: str
    is_known: bool = True


def explained(written: str) -> Rights:
    iri = rights.canonical(written)
    if not iri:
        name = "The provider's own terms" if written else "No rights statement"
        return Rights(written, name, _ASK, "permission", is_known=False)
    code, *version = iri.strip("/").split("/")[4:]
    if code in _STATEMENTS:
        return Rights(iri, *_STATEMENTS[code], reuse.category(iri))
    *others, last = (_CONDITIONS[part] for part in code.split("-"))
    terms = f"{', '.join(others)} and {last}" if others else last
    name = " ".join(["CC", code, *version]).upper()
    return Rights(iri, name, f"You may use and share it if you {terms}.", reuse.category(iri))
