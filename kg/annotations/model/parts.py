"""Keep each body, target and selector to one kind, which the W3C's assertions tell by its keys."""

from muniment.kg.annotations.model.faults import InvalidAnnotation, shown
from muniment.kg.annotations.model.terms import Json, id_of, types_of

_SETS = ("Composite", "List", "Independents")
RANGE_ENDS = ("startSelector", "endSelector")
SELECTORS = ("selector", "state", "refinedBy", *RANGE_ENDS)
_SIMPLE_SELECTORS = tuple(
    f"{kind}Selector"
    for kind in ("Fragment", "Css", "XPath", "TextQuote", "TextPosition", "DataPosition", "Svg")
)


def check(node: Json, place: str, role: str, *, is_item: bool) -> None:
    if not isinstance(id_of(node), str | None):
        raise InvalidAnnotation(f"{place}.id", "one-id", "Give one string.")
    if "items" in node and node.get("type") != "Choice":
        is_set = any(kind in _SETS for kind in types_of(node))
        raise InvalidAnnotation(
            f"{place}.type",
            "items-in-choice",
            "Composite, List and Independents are not part of the standard. "
            f"Give the items directly, as a list in `{role}`."
            if is_set
            else 'Only a resource whose one type is "Choice" has `items`.',
        )
    is_text = role == "body" and "value" in node
    if role in SELECTORS:
        _check_selector(node, place)
    elif role == "source":
        for key in ("source", "purpose", "target"):
            if key in node:
                advice = "A source is a plain resource. Say this beside `source`, not in it."
                raise InvalidAnnotation(f"{place}.{key}", "plain-source", advice)
    elif role == "target" and is_item and "value" in node:
        advice = "Text can be a body, and not a target. Give the target's IRI alone."
        raise InvalidAnnotation(f"{place}.value", "target-not-text", advice)
    elif "target" in node and not (is_text or node.keys() & {"source", "items"}):
        advice = "Only an annotation has one. Refer to another annotation by its IRI alone."
        raise InvalidAnnotation(f"{place}.target", "target-of-annotation", advice)


def check_range_end(said: object, place: str) -> None:
    if not isinstance(said, dict) or said.get("type") not in _SIMPLE_SELECTORS:
        advice = f"Give an object whose type is one of {', '.join(_SIMPLE_SELECTORS)}."
        raise InvalidAnnotation(place, "range-end-kind", advice)


def _check_selector(node: Json, place: str) -> None:
    if not isinstance(kind := node.get("type", ""), str):
        advice = f"It is {shown(kind)}. Give one word, such as FragmentSelector."
        raise InvalidAnnotation(f"{place}.type", "one-type", advice)
