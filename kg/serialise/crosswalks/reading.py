"""Read a stored record for a crosswalk. A harvester waits for this, so it avoids patterns."""

import json
from collections.abc import Callable
from typing import TypeVar

from muniment.kg import iris
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import shorten
from muniment.kg.quality import dqv

Made = TypeVar("Made")

# No other schema has a place for how a link was made, for our grades or for our thumbnails.
OUR_NOTES = tuple(f"<{path}" for path in (iris.LINKS, dqv.PREFIX, iris.THUMBNAILS))
OUR_ADDITIONS = (*OUR_NOTES, f"<{iris.ENTITIES}")
LONGEST_REMEMBERED = 300
MOST_REMEMBERED = 20_000


class Statements(dict[str, tuple[str, Made]]):
    """From a line without its subject to its property, and what `make` makes of its value.

    Most of what a record says, others have said before, so the short ones are remembered.
    """

    def __init__(self, make: Callable[[str, Value], tuple[str, Made]]) -> None:
        self._make = make

    def __missing__(self, rest: str) -> tuple[str, Made]:
        predicate, _, term = rest[: rest.rindex(" <")].partition("> ")
        made = self._make(shorten(predicate), term[1:-1] if term[0] == "<" else _literal(term))
        if len(rest) <= LONGEST_REMEMBERED:
            if len(self) >= MOST_REMEMBERED:
                self.clear()
            self[rest] = made
        return made

    def by_subject(
        self, lines: list[str], without: tuple[str, ...]
    ) -> dict[str, dict[str, list[Made]]]:
        """The object comes first. Our IRIs stay relative."""
        found: dict[str, dict[str, list[Made]]] = {}
        properties: dict[str, list[Made]] = {}
        last, is_wanted = "", False
        for line in lines:
            subject, _, rest = line.partition("> <")
            if subject != last:
                last = subject
                is_wanted = not subject.startswith(without)
                if is_wanted:
                    properties = found.setdefault(subject[1:], {})
            if is_wanted:
                name, made = self[rest]
                if name in properties:
                    properties[name].append(made)
                else:
                    properties[name] = [made]
        return found


def unescaped(text: str) -> str:
    """What stands between a literal's quotation marks."""
    return str(json.loads(f'"{text}"')) if "\\" in text else text


def _literal(term: str) -> Literal:
    end = term.rindex('"') + 1
    text = unescaped(term[1 : end - 1])
    if term.startswith("@", end):
        return Literal(text, term[end + 1 :])
    return Literal(text, "", term[end + 3 : -1])
