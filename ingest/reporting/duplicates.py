"""Find records that may describe the same object, by keys that such records would share."""

import re
from collections.abc import Iterator
from typing import Any

from muniment.kg.model import Node, text_of

# More records than this with one key are a series, or share a placeholder.
LARGEST_GROUP = 5
_MEDIA, _PAGE, _WORK = "media file", "web page", "title, maker and date"
_DATES = ("dcterms:created", "dcterms:issued", "dc:date")
_SCHEME = re.compile(r"^https?://(?:www\.)?", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[\s.,;:!?()\[\]'\"‘’“”/–-]+")


class Duplicates:
    def __init__(self) -> None:
        # By hash, since most keys are never met again.
        self._first: dict[int, str] = {}
        self._groups: dict[tuple[str, str], dict[str, Any]] = {}

    def add(self, source_id: str, cho: Node, aggregation: Node, others: dict[str, Node]) -> None:
        for same, key, value in _keys(cho, aggregation, others):
            first = self._first.setdefault(hash((same, key)), source_id)
            if first != source_id:
                new = {"same": same, "value": value, "records": 1, "ids": [first]}
                group = self._groups.setdefault((same, key), new)
                group["records"] += 1
                if group["records"] <= LARGEST_GROUP:
                    group["ids"].append(source_id)

    def to_json(self) -> dict[str, Any]:
        """The surest first. Records that share several keys are listed once."""
        order = (_MEDIA, _PAGE, _WORK)
        likely: dict[tuple[str, ...], dict[str, Any]] = {}
        large = []
        for group in sorted(self._groups.values(), key=lambda found: order.index(found["same"])):
            if group["records"] > LARGEST_GROUP:
                large.append(group | {"same": [group["same"]]})
            else:
                listed = likely.setdefault(tuple(group["ids"]), group | {"same": []})
                listed["same"].append(group["same"])
        return {
            "records": len({source_id for ids in likely for source_id in ids}),
            "groups": sorted(likely.values(), key=lambda group: -len(group["same"])),
            "widely_shared": sorted(large, key=lambda group: -group["records"]),
        }


def _keys(cho: Node, aggregation: Node, others: dict[str, Node]) -> Iterator[tuple[str, str, str]]:
    """What is the same, the key, and the value as written."""
    for same, name in ((_MEDIA, "edm:isShownBy"), (_PAGE, "edm:isShownAt")):
        for url in aggregation.links(name)[:1]:
            yield same, _SCHEME.sub("", url).rstrip("/"), url
    parts = []
    for names in (("dc:title",), ("dc:creator",), _DATES):
        values = next(filter(None, map(cho.get, names)), None)
        if not values:
            return
        parts.append("; ".join(sorted({_label(text_of(value), others) for value in values})))
    key = "|".join(_PUNCTUATION.sub(" ", part.casefold()).strip() for part in parts)
    yield _WORK, key, " · ".join(parts)


def _label(text: str, others: dict[str, Node]) -> str:
    return min(others[text].texts("skos:prefLabel"), default=text) if text in others else text
