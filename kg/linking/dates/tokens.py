"""Text to tokens. A token's kind is one character, so that grammar rules are short patterns.

Numbers: Y four digits, y three, n one or two, L more, U a year with unknown digits, O an ordinal,
R a Roman numeral, ! a number that is no date. Signs: . , - / ? ~ and = for a dash or "to".
Words: w if unknown, otherwise as in vocabulary.py.
"""

import re
from typing import NamedTuple

from anyascii import anyascii

from muniment.kg.linking.dates.vocabulary import vocabulary


class Token(NamedTuple):
    kind: str
    value: int = 0
    text: str = ""
    # No space stands before it.
    glued: bool = False


_SIGNS = str.maketrans(
    dict.fromkeys("–—‒―", "=") | dict.fromkeys("©℗°", " ") | {"×": " x ", "£": "#", "€": "#"}
)
# Transliterated, these would join the digits before them: "12½" as "121/2", "185²" as "1852".
_FRACTION = re.compile(r"\d*[¼-¾⅐-⅞]")
_FOOTNOTE_MARK = re.compile(r"(?<=\d)[¹²³⁰⁴-⁹]+")
_NOISE = re.compile(
    r"T?(?<!\d)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d(?![-\d]))?(?!\d)"  # time of day
    r"|(?<=-\d\d-\d\d)Z|[\[\]]|\b[a-z]+://\S+"
)
_ANGLE_BRACKETS = re.compile(r"<([^<>]*)>")
# September to December, as old letters have them: "7ber", "8br", "Xbre".
_COUNTED_MONTH = re.compile(r"\b(7|8|9|10|X)b(?:er|re?|ris)?\b")
_COUNTED_MONTHS = {"7": "sep", "8": "oct", "9": "nov", "10": "dec", "X": "dec"}
_COMPACT_DAY = re.compile(r"(?<![\w.])(1[4-9]\d\d|20\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?![\w.])")
_SPACED_ROMAN_YEAR = re.compile(r"\bM[. ]{0,2}[DC]+(?:[. ]{1,2}[CLXVI]+\b)*")
_PIECE = re.compile(
    r"""(\s*)(?:
      (?P<U>(?:1\d|20)(?:--|__|\?\?|\.\.|[xXu]{2})(?![\da-zA-Z])
          | 0\d(?:XX|\dX)(?![\da-zA-Z])
          | (?:1\d|20)\d(?:[xXu_?](?![\da-zA-Z])|-(?!\s?\w)))
    | (?P<L>(?<![\d.])\d{1,3}(?:[,.]\d{3})+(?!\d)(?!,\d))
    | (?P<number>\d+) | (?P<word>[A-Za-z]+) | (?P<sign>--+|-(?=\s)|\S))""",
    re.VERBOSE,
)
_ROMAN = re.compile(r"(M{0,2}(?:CM|CD|D?C{0,4})(?:XC|XL|L?X{0,4})(?:IX|IV|V?I{0,4}))(e|eme|er|o)?")
_DIGITS = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_SIGN_KINDS = {sign: sign for sign in ".,-/?~=&<>#"} | dict.fromkeys(";|():", ",")
_SIGN_KINDS |= {"$": "#", "_": "-"}
_NUMBERS = frozenset("YynLU")
_LAST_CENTURY = 21


def tokenize(text: str) -> list[Token]:
    if not text.isascii():
        text = _FRACTION.sub(" fraction ", _FOOTNOTE_MARK.sub(" ", text))
        text = anyascii(text.translate(_SIGNS))
    text = _ANGLE_BRACKETS.sub(lambda found: f"[{found[1]}]", text).replace("%", "~?")
    text = _COUNTED_MONTH.sub(lambda found: _COUNTED_MONTHS[found[1]], text)
    text = _COMPACT_DAY.sub(r"\1-\2-\3", _NOISE.sub(_without_noise, text))
    text = _SPACED_ROMAN_YEAR.sub(lambda found: re.sub("[. ]", "", found[0]), text)
    pieces = [(m.lastgroup or "", m[0].lstrip(), not m[1]) for m in _PIECE.finditer(text)]
    tokens: list[Token] = []
    position = 0
    while position < len(pieces):
        group, written, glued = pieces[position]
        if group == "word":
            position = _add_word(tokens, pieces, position)
            continue
        position += 1
        if group == "sign":
            _add_sign(tokens, written, glued)
        else:
            kind = group if group != "number" else "nnyYL"[min(len(written), 5) - 1]
            tokens.append(Token(kind, int(re.sub(r"\D", "", written)), written, glued))
    return _without_other_numbers(tokens)


def roman(word: str) -> int:
    """The value of a numeral that could be a century, a month or a year; otherwise 0."""
    found = _ROMAN.fullmatch(word) or _ROMAN.fullmatch(word.upper())
    if not found:
        return 0
    digits = [_DIGITS[letter] for letter in found[1]]
    value = sum(-a if a < b else a for a, b in zip(digits, [*digits[1:], 0], strict=False))
    is_year = value > 1100 and len(word) > 2 and word.isupper()
    return value if value <= _LAST_CENTURY or is_year else 0


def _without_noise(found: re.Match[str]) -> str:
    """Brackets go without trace from "[18]95", but "1939[1942]" is two years."""
    if found[0] == "]" or (found[0] == "[" and not found.string[: found.start()][-4:].isdigit()):
        return ""
    return "" if found[0] == "[" and found.start() < 4 else " "


def _add_sign(tokens: list[Token], sign: str, glued: bool) -> None:
    last = tokens[-1].kind if tokens else ""
    kind = "=" if sign.startswith("--") else _SIGN_KINDS.get(sign)
    if kind == "-" and not glued and last in _NUMBERS:
        kind = "="
    ends_abbreviation = kind == "." and last not in ("Y", "y", "n", "U", "R")
    joins_words = kind == "-" and glued and last in ("P", "<", ">", "~")
    if kind and not ends_abbreviation and not joins_words:
        tokens.append(Token(kind, 0, sign, glued))


def _add_word(tokens: list[Token], pieces: list[tuple[str, str, bool]], position: int) -> int:
    """Adds the word or the longest phrase at a position, and returns the position after it."""
    _, written, glued = pieces[position]
    word, words = written.lower(), vocabulary()
    last = tokens[-1] if tokens else Token("")
    if glued and last.kind == "n":
        is_first = word == "er" and last.value < 10
        if is_first or word in words.ordinal_suffixes:
            tokens[-1] = last._replace(kind="O")
            return position + 1
    meaning, end = None, position + 1
    phrase: tuple[str, ...] = ()
    for at in range(position, len(pieces)):
        if len(phrase) == words.longest.get(word, 0):
            break
        if pieces[at][1] != ".":
            phrase += (pieces[at][1].lower(),)
            if phrase in words.meanings:
                meaning, end = words.meanings[phrase], at + 1
    if (not meaning or (written == "I" and end == position + 1)) and (value := roman(written)):
        meaning = ("R" if value <= _LAST_CENTURY else "Y", value)
    kind, value = meaning or ("w", 0)
    if kind:
        tokens.append(Token(kind, value, written, glued))
    elif end < len(pieces) and pieces[end][1] == ".":
        end += 1
    return end


def _without_other_numbers(tokens: list[Token]) -> list[Token]:
    """Marks measurements, counts and identifiers, with all the numbers joined to them."""
    start = 0
    while start < len(tokens):
        end = start + 1
        if tokens[start].kind in _NUMBERS:
            while end < len(tokens) and _continues_number(tokens, end):
                end += 1
            if _is_other_number(tokens, start, end):
                tokens[start:end] = [Token("!")] * (end - start)
        start = end
    return tokens


def _continues_number(tokens: list[Token], at: int) -> bool:
    token = tokens[at]
    if token.kind in _NUMBERS:
        return token.glued
    following = tokens[at + 1] if at + 1 < len(tokens) else Token("")
    joins = token.kind in ".-/=" or token.text == ":"
    return joins and token.glued and following.glued and following.kind in _NUMBERS


def _is_other_number(tokens: list[Token], start: int, end: int) -> bool:
    first, nothing = tokens[start], Token("")
    before = tokens[start - 1] if start else nothing
    after = tokens[end] if end < len(tokens) else nothing
    if before.text in ("-", ":", "/") and start > 1:
        is_code = first.glued and before.glued and tokens[start - 2].text.isupper()
        before = tokens[start - 2]
        if is_code and before.kind == "w":
            return True
    shape = "".join(token.kind for token in tokens[start:end])
    return (
        before.kind == "#"
        or after.kind == "u"
        or (after.text == "S" and not after.glued and shape != "n")
        or (before.text in ("p", "S") and not first.glued and shape != "n")
        or "x" in (before.text, after.text)
        or (before.kind == "w" and first.glued and before.text.isupper())
        or (after.kind == "w" and after.glued and after.text.isupper())
        or bool(re.search(r"Y\.(?!n\.n(?!\.)|Y)|y\.|L[-./][nY]|Y[-/]n[-/]y", shape))
    )
