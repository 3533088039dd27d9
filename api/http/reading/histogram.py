"""How many of a search's records begin in each span of years."""

from collections import Counter
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from muniment.kg import search
from muniment.kg.search.request import MAX_FACET_LIMIT
from muniment.kg.settings import Settings

_MOST_BARS, _MOST_TICKS = 60, 6
# At each end this share of the records may be left out, or one fossil would flatten the rest.
_OUTLIERS = 0.005


class Bar(NamedTuple):
    first: int
    last: int
    records: int
    has_tick: bool


class Histogram(NamedTuple):
    bars: list[Bar]
    tallest: Bar
    left_out: int


def of(settings: Settings, asked: search.Search) -> Histogram | None:
    counting = replace(asked, limit=0, cursor="", facets=["year"], facet_limit=MAX_FACET_LIMIT)
    found = search.records(settings, counting)["facets"]["year"]
    return binned({each["value"]: each["count"] for each in found})


def binned(years: dict[int, int]) -> Histogram | None:
    """None unless there are two years to compare."""
    if len(years) < 2:
        return None
    spare = sum(years.values()) * _OUTLIERS
    first, last = (_end(years, spare, latest) for latest in (False, True))
    step = _round_step(last - first, _MOST_BARS)
    tick = _round_step(last - first, _MOST_TICKS, step)
    counted: Counter[int] = Counter()
    for year, records in years.items():
        counted[year // step * step] += records
    bars = [
        Bar(start, start + step - 1, counted[start], start % tick == 0)
        for start in range(first // step * step, last + 1, step)
    ]
    shown = sum(bar.records for bar in bars)
    return Histogram(bars, max(bars, key=lambda bar: bar.records), counted.total() - shown)


def _end(years: dict[int, int], spare: float, latest: bool) -> int:
    for year in sorted(years, reverse=latest):
        if (spare := spare - years[year]) < 0:
            break
    return year


def _round_step(span: int, most: int, unit: int = 1) -> int:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if span < step * most and step % unit == 0))
