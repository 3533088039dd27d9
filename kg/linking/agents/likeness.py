"""How alike two names are."""

from rapidfuzz.distance import Indel

from muniment.kg.linking.agents.names import PERSON, Name
from muniment.kg.linking.agents.words import Words, forenames, listed, outline, sound

# From the closest to the loosest.
SAME, RESPELT, FULLER, PART, SURNAME = DEGREES = (
    "name",
    "spelling",
    "fuller-name",
    "part-of-name",
    "surname",
)


def core(words: Words) -> Words:
    """Without particles, which come and go."""
    particles = listed("particles")
    kept = (w for n, w in enumerate(words) if w not in particles or _may_be_initial(words, n))
    return tuple(kept) or words


def _may_be_initial(words: Words, place: int) -> bool:
    """Unlike the d of "Jeanne d'Arc" and the y of "Ortega y Gasset"."""
    word, following = words[place], "".join(words[place + 1 : place + 2])
    if len(word) > 1:
        return False
    if place == 0 or len(following) < 2:
        return True
    return following[0] not in "aeiouh" if word in "dl" else word != "y" or place < 2


def forms(name: Name) -> tuple[Words, ...]:
    return (name.words, *name.others)


def family_words(name: Name) -> Words:
    """The words that may be the surname."""
    words = core(name.surname) or core(name.words)[-1:]
    return tuple(word for word in words if len(word) > 1)


def likeness(name: Name, other: Name) -> str | None:
    """One of DEGREES, or None."""
    if name.kind != PERSON or other.kind != PERSON:
        return SAME if name.words == other.words else None
    found = [_degree(a, b, family_words(name)) for a in forms(name) for b in forms(other)]
    return min(filter(None, found), key=DEGREES.index, default=None)


def _degree(written: Words, known: Words, family: Words) -> str | None:
    if "".join(written) == "".join(known):
        return SAME
    mine, theirs = core(written), core(known)
    initials = [[word for word in words if len(word) == 1] for words in (written, known)]
    if mine == theirs and len(mine) > 1 and initials[0] == initials[1]:
        return SAME
    pairs = _pair(mine, theirs)
    whole = [(a, b) for a, b in pairs if a == b or is_variant(a, b)]
    close = [(a, b) for a, b in whole if len(a) > 1 and _similarity(a, b) >= 0.85]
    shorter = min(len(mine), len(theirs))
    if shorter == 1:  # one side is a lone name, such as Veronese
        if len(mine) == len(theirs):
            return RESPELT if close else None
        return PART if any(a == b for a, b in close) else None
    # Their first word is a forename, and a shared forename is no evidence.
    surnames = [(a, b) for a, b in whole if a in family and b in theirs[1:]]
    if len(whole) == len(mine) == len(theirs):
        in_order = any(b == theirs[-1] for _, b in surnames)
        return RESPELT if len(close) == len(whole) or (close and in_order) else None
    if not any(pair in close for pair in surnames):
        return None
    same_ending = any(b == theirs[-1] for _, b in surnames)
    if len(pairs) == shorter and (same_ending or len(whole) > 1):
        return FULLER if len(whole) > 1 or mine[0][0] == theirs[0][0] else PART
    if len(close) > 2 or (len(close) > 1 and not same_ending):
        return PART
    return SURNAME if same_ending else None


def _pair(mine: Words, theirs: Words) -> list[tuple[str, str]]:
    """Pair words off, in any order, the surest pairs first."""
    pairs, left, right = [], list(mine), list(theirs)
    for alike in (str.__eq__, is_variant, _is_initial):
        for word in tuple(left):
            if partner := next((other for other in right if alike(word, other)), None):
                pairs.append((word, partner))
                left.remove(word)
                right.remove(partner)
    return pairs


def is_variant(a: str, b: str) -> bool:
    if len(a) == 1 or len(b) == 1 or not (a + b).isalpha():
        return False
    if forenames().get(a, -1) == forenames().get(b):
        return True
    similarity = _similarity(a, b)
    return similarity >= 0.78 or (similarity >= 0.72 and outline(a) == outline(b))


def _similarity(a: str, b: str) -> float:
    # Short words sound alike too easily.
    heard = sound(a), sound(b)
    if abs(len(a) - len(b)) > 1 and min(map(len, heard)) < 4:
        return Indel.normalized_similarity(a, b)
    return Indel.normalized_similarity(*heard)


def _is_initial(a: str, b: str) -> bool:
    """Or another short form, such as Walt for Walter."""
    return a.isalpha() and (a.startswith(b) or b.startswith(a))
