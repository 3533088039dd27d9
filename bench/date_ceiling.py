"""How many of Tate's rows any reading of the displayed text could get right.

The rules here are fitted to the answers, so they are upper bounds and no part of the product.
"""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from date_accuracy import gold, is_right, linked, year


class Case(NamedTuple):
    text: str
    years: tuple[int, int]
    is_right: bool
    half: int


# All the rules of some family that would get a case right.
Rules = Callable[[Case], list[Hashable]]
AS_NOW = "the product's answer"


def shape(text: str) -> str:
    """Words and punctuation stay, so "1950, cast 1984" and "1950; cast 1984" differ."""
    return re.sub(r"\d+", "9", text.lower()).replace(" ", "")


def written_years(text: str) -> list[int]:
    years: list[int] = []
    for digits in re.findall(r"\d+", text):
        ahead = (int(digits) - years[-1]) % 10 ** len(digits) if years else 0
        years.append(years[-1] + ahead if years and len(digits) < 4 else int(digits))
    return years


def choices(case: Case, *, shifted: bool) -> list[Hashable]:
    """Which written year is the begin and which the end, and what is added to each."""
    written = list(enumerate(written_years(case.text)))
    begin, end = case.years
    rules: list[Hashable] = [
        (i, begin - first, j, end - last)
        for i, first in written
        for j, last in written
        if shifted or (first, last) == case.years
    ]
    return [AS_NOW, *rules] if case.is_right else rules


def score(fitted: list[Case], tried: list[Case], key: Callable[[str], str], rules: Rules) -> int:
    votes: dict[str, Counter[Hashable]] = defaultdict(lambda: Counter({AS_NOW: 0}))
    for case in fitted:
        votes[key(case.text)].update(rules(case))
    return sum(votes[key(case.text)].most_common(1)[0][0] in rules(case) for case in tried)


def main() -> None:
    rows = [row for row in gold("tate") if row["begin"] and row["end"]]
    cases = [
        Case(
            row["text"],
            (year(row["begin"]), year(row["end"])),
            is_right(row, answer, 0),
            zlib.crc32(row["text"].encode()) % 2,
        )
        for row, answer in zip(rows, linked(rows, "text"), strict=True)
    ]
    families: list[tuple[str, Callable[[str], str], Rules]] = [
        ("the product", str, lambda case: [AS_NOW] * case.is_right),
        ("for each shape, the best choice of years", shape, lambda c: choices(c, shifted=False)),
        ("the same, with any number added", shape, lambda c: choices(c, shifted=True)),
        ("for each text, the best answer", str, lambda c: [*[AS_NOW] * c.is_right, c.years]),
    ]
    halves = [[case for case in cases if case.half == half] for half in (0, 1)]
    print(f"{len(cases)} rows, {len({shape(case.text) for case in cases})} shapes")
    for name, key, rules in families:
        seen = score(cases, cases, key, rules)
        unseen = sum(score(a, b, key, rules) for a, b in (halves, halves[::-1]))
        print(
            f"{name:<42}fitted to all: {seen} = {seen / len(cases):.4f}   "
            f"fitted to the other half: {unseen} = {unseen / len(cases):.4f}"
        )


if __name__ == "__main__":
    main()
