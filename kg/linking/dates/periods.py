"""From what a text says of one date to its days and its EDTF."""

from calendar import isleap
from dataclasses import dataclass
from typing import NamedTuple

Day = tuple[int, int, int]
# A part of a period: from and to, in sixtieths.
Part = tuple[int, int]
WHOLE = 60
EARLY, MIDDLE, LATE = (0, 20), (20, 40), (40, 60)
WINTER = 24
LAST_YEAR = 2100
# Ten years have no thirds, so these overlap.
_PARTS_OF_DECADE = {EARLY: (0, 30), MIDDLE: (18, 48), LATE: (30, 60)}


class Span(NamedTuple):
    edtf: str
    # ISO dates with a year zero, or "" where the span is open.
    begin: str
    end: str
    confidence: float


@dataclass(slots=True)
class Point:
    """One date as written. What is missing may come from a neighbour, as in "3-5 May 1900"."""

    # The year, the first year of a decade, or the ordinal of a century or millennium.
    number: int | None = None
    # How many years it lasts.
    years: int = 1
    is_ordinal: bool = False
    month: int = 0
    day: int = 0
    season: int = 0
    # The kind and text of a number that means nothing alone.
    loose: str = ""
    text: str = ""
    era: str = ""
    part: Part | None = None
    # The kinds of the tokens between the last date and this one, and of those that end it.
    lead: str = ""
    trail: str = ""
    qualifier: str = ""
    # Day and month could be either way round, and are left out.
    is_ambiguous: bool = False
    # The text does not give the century.
    is_guess: bool = False


class Period(NamedTuple):
    begin: Day
    end: Day
    # EDTF for it as the start of an interval, and as the end.
    opening: str
    closing: str
    # EDTF for it as a whole, where there is any: "18XX", or "1900-21" for a season.
    name: str = ""


def period(point: Point) -> Period | None:
    if point.number is None:
        return None
    first = point.number
    if point.is_ordinal:
        if first < 1:
            return None
        first = 1 - first * point.years if point.era == "B" else (first - 1) * point.years
    elif point.era == "B":
        first = 2 - first - point.years
    is_placeholder = point.years == 1 and point.era != "-"
    if first > LAST_YEAR or first < -99_999_999 or (point.number == 0 and is_placeholder):
        return None
    return _within_year(first, point) if point.years == 1 else _years(first, point)


def iso(day: Day) -> str:
    return f"{_year(day[0])}-{day[1]:02}-{day[2]:02}"


def days_in(year: int, month: int) -> int:
    return (31, 28 + isleap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[month - 1]


def _years(first: int, point: Point) -> Period:
    last = first + point.years - 1
    if point.part:
        start, stop = point.part
        if point.years == 10:
            start, stop = _PARTS_OF_DECADE.get(point.part, point.part)
        last = first + round(point.years * stop / WHOLE) - 1
        first = min(last, first + round(point.years * start / WHOLE))
    elif first >= 0 and point.years <= 100:
        unknown = len(str(point.years)) - 1
        masked = _year(first)[:-unknown] + "X" * unknown
        if 0 < point.month <= 12 and 0 < point.day <= days_in(first + 1, point.month):
            masked += f"-{point.month:02}-{point.day:02}"
            month_day = (point.month, point.day)
            begin, end = (first, *month_day), (last, *month_day)
            return Period(begin, end, iso(begin), iso(end), masked)
        return Period((first, 1, 1), (last, 12, 31), _year(first), _year(last), masked)
    return Period((first, 1, 1), (last, 12, 31), _edtf_year(first), _edtf_year(last))


def _within_year(year: int, point: Point) -> Period:
    month = point.month
    if abs(year) <= 9999:
        if month and 0 < point.day <= days_in(year, month):
            return _days(year, month, point.day, point.day)
        if month and point.part:
            start, stop = point.part
            last = days_in(year, month) if stop == WHOLE else stop // 2
            return _days(year, month, start // 2 + 1, last)
        if month:
            return _months(year, month, month)
        if point.season:
            first = (point.season - 20) * 3
            # A year has winter at both ends.
            months = (1, 12) if point.season == WINTER else (first, first + 2)
            return _months(year, *months)._replace(name=f"{_year(year)}-{point.season}")
        if point.part and point.era != "B":
            return _months(year, point.part[0] // 5 + 1, -(-point.part[1] // 5))
    return Period((year, 1, 1), (year, 12, 31), _edtf_year(year), _edtf_year(year))


def _months(year: int, first: int, last: int) -> Period:
    begin, end = (year, first, 1), (year, last, days_in(year, last))
    return Period(begin, end, iso(begin)[:-3], iso(end)[:-3])


def _days(year: int, month: int, first: int, last: int) -> Period:
    begin, end = (year, month, first), (year, month, min(last, days_in(year, month)))
    return Period(begin, end, iso(begin), iso(end))


def _year(year: int) -> str:
    return f"{year:05}" if year < 0 else f"{year:04}"


def _edtf_year(year: int) -> str:
    return f"Y{year}" if year < -9999 else _year(year)
