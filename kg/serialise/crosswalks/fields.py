"""A record's lines as the XML elements of a flat format, in one pass.

A harvester waits for this. Most lines say what other records have said, and cost one look-up.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple, TypeAlias

from muniment.kg import edm, iris
from muniment.kg.namespaces import expand
from muniment.kg.serialise.crosswalks import flat, reading
from muniment.kg.serialise.xml_text import element

# By the number of their field. Lines keep their order within one.
Elements: TypeAlias = defaultdict[int, list[str]]

# Under this number is the fact that an IRI may stand for other words than its own.
_INDIRECT = -1
_TELLING = frozenset(f"<{expand(name)}" for name in (*flat.LABELS, flat.INHERITS))
# Few other records repeat these, and remembering them would crowd out the rest.
_UNIQUE = frozenset(
    f"<{expand(name)}"
    for name in ("dc:identifier", "owl:sameAs", "edm:aggregatedCHO", *edm.MEDIA_LINKS)
)


class Field(NamedTuple):
    """A property of the object or of its aggregation, and the element that it becomes."""

    name: str
    tag: str
    of_aggregation: bool = False
    has_language: bool = True


class Fields(dict[str, tuple[int, str] | None]):
    """From a line without the record's IRI to its field's number and its element."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self._fields = list(fields)
        self._by_start = {
            (iris.AGGREGATION if one.of_aggregation else "", f"<{expand(one.name)}"): (number, one)
            for number, one in enumerate(self._fields)
        }

    def number(self, name: str, *, of_aggregation: bool = False) -> int:
        return self._by_start[iris.AGGREGATION if of_aggregation else "", f"<{expand(name)}"][0]

    def read(self, lines: list[str], base_url: str) -> Elements:
        rests = map(str.removeprefix, lines, repeat(f"<{item_of(lines)}"))
        found: Elements = defaultdict(list)
        for number, written in filter(None, map(self.__getitem__, rests)):
            found[number].append(written)
        if found.pop(_INDIRECT, None):
            return self.of_record(flat.FlatRecord(lines, base_url))
        return found

    def of_record(self, record: flat.FlatRecord) -> Elements:
        """The same, for a record whose values need the rest of it."""
        found: Elements = defaultdict(list)
        for number, (name, tag, of_aggregation, has_language) in enumerate(self._fields):
            if name in (record.aggregation if of_aggregation else record.object):
                values = record.of_aggregation(name) if of_aggregation else record.of_object(name)
                found[number] = [
                    element(tag, value.text, value.language if has_language else "")
                    for value in values
                ]
        return found

    def __missing__(self, rest: str) -> tuple[int, str] | None:
        subject, predicate, term = rest.split("> ", 2)
        made = None
        if known := self._by_start.get((subject, predicate)):
            number, (_, tag, _, has_language) = known
            if term[0] == '"':
                text, _, tail = term[1:].rpartition('"')
                language = tail[1 : tail.index(" ")] if has_language and tail[0] == "@" else ""
                made = number, element(tag, reading.unescaped(text), language)
            elif term[1] != "/":
                made = number, element(tag, term[1 : term.index("> ")])
            elif not term.startswith(iris.ENTITIES, 1):
                made = _INDIRECT, ""
        elif predicate in _TELLING and not subject.startswith(reading.OUR_ADDITIONS):
            made = _INDIRECT, ""
        if predicate not in _UNIQUE and len(rest) <= reading.LONGEST_REMEMBERED:
            if len(self) >= reading.MOST_REMEMBERED:
                self.clear()
            self[rest] = made
        return made


def item_of(lines: list[str]) -> str:
    return lines[0][1 : lines[0].index("> ")]


def joined(start: str, found: Elements, end: str) -> str:
    """In the order of the fields, and each element once."""
    elements = [start]
    for number in sorted(found):
        elements += found[number]
    return "\n".join((*dict.fromkeys(elements), end))
