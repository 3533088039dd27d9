"""Take a written name apart."""

import re
from typing import NamedTuple

from muniment.kg.linking.agents.lives import Life, ends_in_century, take_life
from muniment.kg.linking.agents.titles import (
    OF,
    take_generation,
    take_rank,
    trim,
    without_honorifics,
    without_leading,
)
from muniment.kg.linking.agents.words import Words, fold, holds, leading, listed, only

PERSON, GROUP = "person", "group"
# Somebody near a master, who is named only through that master.
FOLLOWER = "follower"
# Longer values are statements, not names.
LONGEST = 300

_BRACKETS = re.compile(r"\(([^()]*)\)?|\[([^\[\]]*)\]?|<([^<>]*)>")
_LEADING_ROLE = re.compile(r"([^:]{2,40}): +|(.{2,30}? by) +|(by) +", re.I)
_ROLE_SENTENCE = re.compile(r"(?<=[\w)]{2}|,\))\. [^.,()]{4,}\.?$")
_ASIDES = ("roles", "attributed", "honorifics", "peoples")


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
    rest = _ROLE_SENTENCE.sub(lambda end: "" if only(fold(end[0]), "roles") else end[0], rest)
    words = fold(rest, language)
    asides = ["".join(found) for found in _BRACKETS.findall(rest)]
    parts = [part for part in map(trim, _BRACKETS.sub(" ", rest).split(",")) if fold(part)]
    century = bool(life) and ends_in_century(text)
    # With a capital, the century is part of a heading such as "Lower Rhine 15th Century".
    if not parts or (century and " Century" in text) or _is_nobody(words, parts, century, group):
        return None
    if not group and _is_follower(words, parts, asides):
        return Name(trim(text), words, FOLLOWER, life)
    is_body = is_organisation(fold(parts[0])) and not _is_surname(parts)
    if group or is_body or re.search("&| and | und ", " ".join(parts[:2])):
        return organisation(rest, language)
    uncertain = "?" in rest or holds(words, "attributed")
    name = _person(parts, asides, language)
    return name and name._replace(life=life, uncertain=uncertain)


def organisation(text: str, language: str) -> Name | None:
    """What is in brackets stays, unless it is a role: it tells like-named bodies apart."""
    text = _BRACKETS.sub(lambda found: "" if only(fold(found[0]), "roles") else found[0], text)
    first, *others = text.split(",")
    label = trim(",".join([first, *(part for part in others if not only(fold(part), "roles"))]))
    words = fold(label.replace("&", " and "), language)
    words = words[1:] if words[:1] == ("the",) else words
    return Name(label, words, GROUP) if words else None


def is_organisation(words: Words) -> bool:
    endings = tuple(listed("organisation_endings"))
    return holds(words, "organisations") or any(word.endswith(endings) for word in words)


def _is_surname(parts: list[str]) -> bool:
    """As in "Bank, Carl"."""
    return len(parts) > 1 and " " not in parts[0] and not is_organisation(fold(parts[1]))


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
    is_surname = len(parts) > 1 and " " not in parts[0] and len(fold(parts[0])) == 1
    if holds(words[1:] if is_surname and words[0] != "pseudo" else words, "not_the_master"):
        return True
    apart = "not_the_master_apart"
    if any(" ".join(fold(piece)) in listed(apart) for piece in (*parts[1:], *asides)):
        return True
    return " " in parts[0] and bool(leading(words, apart)) and not is_organisation(words[1:])


def _person(parts: list[str], asides: list[str], language: str) -> Name | None:
    parts[0] = without_leading(parts[0], "attributed")
    generation, territory, suffix = "", "", ""
    kept: list[str] = []
    for place, part in enumerate(parts):
        if place and only(fold(part), *_ASIDES) and (place > 1 or not _is_forename(part)):
            continue
        part, number, written = take_generation(part, alone=place > 1 or " " in parts[0])
        generation, suffix = generation or number, suffix or written
        part, land = take_rank(part, is_title=len(kept) > 1 or bool(generation))
        territory = territory or land
        if part := without_honorifics(part, is_surname=not place and len(parts) > 1):
            kept.append(part)
    if not kept:
        return None
    label, surname = _in_reading_order(kept)
    halves = label.split()
    if len(halves) > 3 and halves[: len(halves) // 2] * 2 == halves:  # an export wrote it twice
        label = " ".join(halves[: len(halves) // 2])
    words = fold(label, language)
    others = [fold(f"{label} {territory}", language)] if territory else []
    for aside in asides:
        rest, number, written = take_generation(trim(aside), alone=True)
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
    if given[0].islower() and words[0] in OF and not only(words, "particles"):
        return f"{surname} {given}", ""  # William, of Ockham
    particles = [part for part in parts[2:] if only(fold(part), "particles")]
    # Libraries repeat a peer's surname: "Byron, George Gordon Byron, Baron".
    given = " ".join([given.removesuffix(f" {surname}"), *particles])
    return given + ("" if given.endswith(("d'", "l'", "al-")) else " ") + surname, surname


def _fuller(words: Words, surname: Words, aside: Words) -> Words:
    """The name with a bracket's words: "Eliot, T. S. (Thomas Stearns)", "Augustine (of Hippo)"."""
    if not aside or not words or only(aside, *_ASIDES, "ranks"):
        return ()
    if aside[0] in OF:
        return words + aside
    if len(words) == 1 and len(aside) > 1:
        return aside
    if surname and aside[0][0] == words[0][0]:
        return aside if aside[-len(surname) :] == surname else aside + surname
    return ()
