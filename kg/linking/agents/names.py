"""Take a written name apart."""

import re
from typing import NamedTuple

from muniment.kg.linking.agents.lives import NUMERALS, Life, ends_in_century, take_life
from muniment.kg.linking.agents.words import Words, fold, holds, leading, listed, only

PERSON, GROUP = "person", "group"
# Somebody near a master, who is named only through that master.
FOLLOWER = "follower"
# Longer values are statements, not names.
LONGEST = 300

_BRACKETS = re.compile(r"\(([^()]*)\)?|\[([^\[\]]*)\]?|<([^<>]*)>")
_LEADING_ROLE = re.compile(r"([^:]{2,40}): +|(.{2,30}? by) +|(by) +", re.I)
_NUMERAL = re.compile(r"(?<=[\w.] )(?:[IVX]{2,}\b\.?|[IVX](?=$| |,))")
_OF = ("of", "de", "d", "di", "du", "von", "van", "zu", "af", "del", "da")
_ASIDES = ("roles", "attributed", "honorifics", "peoples")
_ALSO_SURNAMES = ("de jonge", "de oude", "le jeune", "senior", "junior", "elder")
_GENERATIONS = {"elder": "1", "younger": "2", "wife": "wife"}


class Name(NamedTuple):
    # In reading order, without dates and roles.
    label: str
    # Folded, without titles or generation.
    words: Words
    kind: str = PERSON
    life: Life = Life()
    # "1" for the Elder or I, "2" for the Younger or II, and so on.
    generation: str = ""
    # Known only if the name was inverted.
    surname: Words = ()
    # Fuller forms, from brackets or a title's territory.
    others: tuple[Words, ...] = ()
    # Attributed, or with a question mark.
    uncertain: bool = False

    def identity(self) -> str:
        fullest = max((self.words, *self.others), key=lambda words: len("".join(words)))
        # With life years the plain name is enough, and meets more of its variants.
        words = self.words if self.life.birth or self.life.death else fullest
        return " ".join(filter(None, (*words, self.generation, self.life.key())))


def read_name(text: str, language: str = "", *, group: bool = False) -> Name | None:
    """None if the text names nobody. `group` says that it is known to be an organisation."""
    text = " ".join(text.split())
    if text.startswith("[") and text.rstrip(".,").endswith("]") and text.count("[") == 1:
        text = text.rstrip(".,")[1:-1]
    if len(text) > LONGEST or "://" in text:
        return None
    rest, life = take_life(text)
    if (role := _LEADING_ROLE.match(rest)) and (role[2] or only(fold(role[0]), *_ASIDES)):
        rest = rest if holds(fold(role[0]), "not_the_master") else rest[role.end() :]
    words = fold(rest, language)
    asides = ["".join(found) for found in _BRACKETS.findall(rest)]
    parts = [part for part in map(_trim, _BRACKETS.sub(" ", rest).split(",")) if fold(part)]
    if not parts or _is_nobody(words, parts, bool(life) and ends_in_century(text), group):
        return None
    if not group and _is_follower(words, parts, asides):
        return Name(_trim(text), words, FOLLOWER, life)
    if group or (is_organisation(fold(parts[0])) and not _is_surname(parts)) or "&" in parts[0]:
        return organisation(rest if life else text, language)
    uncertain = "?" in rest or holds(words, "attributed")
    name = _person(parts, asides, language)
    return name and name._replace(life=life, uncertain=uncertain)


def organisation(text: str, language: str) -> Name | None:
    """What is in brackets stays, unless it is a role: it tells like-named bodies apart."""
    text = _BRACKETS.sub(lambda found: "" if only(fold(found[0]), "roles") else found[0], text)
    first, *others = text.split(",")
    label = _trim(",".join([first, *(part for part in others if not only(fold(part), "roles"))]))
    words = fold(label.replace("&", " and "), language)
    words = words[1:] if words[:1] == ("the",) else words
    return Name(label, words, GROUP) if words else None


def is_organisation(words: Words) -> bool:
    endings = tuple(listed("organisation_endings"))
    return holds(words, "organisations") or any(word.endswith(endings) for word in words)


def _is_surname(parts: list[str]) -> bool:
    """As in "Bank, Carl"."""
    return len(parts) > 1 and " " not in parts[0] and not is_organisation(fold(parts[1]))


def _trim(text: str) -> str:
    text = " ".join(text.replace("?", " ").split()).strip(" ,;:/-")
    return text[:-1] if re.search(r"(?:[^\W\d]{4}|[\d)\] ])\.$", text) else text


def _is_nobody(words: Words, parts: list[str], century: bool, group: bool) -> bool:
    main = fold(" ".join(parts))
    if not any(map(str.isalpha, "".join(main))) or " ".join(main) in listed("placeholders"):
        return True
    if group:
        return False
    if holds(words, "anonymous") or (len(main) == 1 and main[0] in listed("roles")):
        return True
    if holds(main, "peoples") and only(main, "peoples", "with_peoples"):
        return True
    return century and (" " not in parts[0] or holds(main, "peoples"))


def _is_follower(words: Words, parts: list[str], asides: list[str]) -> bool:
    if holds(words, "not_the_master"):
        return True
    apart = "not_the_master_apart"
    if any(" ".join(fold(piece)) in listed(apart) for piece in (*parts[1:], *asides)):
        return True
    return " " in parts[0] and bool(leading(words, apart)) and not is_organisation(words[1:])


def _person(parts: list[str], asides: list[str], language: str) -> Name | None:
    parts[0] = _without_leading(parts[0], "attributed")
    generation, territory, suffix = "", "", ""
    kept: list[str] = []
    for place, part in enumerate(parts):
        if place and only(fold(part), *_ASIDES) and (place > 1 or not _is_forename(part)):
            continue
        part, number, written = _take_generation(part, alone=place > 1 or " " in parts[0])
        generation, suffix = generation or number, suffix or written
        part, land = _take_rank(part, is_title=len(kept) > 1 or bool(generation))
        territory = territory or land
        if part := _without_honorifics(part, is_surname=not place and len(parts) > 1):
            kept.append(part)
    if not kept:
        return None
    label, surname = _in_reading_order(kept)
    words = fold(label, language)
    others = [fold(f"{label} {territory}", language)] if territory else []
    for aside in asides:
        rest, number, written = _take_generation(_trim(aside), alone=True)
        fuller = _fuller(words, fold(surname, language), fold(aside, language))
        if not rest:
            generation, suffix = generation or number, suffix or written
        elif len(words) == 1 and words[0] in fuller[1:]:  # says which of the Ciceros it is
            words = fuller
        elif fuller:
            others.append(fuller)
    if territory:
        label = f"{label} {suffix}".strip() + f" {territory}"
    elif suffix:
        label = f"{suffix} {label}" if generation == "wife" else f"{label} {suffix}"
    if not words:
        return None
    return Name(label, words, PERSON, Life(), generation, fold(surname, language), tuple(others))


def _is_forename(part: str) -> bool:
    """Whether a word of the lists may be a name here, as in "Polanski, Roman" or "Smith, Ed"."""
    words = fold(part)
    if only(words, "honorifics"):
        return len(words[-1]) < 3 and words != ("st",) and words != ("dr",)
    return part[0].isupper() and (len(part) < 4 or words in (("roman",), ("german",), ("franco",)))


def _in_reading_order(parts: list[str]) -> tuple[str, str]:
    """The name, and its surname if the order shows it."""
    if len(parts) == 1:
        return parts[0], ""
    surname, given = parts[:2]
    words = fold(given)
    if given[0].islower() and words[0] in _OF and not only(words, "particles"):
        return f"{surname} {given}", ""  # William, of Ockham
    particles = [part for part in parts[2:] if only(fold(part), "particles")]
    # Libraries repeat a peer's surname: "Byron, George Gordon Byron, Baron".
    given = " ".join([given.removesuffix(f" {surname}"), *particles])
    return given + ("" if given.endswith(("d'", "l'", "al-")) else " ") + surname, surname


def _take_generation(part: str, alone: bool) -> tuple[str, str, str]:
    """The rest, the generation, and how it was written. `alone`: it may be the whole part."""
    if part.isupper() and part.lower() in NUMERALS and (alone or len(part) > 1):
        return "", str(NUMERALS[part.lower()]), part
    if (found := _NUMERAL.search(part)) and (number := NUMERALS.get(found[0].lower().strip("."))):
        return _trim(part[: found.start()] + part[found.end() :]), str(number), found[0].strip(".")
    words, pieces = fold(part), part.split()
    for name, generation in _GENERATIONS.items():
        if not holds(words, name):
            continue
        if name == "wife" and (rest := _without_leading(part, name)) != part:
            return rest, generation, pieces[0]
        for start in range(0 if alone or part.endswith(".") or part.islower() else 1, len(pieces)):
            ending = " ".join(pieces[start:])
            is_initials = ending.isupper() and "." in ending
            # "Jan de Jonge" and "Nassau Senior" end in surnames.
            is_surname = start == 1 and ending.lower() in _ALSO_SURNAMES
            if " ".join(fold(ending)) in listed(name) and not is_initials and not is_surname:
                return " ".join(pieces[:start]), generation, ending
    return part, "", ""


def _take_rank(part: str, is_title: bool) -> tuple[str, str]:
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
        if after and words[size:] and words[size] in _OF:
            return before, "" if only(words[size:], "particles") else " ".join(after)
        if is_title or piece.islower() or before != " ".join(pieces[:start]):
            return before or " ".join(after), ""
    return part, ""


def _without_leading(part: str, name: str) -> str:
    pieces = part.split()
    while size := leading(tuple(" ".join(fold(piece)) for piece in pieces[:3]), name):
        pieces = pieces[size:]
    return " ".join(pieces)


def _without_honorifics(part: str, is_surname: bool) -> str:
    if not holds(fold(part), "honorifics"):
        return part
    pieces = (part if is_surname else _without_leading(part, "honorifics") or part).split()
    while len(pieces) > 1 and " ".join(fold(pieces[-1])) in listed("honorifics"):
        pieces.pop()
    return " ".join(pieces)


def _fuller(words: Words, surname: Words, aside: Words) -> Words:
    """The name with a bracket's words: "Eliot, T. S. (Thomas Stearns)", "Augustine (of Hippo)"."""
    if not aside or not words or only(aside, *_ASIDES, "ranks"):
        return ()
    if aside[0] in _OF:
        return words + aside
    if len(words) == 1 and len(aside) > 1:
        return aside
    if surname and aside[0][0] == words[0][0]:
        return aside if aside[-len(surname) :] == surname else aside + surname
    return ()
