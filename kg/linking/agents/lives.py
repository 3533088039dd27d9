"""Life dates: found in a name, and compared with an authority's."""

import re
from functools import cache
from typing import NamedTuple

from muniment.kg.linking import dates
from muniment.kg.linking.agents.words import table
from muniment.kg.linking.model import Authority

_LONGEST_LIFE = 110
# What databases give as the death of the living.
_NO_YEAR = 9999
_BC = r"(?:b\.? ?c\b\.?(?: ?e\b\.?)?|bce\b|v\. ?chr\b\.?|av\. ?j\.?-?c\b\.?|a\. ?c\b\.?)"
_AD = r"(?:a\. ?d\b\.?|ad\b|c\.?e\b\.?|n\. ?chr\b\.?)"
_DASHES = re.compile("[\u2010-\u2015\u2212]|--")
_WHOLE_DATE = re.compile(
    r"\b(\d{4})-\d\d-\d\d\b|\b\d\d?[./-] ?\d\d?[./-] ?(\d{4})\b|\b\d\d?\.? [^\W\d]{3,}\.? (\d{4})\b"
)
_WITH_PLACES = re.compile(r"\([^()\d]*(\d{4})\b[^()\d-]*-[^()\d]+(\d{4})\b[^()\d]*\)")
_ROMAN = re.compile(r"\b[IVX]+(?:e|ème)?\b")
_ROMANS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii xxiii"
NUMERALS = {numeral: value for value, numeral in enumerate(_ROMANS.split(), 1)}

_LEADING_YEAR = re.compile(r"[-+]?\d{1,9}")


class Year(NamedTuple):
    """Counted with a year zero. `last` is later than `first` in "1242 or 1243"."""

    first: int
    last: int
    rough: bool = False

    def edtf(self) -> str:
        sign = "-" if self.first < 0 else ""
        return f"{sign}{abs(self.first):04}{'~' if self.rough or self.last > self.first else ''}"


class Life(NamedTuple):
    birth: Year | None = None
    death: Year | None = None
    # Some time in which the person was alive.
    active: Year | None = None

    def __bool__(self) -> bool:
        return any(self)

    def filled_from(self, other: "Life") -> "Life":
        return Life(*(mine or theirs for mine, theirs in zip(self, other, strict=True)))

    def is_possible(self) -> bool:
        years = [year.first for year in self[:2] if year]
        return years == sorted(years) and all(-9999 <= year <= dates.LAST_YEAR for year in years)

    def key(self) -> str:
        if self.birth or self.death:
            return "-".join(str(year.first) if year else "" for year in self[:2])
        return f"active {self.active.first}" if self.active else ""


class _Patterns(NamedTuple):
    century: re.Pattern[str]
    span: re.Pattern[str]
    single: re.Pattern[str]
    about: re.Pattern[str]


@cache
def _patterns() -> _Patterns:
    word = {
        name: r"(?:\b(?:{})(?![^\W\d])\.?)".format("|".join(re.split(r",\s*", entries)))
        for name, entries in table()["years"].items()
    }
    # A lone capital is an initial, as in "Smith, John D. 1850-1920".
    born, died, active, about = (
        rf"(?:(?!(?-i:[A-Z])\b){word[name]})" for name in ("born", "died", "active", "about")
    )
    year = (
        rf"(?:{about} ?)*(?:{_AD} ?)?(?<!\d)\d{{1,4}}(?:s\b)?\??"
        rf"(?: ?(?:/|{word['either']}) ?\d{{1,4}}\??)?(?![\w])(?: ?(?:{_BC}|{_AD}))?"
        r"(?: or (?:after|before|later|earlier))?"
    )
    nth = r"(?:\d\d?(?:st|nd|rd|th|e|ème|de|ste|\.|°)?|(?-i:[IVX]+)(?:e|ème|\.)?)"
    part = r"(?:(?:early|mid|late|(?:first|second|1st|2nd) half(?: of)?(?: the)?)[ -])?"
    century = (
        rf"(?:{active} )?{part}(?P<nth>\b{nth}(?: ?(?:[-/]|or) ?{nth})?[ -]?"
        rf"(?!(?-i:[A-Z])\b)(?<![IVX]){word['century']}"
        rf"|(?!(?-i:[A-Z])\b){word['century_first']} ?{nth}(?:[-/]{nth})?(?!\w))"
        rf"(?P<bc> ?{_BC})?(?: ?{_AD})?"
    )
    span = (
        rf"(?P<active>{active}:? ?(?:[^\W\d]+,? ){{0,2}}?)?(?:{born} ?)?(?P<start>{year})"
        rf" ?- ?(?:{died} ?)?(?P<end>{year})"
    )
    single = (
        rf"(?:(?P<born>{born}|\*)|(?P<died>{died}|†|(?<!\w)\??-|\.{{2,}}-)|(?P<active>{active}))?"
        rf":? ?(?:(?<=[^\W\d]{{4}} )[^\W\d]+,? )??(?P<year>{year})(?P<open> ?-[ .?]*)?"
    )
    return _Patterns(*(re.compile(p, re.I) for p in (century, span, single, rf"{about}|\?|\ds")))


def take_life(text: str) -> tuple[str, Life]:
    """The text with a comma in place of its life dates, and those dates."""
    if not re.search(r"\d|[IVX]{2}|\b[IVX]e?\b", text):
        return text, Life()
    patterns, life = _patterns(), Life()
    text = _WHOLE_DATE.sub(lambda date: date[date.lastindex or 0], _DASHES.sub("-", text))
    if not patterns.span.search(text):
        text = _WITH_PLACES.sub(r"(\1-\2)", text)
    text = re.sub(r"\b\d\d\.\.(?=-)|(?<=-)\d\d\.\.", "", text)  # French catalogues' "18.."
    for pattern, read in (
        (patterns.span, _span),
        (patterns.century, _century),
        (patterns.single, _single),
    ):
        for found in reversed(list(pattern.finditer(text))):
            if said := read(found):
                life = said.filled_from(life)
                text = f"{text[: found.start()]},{text[found.end() :]}"
        if pattern is patterns.span and life and not re.search(r"\d", text):
            break
    return text, life


def stated_life(birth: str, death: str) -> Life:
    """From fields of their own, in which a minus means before Christ."""
    first, last = _stated(birth), _stated(death)
    if first and last and last.first - first.last > _LONGEST_LIFE:  # the bounds of a guess
        return Life(active=Year(first.first, last.last))
    return Life(first, last)


def ends_in_century(text: str) -> bool:
    """As "Deruta 16th Century" does, with no comma or "active" to make it a person's time."""
    found = _patterns().century.search(text)
    return bool(found and re.search(r"[\w)] $", text[: found.start()]) and found[0][0].isdigit())


def _stated(text: str) -> Year | None:
    if not (text := text.strip().rstrip("-")):
        return None
    if found := re.fullmatch(r"([-+]?\d{1,4})(-\d\d(-\d\d.*)?|\.0)?", text):
        year = int(found[1])
        return Year(year, year) if year not in (0, _NO_YEAR) else None
    if not re.search(rf"(?i)\d{{3}}|\d ?{_BC}", text) or not (span := dates.parse(text)):
        return None
    years = [int(day[:-6]) for day in (span.begin, span.end) if day]
    return Year(years[0], years[-1], len(years) == 1 or bool(re.search("[~?%X]", span.edtf)))


def _year(text: str, before_christ: bool = False) -> Year:
    first, *others = re.findall(r"\d+", text)[:2]
    years = [int(first), *(int(first[: -len(other)] + other) for other in others)]
    if before_christ or re.search(_BC, text, re.I):
        years = [1 - year for year in years]
    return Year(min(years), max(years), bool(_patterns().about.search(text)))


def _span(found: re.Match[str]) -> Life | None:
    start = _year(found["start"], bool(re.search(_BC, found["end"], re.I)))
    end = _year(found["end"])
    if start.first > 999 and 0 <= end.first < 100:  # 1853-90
        year = start.first + (end.first - start.first) % 100
        end = Year(year, year)
    if not _is_year(found[0]) or end.last < start.first:
        return None
    if end.first == _NO_YEAR and not found["active"]:
        return Life(start)
    if found["active"] or end.first - start.last < 12 or end.first - start.last > _LONGEST_LIFE:
        return Life(active=Year(start.first, end.last))
    return Life(start, end)


def _century(found: re.Match[str]) -> Life | None:
    numbers = [int(number) for number in re.findall(r"\d+", found["nth"])] or [
        NUMERALS.get(numeral.rstrip("eèm").lower(), 0) for numeral in _ROMAN.findall(found["nth"])
    ]
    if not numbers or not 0 < max(numbers) <= 21:
        return None
    first, last = min(numbers) * 100 - 100, max(numbers) * 100 - 1
    return Life(active=Year(-last, -first) if found["bc"] else Year(first, last))


def _single(found: re.Match[str]) -> Life | None:
    if not _is_year(found["year"]) and not (found["died"] and found["died"] != "-"):
        return None
    year = _year(found["year"])
    if found["active"]:
        return Life(active=year)
    if found["died"]:
        return Life(death=year)
    if found["born"] or found["open"]:
        return Life(birth=year)
    set_apart = found.string[: found.start()].rstrip().endswith((",", "(", "["))
    return Life(active=year) if set_apart or year.rough else None


def _is_year(text: str) -> bool:
    return bool(re.search(rf"(?i)\d{{3}}|{_BC}|{_AD}", text))


def years_of(authority: Authority, fact: str) -> list[int]:
    stated = authority.facts.get(fact, ())
    return [int(year[0]) for date in stated if (year := _LEADING_YEAR.match(str(date)))]


def lifetime(authority: Authority) -> tuple[int, int] | None:
    """The years in which someone may have been alive."""
    births, deaths = years_of(authority, "birth"), years_of(authority, "death")
    if not births and not deaths:
        return None
    first = min(births) if births else min(deaths) - 80
    last = max(deaths) if deaths else max(births) + 95
    return min(first, last), max(first, last)


def agreement(life: Life, authority: Authority) -> float | None:
    """Points for the years: up to 2 each for birth and death, and fewer than 0 against.

    None if one side has no dates.
    """
    alive = lifetime(authority)
    if not life or not alive:
        return None
    pairs = ((life.birth, years_of(authority, "birth")), (life.death, years_of(authority, "death")))
    points = [_closeness(year, known) for year, known in pairs if year and known]
    if points:
        return sum(points)
    said = [year for year in life if year]
    overlaps = all(year.first <= alive[1] + 5 and year.last >= alive[0] for year in said)
    return 0.75 if overlaps else -3


def _closeness(year: Year, known: list[int]) -> float:
    gap = min(max(year.first - other, other - year.last, 0) for other in known)
    # Sources disagree more, the earlier the life.
    leeway = 20 if year.first < 1600 else 10 if year.first < 1800 or year.rough else 4
    if gap == 0:
        return 2
    if gap <= (2 if leeway > 4 else 1):
        return 1.5
    if gap <= leeway:
        return 0.5 if leeway > 4 else -0.25
    return -0.75 if gap <= 40 else -2
