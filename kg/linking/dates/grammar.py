"""Finds the dates among tokens. The patterns are over the kinds that tokens.py lists."""

import re

from muniment.kg.linking.dates.periods import EARLY, LATE, MIDDLE, WHOLE, Part, Point
from muniment.kg.linking.dates.tokens import Token

# The first rule that matches wins. Groups: y year, m month or season, d day, a and b day and month
# in either order, o ordinal, k its unit, r a round number, x a number that needs a neighbour,
# z a year without its century.
_RULES = (
    r"(?P<y>[YU])(?P<s>[-/.]?)(?P<m>n)(?P=s)(?P<d>n)(?![M]|\.[nMY])",
    r"(?P<y>Y)[-.](?P<m>R)[-.](?P<d>n)",
    r"(?P<y>Y)\.(?P<d>n)\.(?P<m>M)(?!Y)",
    r"(?P<a>n)(?P<s>[-/.]?)(?P<b>n)(?:(?P=s)|[.,]?)(?P<y>[YU])",
    r"(?P<d>[nO])[-/.]?(?P<m>[Rn])[-/.]?(?P<y>[YU])",
    r"(?P<a>n)(?P<s>[./])/?(?P<b>[nR])[./]?(?P<z>n)(?![-=/.]*[nYyMCc])",
    r"(?P<d>[nO])\.?-?(?P<m>[MR])[-.]?(?P<z>n)(?![-=/.&,]*[nYyMCc])",
    r"(?P<d>[nO])\.?[-/]?(?P<m>M)(?:[-/,]?(?P<y>[YUy]))?",
    r"(?P<m>M)(?P<d>[nO])(?!\.?M)(?:[.,]?(?P<y>[YU]))?",
    r"(?P<y>Y)[-,.]?(?P<m>[MS])(?![nO]?,?Y)(?:-?(?P<d>[nO]))?",
    r"(?P<m>[MS])(?:[-/,]?(?P<y>[YUy]))?",
    r"(?<=M[nO][-=&/])(?P<d>[nO]),?(?P<y>Y)",
    r"(?P<d>n)\.(?P<m>[nR])\.?(?=[-=/&][nO])",
    r"(?P<o>[nOR])\.?-?(?P<k>[CK]|(?:c|(?<!n)s)(?![YyR]))",
    r"(?P<k>[CK]|s(?=R))(?P<o>[nOR])",
    r"(?P<k>c)(?P<o>O)",
    r"(?P<o>N)",
    r"(?<!Y[-=/])(?P<m>[nR])[-/.](?P<y>Y)(?![-=]?[BD])",
    r"d?(?P<r>[Yyn])-?[Ds]",
    r"d(?P<r>[Yn])",
    r"(?P<y>[YU])",
    r"(?P<x>[nyLOR])",
)
_LIKELIEST_CENTURY = 1900
_STARTS = frozenset("YUynLORMSCKNcsd")
_PATTERNS = [re.compile(rule) for rule in _RULES]
# The last is "2. H. 19. Jh.", whose "H." would be "hacia" elsewhere.
_PART = re.compile(r"P|(?:[nOR]\.?)?H|[nO]\.?~(?=[nOR]\.?C)")
_NAMED_PARTS = (EARLY, MIDDLE, LATE, (0, 30), (30, 60))
_ERA = re.compile(r"\.?[?~]?([AB])")
# Marks that belong to the date before them: "1900?", "1900 (?)", "1900 ca.", "1900 or later".
_TRAIL = re.compile(r"(?:\.|,\?,|,?\?(?![Yyc~])|,?[~c](?=[,=/?-]|$)|[,=-]?[{}])*")


def points(tokens: list[Token], language: str) -> tuple[list[Point], str]:
    """The dates in order, and the kinds of the tokens after the last."""
    kinds = "".join(token.kind for token in tokens)
    found: list[Point] = []
    lead, at = "", 0
    part: Part | None = None
    while at < len(kinds):
        if match := _PART.match(kinds, at):
            new = _part(tokens[at : match.end()])
            part = (min(part[0], new[0]), max(part[1], new[1])) if part and new else new
            at = match.end()
            if kinds[at : at + 1] in ("=", "/", "&") and _PART.match(kinds, at + 1):
                at += 1
        elif kinds[at] in _STARTS and (match := _first_rule(kinds, at)):
            point = _point({k: tokens[match.start(k)] for k in _groups(match)}, language)
            if _is_negative(tokens, at, lead, bool(found)) and point.number is not None:
                point.number, point.era, lead = -point.number, "-", lead[:-1]
            at = match.end()
            if lead.endswith("A"):
                point.era, lead = "A", lead[:-1]
            if era := _ERA.match(kinds, at):
                point.era, point.trail, at = era[1], era[0], era.end()
                if point.is_guess and point.number:
                    point.number, point.is_guess = point.number % 100, False
            if trail := _TRAIL.match(kinds, at):
                point.trail, at = point.trail + trail[0], trail.end()
            point.lead, point.part, lead, part = lead, part, "", None
            found.append(point)
        else:
            lead += kinds[at]
            at += 1
    if part and found and found[-1].years > 1 and "w" not in lead:
        found[-1].part = found[-1].part or part
    return found, lead


def _first_rule(kinds: str, at: int) -> re.Match[str] | None:
    for pattern in _PATTERNS:
        if match := pattern.match(kinds, at):
            return match
    return None


def _groups(match: re.Match[str]) -> list[str]:
    return [name for name, kind in match.groupdict().items() if kind]


def _is_negative(tokens: list[Token], at: int, lead: str, follows_date: bool) -> bool:
    if not lead.endswith("-") or not tokens[at].glued or tokens[at].kind != "Y":
        return False
    return lead in ("/-", "=-") or (lead in ("-", "~-", "c-") and not follows_date)


def _part(tokens: list[Token]) -> Part | None:
    if tokens[0].kind == "P":
        return _NAMED_PARTS[tokens[0].value]
    count = tokens[-1].value or 2
    if len(tokens) == 1:
        # "Metà del XIX secolo" is its middle.
        return MIDDLE if count == 2 else None
    which = count if tokens[0].value == -1 else tokens[0].value
    if not 0 < which <= count <= 10:
        return None
    return WHOLE * (which - 1) // count, WHOLE * which // count


def _point(slots: dict[str, Token], language: str) -> Point:
    if token := slots.get("x"):
        return Point(loose=token.kind, text=str(token.value).zfill(_digits(token)))
    if token := slots.get("o"):
        is_millennium = "k" in slots and slots["k"].kind == "K"
        return Point(token.value, 1000 if is_millennium else 100, is_ordinal=True)
    if token := slots.get("r"):
        return _round_number(token)
    point = Point()
    if token := slots.get("y"):
        if token.kind == "U":
            point.years = 10 if token.text[2].isdigit() else 100
        point.number = token.value * point.years
    elif (token := slots.get("z")) and len(token.text) == 2:
        point.number, point.is_guess = _LIKELIEST_CENTURY + token.value, True
    if "a" in slots:
        separator = slots["s"].kind if "s" in slots and slots["b"].kind == "n" else ""
        _settle_order(point, slots["a"].value, slots["b"].value, separator, language)
    elif "m" in slots and slots["m"].kind == "S":
        point.season = slots["m"].value
    else:
        point.month, point.day = (slots[k].value if k in slots else 0 for k in "md")
        if point.month > 12 >= point.day > 0 and "s" in slots and slots["s"].kind != ".":
            point.month, point.day = point.day, point.month
    return Point() if point.month > 12 or point.day > 31 else point


def _digits(token: Token) -> int:
    return len(token.text) if token.text.isdigit() else 0


def _round_number(token: Token) -> Point:
    if token.kind == "n":
        return Point(years=10, loose="n", text=token.text) if token.value % 10 == 0 else Point()
    if not token.value:
        return Point()
    years = 1 if token.value % 10 else 10 if token.value % 100 else 100
    return Point(token.value, years)


def _settle_order(point: Point, first: int, second: int, separator: str, language: str) -> None:
    language = language.lower()
    if first > 12 or first == second or not first:
        point.day, point.month = first, second
    elif second > 12 or (language == "en-us" and separator != "."):
        point.month, point.day = first, second
    elif separator in ("", ".") or language not in ("", "en", "eng", "und", "mul", "zxx", "en-ca"):
        point.day, point.month = first, second
    else:
        point.is_ambiguous = True
