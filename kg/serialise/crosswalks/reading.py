"""Read a stored record for a crosswalk. A harvester waits for this, so it avoids patterns."""

import json
from functools import lru_cache
from typing import TypeAlias

from muniment.kg import iris
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import shorten
from muniment.kg.quality import dqv

Properties: TypeAlias = dict[str, list[Value]]

# No other schema has a place for how a link was made, for our grades or for our thumbnails.
_OUR_NOTES = tuple(f"<{path}" for path in (iris.LINKS, dqv.PREFIX, iris.THUMBNAILS))
_OUR_ADDITIONS = (*_OUR_NOTES, f"<{iris.ENTITIES}")
_LONGEST_REMEMBERED = 300


def resources(lines: list[str], *, with_links: bool) -> dict[str, Properties]:
    """By IRI, the object first. Our IRIs stay relative, and classes are values of rdf:type."""
    unwanted = _OUR_NOTES if with_links else _OUR_ADDITIONS
    found: dict[str, Properties] = {}
    last = ""
    properties: Properties = {}
    for line in lines:
        if line.startswith(unwanted):
            continue
        subject, _, rest = line.partition("> <")
        name, value = _remembered(rest) if len(rest) <= _LONGEST_REMEMBERED else _statement(rest)
        if not with_links and type(value) is str and value.startswith(iris.ENTITIES):
            continue
        if subject != last:
            last, properties = subject, found.setdefault(subject[1:], {})
        if name in properties:
            properties[name].append(value)
        else:
            properties[name] = [value]
    return found


def absolute(iri: str, base_url: str) -> str:
    return base_url + iri if iri.startswith("/") else iri


def _statement(rest: str) -> tuple[str, Value]:
    """`rest` is a line from within its predicate on."""
    predicate, _, term = rest[: rest.rindex(" <")].partition("> ")
    if term[0] == "<":
        return shorten(predicate), term[1:-1]
    end = term.rindex('"') + 1
    text = json.loads(term[:end]) if "\\" in term else term[1 : end - 1]
    if term.startswith("@", end):
        return shorten(predicate), Literal(text, term[end + 1 :])
    return shorten(predicate), Literal(text, "", term[end + 3 : -1])


_remembered = lru_cache(maxsize=16384)(_statement)
