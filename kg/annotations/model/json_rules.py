"""The rules that RDF hides: it has no null, no list of one, and no second spelling of a key."""

import json
import re
from collections import Counter
from datetime import UTC, datetime

from muniment.kg.annotations.model import editing, parts, repairs, terms
from muniment.kg.annotations.model.faults import InvalidAnnotation, shown
from muniment.kg.annotations.model.terms import Json, Terms, is_iri

_DATES = {"created", "modified", "generated", "sourceDate", "sourceDateStart", "sourceDateEnd"}
_SINGLE = (_DATES - {"sourceDate"}) | {
    *("bodyValue", "value", "exact", "prefix", "suffix", "start", "end", "conformsTo"),
    *("source", "canonical", "stylesheet", "startSelector", "endSelector", "cached"),
}
_RESOURCES = {"body", "target", "source", "items"}
_PARTS = _RESOURCES | {"selector", "state", "refinedBy", "startSelector", "endSelector"}
_ONLY_IRIS = {"rights", "via", "canonical", "conformsTo", "cached"}
_OF_THE_MODEL = _DATES | _SINGLE | _PARTS | _ONLY_IRIS
_OF_THE_MODEL |= {"creator", "generator", "motivation", "purpose", "textDirection", "scope"}
_OF_THE_MODEL |= {"format", "language", "processingLanguage", "styleClass", "renderedVia"}
_ONE_SPELLING = (*terms.VOUCHED, "body", "bodyValue", "target", "motivation")
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:?[0-5]\d)", re.ASCII)


def apply(document: Json) -> None:
    """Check the document, and mend it in place."""
    if not isinstance(document.get("id", ""), str | None):
        raise InvalidAnnotation("id", "one-id", f"It is {shown(document['id'])}. Give one string.")
    _check_spellings(document, terms.bundled().with_inline(document["@context"]))
    _node(document, "", "")
    editing.edits(document)


def refuse_repeated_keys(text: str | bytes) -> None:
    """Of sound JSON. A parser would keep the last value, and lose the others in silence."""

    def check(entries: list[tuple[str, object]]) -> None:
        if len(dict(entries)) < len(entries):
            ((key, _),) = Counter(key for key, _ in entries).most_common(1)
            raise InvalidAnnotation(key[:80], "one-key", "Give it once, with a list for several.")

    json.loads(text, object_pairs_hook=check)


def _check_spellings(document: Json, vocabulary: Terms) -> None:
    proper = {vocabulary.word(key): key for key in _ONE_SPELLING}
    for key in document:
        is_claim = key.startswith(("dcterms:", "http://purl.org/dc/terms/"))
        if not is_claim and proper.get(iri := vocabulary.word(key), key) != key:
            raise InvalidAnnotation(key[:80], "one-spelling", f"Write it as `{proper[iri]}`.")


def _node(node: Json, place: str, role: str, *, is_item: bool = False) -> None:
    for key in [key for key in node if key in _OF_THE_MODEL and node[key] in (None, [])]:
        del node[key]
    if role:
        repairs.mend_part(node, role, is_item=is_item)
        parts.check(node, place.rstrip("."), role, is_item=is_item)
    for key, said in node.items():
        if key in _OF_THE_MODEL:
            node[key] = _values(said, place + key, key, role if key == "items" else key)


def _values(said: object, place: str, key: str, role: str) -> object:
    if not isinstance(said, list):
        if key == "items":
            raise InvalidAnnotation(place, "items-list", "Give the items as a list.")
        return _value(said, place, key, role)
    if key in _SINGLE:
        raise InvalidAnnotation(place, "single-value", "Give one value, and not a list.")
    return [_value(each, f"{place}[{index}]", key, role) for index, each in enumerate(said)]


def _value(said: object, place: str, key: str, role: str) -> object:
    if said is None or isinstance(said, list):
        raise InvalidAnnotation(place, "flat-list", "A list here holds no null and no other list.")
    if key in _DATES:
        return _in_utc(said, place)
    if key in ("start", "end") and (type(said) is not int or said < 0):
        raise InvalidAnnotation(
            place, "position", f"It is {shown(said)}. Give a whole number, 0 or more."
        )
    if isinstance(said, dict):
        if key in _ONLY_IRIS or key == "textDirection" or "@value" in said:
            raise InvalidAnnotation(place, "plain-value", "Give a string, and not an object.")
        if key in _PARTS:
            _node(said, f"{place}.", role, is_item=key == "items")
    elif key == "textDirection" and said not in ("ltr", "rtl", "auto"):
        raise InvalidAnnotation(place, "direction", f"It is {shown(said)}. Give ltr, rtl or auto.")
    elif key in _PARTS and not is_iri(said):
        raise InvalidAnnotation(
            place, "iri-or-object", f"It is {shown(said)}. Give an absolute IRI or an object."
        )
    if key in parts.RANGE_ENDS:
        parts.check_range_end(said, place)
    return repairs.agent(said) if key in ("creator", "generator") else said


def _in_utc(said: object, place: str) -> str:
    found = _MOMENT.fullmatch(said) if isinstance(said, str) else None
    try:
        if found:
            moment = datetime.fromisoformat(found[1] + found[3]).astimezone(UTC)
            return f"{moment.replace(tzinfo=None).isoformat()}{found[2] or ''}Z"
    except (ValueError, OverflowError):
        pass
    raise InvalidAnnotation(
        place,
        "date-time",
        f"It is {shown(said)}. Give a date and time with a zone, such as 2024-05-17T09:30:00Z.",
    )
