"""What somebody searches for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from muniment.kg.errors import UsageError
from muniment.kg.search import fields, reuse
from muniment.kg.search.reading import LONGEST_VALUE

MAX_LIMIT = 1000
MAX_FACET_LIMIT = 10_000
MAX_FILTER_VALUES = 200
SORTS = ("relevance", "title", "-title", "year", "-year")
_CHOICES = {
    "reuse": reuse.CATEGORIES,
    "valid": ("true", "false"),
    "metadata_tier": ("0", "A", "B", "C"),
    "content_tier": ("0", "1", "2", "3", "4"),
}
_AS_GIVEN = ("sort", "limit", "cursor", "facet_limit")
_TYPES = ("IMAGE", "TEXT", "SOUND", "VIDEO", "3D")


@dataclass(frozen=True)
class Search:
    q: str = ""
    # A record must pass each filter, by any of its values.
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # By default relevance, or title if there are no words to rank by.
    sort: str = ""
    limit: int = 20
    cursor: str = ""
    # None for all.
    facets: Sequence[str] | None = None
    facet_limit: int = 10

    def __post_init__(self) -> None:
        _known("filter", self.filters, fields.FILTERS)
        _known("facet", self.facets or (), fields.FACETS)
        _known("order", filter(None, [self.sort]), SORTS)
        within("limit", self.limit, 0, MAX_LIMIT)
        within("facet_limit", self.facet_limit, 1, MAX_FACET_LIMIT)
        if sum(map(len, self.filters.values())) > MAX_FILTER_VALUES:
            raise UsageError(f"The filters have over {MAX_FILTER_VALUES} values. Use fewer.")
        for name, choices in _CHOICES.items():
            values = (canonical(name, value) for value in self.filters.get(name, ()))
            _known(f"value of {name}", values, choices)

    @classmethod
    def of(cls, /, q: str = "", **options: Any) -> "Search":
        """Options are fields or filters. A filter takes one value or a list, and None is none."""
        given = {name: value for name, value in options.items() if value is not None}
        own: dict[str, Any] = {name: given.pop(name) for name in _AS_GIVEN if name in given}
        if "facets" in given:
            listed = ",".join(_texts(given.pop("facets"))).split(",")
            own["facets"] = [name.strip() for name in listed if name.strip() not in ("", "none")]
        return cls(q, {name: _texts(value) for name, value in given.items()}, **own)


def canonical(name: str, value: str) -> str:
    """A filter's value as the index has it. Those from a closed list may come in any case."""
    for choice in _TYPES if name == "type" else _CHOICES.get(name, ()):
        if choice.lower() == value.lower():
            return choice
    text = value.encode(errors="replace").decode()
    return text if name == "entity" else text[:LONGEST_VALUE]


def within(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise UsageError(f"{name} is {value!r}. Give a number from {least} to {most:,}.")


def _texts(value: object) -> list[str]:
    values = value if isinstance(value, list | tuple | set) else [value]
    return [str(each) for each in values if each != ""]


def _known(what: str, names: Iterable[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise UsageError(f"There is no {what} {name[:60]!r}. Use {', '.join(known)}.")
