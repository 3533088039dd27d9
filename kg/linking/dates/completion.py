"""Fills in what a date leaves to its neighbour: "1930-2", "3-5 May 1900", "5th-4th century BC"."""

import re
from itertools import pairwise

from muniment.kg.linking.dates.periods import WINTER, Point

_JOINED = re.compile(r"[-=/&][?~c]*")
# "Nach 21. März und vor 11. April 1796".
_BOUNDED = re.compile(r"[-=,&]+[<>]")
_LONGEST_WRAP = 30


def complete(points: list[Point], is_all_understood: bool) -> list[Point]:
    """The points that turn out to be dates."""
    for earlier, later in reversed(list(pairwise(points))):
        if _JOINED.fullmatch(later.lead) or _BOUNDED.fullmatch(later.lead):
            _from_later(earlier, later)
        elif earlier.loose and earlier.years == 10 and later.is_ordinal and later.years == 100:
            # "Anni '50 del XX secolo".
            decade = int(earlier.text) * 6 // 10
            later.part, later.lead = (decade, decade + 6), earlier.lead
    for earlier, later in pairwise(points):
        if _JOINED.fullmatch(later.lead):
            _from_earlier(earlier, later)
    kinds = {point.loose for point in points}
    stands_alone = is_all_understood and kinds in ({"R"}, {"y"})
    for point in points:
        _alone(point, stands_alone)
    return [point for point in points if point.number is not None]


def _from_later(point: Point, later: Point) -> None:
    if later.era in ("A", "B"):
        point.era = point.era or later.era
    if point.number is not None:
        return
    if point.loose in ("n", "O", "R") and later.is_ordinal:
        point.number, point.years, point.is_ordinal = int(point.text), later.years, True
    elif point.loose in ("n", "O") and later.day and len(point.text) <= 2:
        point.number, point.month, point.day = later.number, later.month, int(point.text)
        point.is_guess = later.is_guess
    elif (point.month or point.season) and later.number is not None and not later.is_ordinal:
        # A step back of one month is the same day in two calendars, and not a year's end.
        point.number = later.number - (0 < later.month < point.month - 1 and ">" not in later.lead)
        point.is_guess = later.is_guess
    elif point.loose == "y" and later.number and 0 < later.number - int(point.text) <= 500:
        point.number = int(point.text)
    elif point.loose == later.loose == "y" and later.lead in "-=" and point.text < later.text:
        point.number, later.number = int(point.text), int(later.text)
    elif point.loose in ("y", "L") and not later.loose and not later.era and later.lead in "-/":
        # An inventory number, such as 123/1985.
        later.number = None


def _from_earlier(earlier: Point, point: Point) -> None:
    if earlier.era == "A":
        point.era = point.era or "A"
        if earlier.loose == "y":
            earlier.number = int(earlier.text)
    if earlier.number is None:
        return
    if earlier.era == "-" and point.number == 0:
        # The year zero, which elsewhere stands for "unknown".
        point.era = "-"
    if point.number is not None:
        if point.day and not point.month:
            point.month = earlier.month
    elif earlier.is_ordinal and point.loose in ("n", "O", "R"):
        point.number, point.years, point.is_ordinal = int(point.text), earlier.years, True
    elif point.month and earlier.month:
        point.number = earlier.number + (point.month < earlier.month)
    elif point.loose == "n" and earlier.day:
        if earlier.day < int(point.text) <= 31:
            point.number, point.month, point.day = earlier.number, earlier.month, int(point.text)
    elif (
        point.loose in ("n", "y") and "B" not in (point.era, earlier.era) and not earlier.is_ordinal
    ):
        _abbreviated(earlier, earlier.number, point)


def _abbreviated(earlier: Point, year: int, point: Point) -> None:
    """The number after a year is a later year, or else its month."""
    number, size = int(point.text), 10 ** len(point.text)
    later = year - year % size + number
    is_plain = earlier.years == point.years == 1 and not (earlier.month or earlier.season)
    if is_plain and 0 < number <= 12 and point.loose == "n":
        is_iso = point.lead == "-" and size == 100 and not set(earlier.lead) & set("~c")
        if is_iso or (later <= year and point.lead in "-/" and later + size != year + 1):
            earlier.month = number
            earlier.trail += point.trail
            return
    if later < year and later + size - year <= _LONGEST_WRAP:
        later += size
    if later >= year:
        point.number = later
        if earlier.season == WINTER and later == year + 1:
            earlier.season, earlier.month, point.month = 0, 12, 2
    elif is_plain and 21 <= number <= WINTER:
        earlier.season = number
    elif point.lead in "-/":
        # An inventory number, such as 1985/45.
        earlier.number = None


def _alone(point: Point, stands_alone: bool) -> None:
    if point.number is not None or not point.loose or point.years > 1:
        return
    number = int(point.text)
    if point.loose == "R":
        if stands_alone and number not in (1, 5, 10):
            point.number, point.years, point.is_ordinal = number, 100, True
    elif point.loose != "O" and (point.era or (stands_alone and point.loose == "y")):
        point.number = number
