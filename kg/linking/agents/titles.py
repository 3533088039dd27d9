"""Take ranks, honorifics and marks of generation off a part of a name."""

import re

from muniment.kg.linking.agents.lives import NUMERALS
from muniment.kg.linking.agents.words import fold, holds, leading, listed, only

_NUMERAL = re.compile(r"(?<=[\w.] )(?:[IVX]{2,}\b\.?|[IVX](?=$| |,))")
OF = ("of", "de", "d", "di", "du", "von", "van", "zu", "af", "del", "da")
_ALSO_SURNAMES = ("de jonge", "de oude", "le jeune", "senior", "junior", "elder")
_GENERATIONS = {"elder": "1", "younger": "2", "wife": "wife"}


def trim(text: str) -> str:
    text = " ".join(text.replace("?", " ").split()).strip(" ,;:/-")
    return text[:-1] if re.search(r"(?:[^\W\d]{4}|[\d)\] ])\.$", text) else text


def take_generation(part: str, alone: bool) -> tuple[str, str, str]:
    """The rest, the generation, and how it was written. `alone`: it may be the whole part."""
    if part.isupper() and part.lower() in NUMERALS and (alone or len(part) > 2 or part == "II"):
        return "", str(NUMERALS[part.lower()]), part
    if (found := _NUMERAL.search(part)) and (number := NUMERALS.get(found[0].lower().strip("."))):
        return trim(part[: found.start()] + part[found.end() :]), str(number), found[0].strip(".")
    if found := re.search(r"(?:^| )(d\. ?J\.)$", part):  # der Jüngere, and not initials
        return part[: found.start()], "2", found[1]
    words, pieces = fold(part), part.split()
    for name, generation in _GENERATIONS.items():
        if not holds(words, name):
            continue
        if name == "wife" and (rest := without_leading(part, name)) != part:
            return rest, generation, pieces[0]
        for start in range(0 if alone or part.endswith(".") or part.islower() else 1, len(pieces)):
            ending = " ".join(pieces[start:])
            is_initials = ending.isupper() and ("." in ending[:-1] or not part.isupper())
            # "Jan de Jonge" and "Nassau Senior" end in surnames.
            is_surname = start == 1 and ending.lower() in _ALSO_SURNAMES
            if " ".join(fold(ending)) in listed(name) and not is_initials and not is_surname:
                return " ".join(pieces[:start]), generation, ending
    return part, "", ""


def take_rank(part: str, is_title: bool) -> tuple[str, str]:
    """The rest, and the territory of "Duke of Alba". `is_title`: a bare rank is no name here."""
    if not holds(fold(part), "ranks"):
        return part, ""
    pieces = part.split()
    for start, piece in enumerate(pieces):
        words = fold(" ".join(pieces[start:]))
        if not (size := leading(words, "ranks")) or len(fold(piece)) > 1:
            continue
        before = " ".join(word for word in pieces[:start] if not word[0].isdigit())
        after = pieces[start + size :]
        if after and words[size:] and words[size] in OF:
            return before, "" if only(words[size:], "particles") else " ".join(after)
        if is_title or piece.islower() or before != " ".join(pieces[:start]):
            return before or " ".join(after), ""
    return part, ""


def without_leading(part: str, name: str) -> str:
    pieces = part.split()
    while size := leading(tuple(" ".join(fold(piece)) for piece in pieces[:3]), name):
        pieces = pieces[size:]
    return " ".join(pieces)


def without_honorifics(part: str, is_surname: bool) -> str:
    if not holds(fold(part), "honorifics"):
        return part
    pieces = (part if is_surname else without_leading(part, "honorifics") or part).split()
    while len(pieces) > 1 and " ".join(fold(pieces[-1])) in listed("honorifics"):
        pieces.pop()
    return " ".join(pieces)
