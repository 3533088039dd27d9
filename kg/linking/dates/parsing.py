"""One display date to one span."""

import re

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.dates.completion import complete
from muniment.kg.linking.dates.grammar import points
from muniment.kg.linking.dates.periods import LAST_YEAR, Period, Point, Span, iso, period
from muniment.kg.linking.dates.tokens import tokenize
from muniment.kg.linking.dates.vocabulary import vocabulary

MAX_LENGTH = 300
# The confidence of a date whose century is guessed.
GUESS = 0.5
_DAY_AND_REMARK = re.compile(r"(.*\d{4}-\d\d-\d\d)\s*[(\[][^\d]*[)\]]")
_AFTER = re.compile(r".*>[~c?,]*")
_DCMI_LIMIT = re.compile(r"\b(start|end)\s*=\s*([^;]*)", re.IGNORECASE)
_LONG_YEARS = re.compile(r"(?:\.\./)?Y-[0-9]{5,8}(?:/(?:\.\.|Y?-?[0-9]{4,8}(?:-[0-9]{2})*[~?%]?))?")
_DOTTED_RANGE = re.compile(r"(-?[0-9]{1,7}) ?\.\. ?(-?[0-9]{1,7})")
# Databases write early years unpadded: "-750-1-1".
_SHORT_YEAR = re.compile(r"(?:-\d{1,3}|\d{3})(?=-\d\d?-\d\d?$)")
_YEAR_ZERO = re.compile(r"0000(?:-(0[1-9]|1[0-2])(?:-([0-3][0-9]))?)?")
_FIRST_WORD = re.compile(r"[A-Za-z]*")
_NOT_UNDERSTOOD = re.compile(r"[w!#ue]")
_OPEN_START = re.compile(r"\??[-=/]|.*<[~c?]*")
_OPEN_END = re.compile(r"[-=/]\??,?")
_MARKS = {(False, False): "", (True, False): "~", (False, True): "?", (True, True): "%"}


@remembered
def parse(text: str, language: str = "", *, strict: bool = False) -> Span | None:
    """With `strict`, the text must be a date and nothing else."""
    text = text.strip()
    if len(text) == 4 and text.isascii() and text.isdigit():
        is_year = (1000 if strict else 1) <= int(text) <= LAST_YEAR
        return Span(text, f"{text}-01-01", f"{text}-12-31", 1.0) if is_year else None
    if len(text) > MAX_LENGTH:
        return None
    if "=" in text and (limits := {k.lower(): v for k, v in _DCMI_LIMIT.findall(text)}):
        return between(limits.get("start", ""), limits.get("end", ""))
    if _LONG_YEARS.fullmatch(text):
        ends = text.replace("Y-", "-").split("/")
        return between(ends[0], ends[-1])
    if not strict and (years := _DOTTED_RANGE.fullmatch(text)):
        return between(years[1], years[2])
    if strict and not _starts_like_a_date(text):
        return None
    if strict and (remarked := _DAY_AND_REMARK.fullmatch(text)):
        text = remarked[1]
    return _display_date(text, language, strict)


def between(begin: str, end: str) -> Span | None:
    """From limits that are given apart. One that is missing leaves the span open."""
    first = _limit(begin)
    last = _limit(end, after_bc=bool(first and first[1].begin[0] <= 0))
    if first and last:
        both = [first, last]
        return _span(min(both, key=_begin), max(both, key=_end), 1.0)
    return _span(first, last, 1.0) if first or last else None


_Dated = tuple[Point, Period]


def _limit(text: str, *, after_bc: bool = False) -> _Dated | None:
    text = text.strip()
    # Zeros stand for "unknown", unless the span is known to begin before them.
    if after_bc and (zero := _YEAR_ZERO.fullmatch(text)):
        point = Point(0, era="-", month=int(zero[1] or 0), day=int(zero[2] or 0))
        return (point, found) if (found := period(point)) else None
    if re.fullmatch(r"-?[0-9]{1,8}", text) and (len(text) < 8 or text[0] == "-"):
        point = Point(int(text), era="-" if int(text) else "")
        return (point, found) if (found := period(point)) else None
    dated = _read(text, "")[0] if len(text) <= MAX_LENGTH else []
    _qualify([point for point, _ in dated])
    return dated[0] if dated else None


def _starts_like_a_date(text: str) -> bool:
    word = found[0] if (found := _FIRST_WORD.match(text)) else ""
    if not word or word.lower() in vocabulary().longest or word[:2].isupper() or word == "Ve":
        return True
    return not text[len(word) : len(word) + 1].isascii()


def _read(text: str, language: str) -> tuple[list[_Dated], str, bool]:
    """The dates, the kinds of the tokens after them, and whether nothing else is in the text."""
    if year := _SHORT_YEAR.match(text):
        text = year[0].zfill(4 + text.startswith("-")) + text[year.end() :]
    found, rest = points(tokenize(text), language)
    is_understood = not _NOT_UNDERSTOOD.search(rest + "".join(point.lead for point in found))
    dated: list[_Dated] = []
    completed = complete(found, is_understood)
    if found and found[0].number is None and completed:
        completed[0].lead = completed[0].lead.lstrip("-=/")
    if found and found[-1].number is None and found[-1].lead not in ("-", "/"):
        rest = ""
    if not all(point.is_guess for point in completed):
        completed = [point for point in completed if not point.is_guess]
    for point in completed:
        if "i" in point.lead:
            dated.clear()
        is_remark = "e" in point.lead or (">" in point.lead and "w" in point.lead)
        if dated and is_remark:
            return dated, "", False
        if days := period(point):
            dated.append((point, days))
    is_whole = all(point.number is not None or point.lead in "-/" for point in found[1:])
    return dated, rest, is_understood and is_whole and bool(found) and found[0].number is not None


def _display_date(text: str, language: str, strict: bool) -> Span | None:
    dated, rest, is_understood = _read(text, language)
    if not dated or (strict and not (is_understood and all(_is_plain(p) for p, _ in dated))):
        return None
    _qualify([point for point, _ in dated])
    opening, closing = dated[0][0], dated[-1][0]
    first: _Dated | None = min(dated, key=_begin)
    last: _Dated | None = max(reversed(dated), key=_end)
    is_before = bool(_OPEN_START.fullmatch(opening.lead)) or "{" in closing.trail
    is_after = (
        bool(_AFTER.fullmatch(opening.lead))
        or "}" in closing.trail
        or bool(_OPEN_END.fullmatch(rest))
    )
    is_one_date = all(point.lead in ("-", "/", "&", "=") for point, _ in dated[1:])
    if is_before and is_one_date:
        first = None
    elif is_after and (len(dated) == 1 or ">" not in opening.lead or closing.lead == "/"):
        last = None
    if opening.is_guess:
        return _span(first, last, GUESS)
    is_sure = is_understood and not opening.is_ambiguous
    is_hedged = any(point.qualifier or point.part for point, _ in dated)
    return _span(first, last, (0.9 if is_hedged else 1.0) if is_sure else 0.8)


def _is_plain(point: Point) -> bool:
    """Among subjects, a number of three digits is more often a class mark than a year."""
    if point.is_guess:
        return False
    return point.is_ordinal or point.era in ("A", "B") or (point.number or 0) >= 1000


def _qualify(found: list[Point]) -> None:
    """A "circa" before a range holds for both its ends, but a question mark only for one."""
    is_about = False
    for point in found:
        marks = point.lead + point.trail
        is_about = "~" in marks or "c" in marks or (is_about and point.lead in ("-", "=", "/"))
        is_doubted = "?" in marks and not point.lead.startswith(("?/", "?-", "?="))
        point.qualifier = _MARKS[is_about, is_doubted or point.is_guess]


def _begin(dated: _Dated) -> tuple[int, int, int]:
    return dated[1].begin


def _end(dated: _Dated) -> tuple[int, int, int]:
    return dated[1].end


def _span(first: _Dated | None, last: _Dated | None, confidence: float) -> Span:
    opening = _marked(first[1].opening, first[0]) if first else ".."
    closing = _marked(last[1].closing, last[0]) if last else ".."
    edtf = opening if opening == closing else f"{opening}/{closing}"
    if first and last:
        edtf = _named(first, last) or edtf
    begin, end = iso(first[1].begin) if first else "", iso(last[1].end) if last else ""
    return Span(edtf, begin, end, confidence)


def _named(first: _Dated, last: _Dated) -> str:
    """Only in the forms that EDTF readers commonly take, which excludes "1850/19XX~"."""
    opening, closing = first[1].name, last[1].name
    marks = first[0].qualifier, last[0].qualifier
    are_years = all(len(name) == 4 for name in (opening, closing))
    if opening and opening == closing and (are_years or not any(marks)):
        return opening + marks[0]
    return f"{opening}/{closing}" if are_years and not any(marks) else ""


def _marked(edtf: str, point: Point) -> str:
    # EDTF has no way to qualify a year of more than four digits.
    return edtf if edtf.startswith("Y") else edtf + point.qualifier
