"""Check what a client sends."""

from typing import Any, NamedTuple

from muniment.kg.errors import TooLarge, UsageError
from muniment.kg.namespaces import shorten
from muniment.kg.reconciliation import schema

BATCH_SIZE = 50
MOST_RESULTS = 50
MOST_IDS = 1000
MOST_PROPERTIES = 50
_USUAL_RESULTS = 5
_MOST_VALUES = 50
_LONGEST_TEXT = 1000


class Given(NamedTuple):
    """A property's value: text, or an entity that the client has already reconciled."""

    text: str
    id: str = ""


class Query(NamedTuple):
    text: str
    kinds: list[str]
    properties: dict[str, list[Given]]
    limit: int


def batch(sent: Any) -> dict[str, Query]:
    if not isinstance(sent, dict):
        raise UsageError('queries must be an object, such as {"q0": {"query": "Dürer"}}.')
    if len(sent) > BATCH_SIZE:
        raise TooLarge(f"The batch has {len(sent)} queries. Send up to {BATCH_SIZE} at a time.")
    return {key: _query(f"queries.{key[:50]}", query) for key, query in sent.items()}


def extension(sent: Any) -> tuple[list[str], list[str]]:
    """The ids of things, and of properties."""
    match sent:
        case {"ids": [*ids], "properties": [*wanted]}:
            names = [one.get("id") if isinstance(one, dict) else None for one in wanted]
            if len(ids) > MOST_IDS or len(names) > MOST_PROPERTIES:
                raise TooLarge(f"Send up to {MOST_IDS} ids and {MOST_PROPERTIES} properties.")
            if all(isinstance(text, str) for text in (*ids, *names)):
                return ids, [*map(str, names)]
    raise UsageError(
        'extend must be like {"ids": ["item/a/1"], "properties": [{"id": "dc:date"}]}.'
    )


def _query(place: str, sent: Any) -> Query:
    if not isinstance(sent, dict) or not ("query" in sent or sent.get("properties")):
        raise UsageError(f"{place} must be an object with query, properties or both.")
    text, limit, types = (sent.get(key) for key in ("query", "limit", "type"))
    if isinstance(text, dict | list):
        raise UsageError(f"{place}.query must be a string.")
    if limit is not None and (not isinstance(limit, int | float) or limit < 0):
        raise UsageError(f"{place}.limit must be a number that is not negative.")
    types = types if isinstance(types, list) else [types] if types else []
    if not all(isinstance(kind, str) for kind in types):
        raise UsageError(f"{place}.type must be a type's id, or a list of them.")
    asked = {*map(shorten, types)}
    # No thing is of two types.
    is_possible = len(asked) < 2 or sent.get("type_strict") != "all"
    return Query(
        _text(text),
        [kind for kind in schema.TYPES if is_possible and (kind in asked or not asked)],
        _properties(f"{place}.properties", sent.get("properties") or []),
        min(int(limit or _USUAL_RESULTS), MOST_RESULTS),
    )


def _properties(place: str, sent: Any) -> dict[str, list[Given]]:
    if not isinstance(sent, list) or not all(
        isinstance(one, dict) and isinstance(one.get("pid"), str) for one in sent
    ):
        raise UsageError(f'{place} must be like [{{"pid": "dc:creator", "v": "Dürer"}}].')
    found: dict[str, list[Given]] = {}
    for one in sent:
        for value in one["v"] if isinstance(one.get("v"), list) else [one.get("v")]:
            if isinstance(value, dict):
                given = Given(_text(value.get("name")), _text(value.get("id")))
            else:
                given = Given(_text(value))
            if any(given):
                found.setdefault(schema.property_id(one["pid"]), []).append(given)
    if sum(map(len, found.values())) > _MOST_VALUES:
        raise TooLarge(f"{place} has too many values. Send up to {_MOST_VALUES} with a query.")
    return found


def _text(value: Any) -> str:
    """A spreadsheet's cell may hold a year as 1471.0."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else " ".join(str(value)[:_LONGEST_TEXT].split())
