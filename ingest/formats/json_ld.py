"""Make JSON-LD safe to expand: no context is ever fetched, and no key vanishes unnoticed."""

import json
from functools import partial
from typing import Any

from muniment.ingest.draft import Repair
from muniment.kg import iris
from muniment.kg.errors import FormatError
from muniment.kg.findings import quoted
from muniment.kg.serialise import json_ld

# JSON-LD drops keys that its context does not define. Given this vocabulary, it keeps them.
UNMAPPED = "x-unmapped://"
MAX_DEPTH = 64


def parse_json(text: str, repairs: list[Repair]) -> Any:
    try:
        return json.loads(text, strict=False, object_pairs_hook=partial(_object, repairs))
    except RecursionError as error:
        raise too_deep() from error
    except ValueError as error:
        raise FormatError(f"The JSON is not valid: {error}. Correct that place.") from error


def with_local_contexts(document: Any) -> Any:
    return {"@context": {"@vocab": UNMAPPED}, "@graph": _inline(_as_list(document), 0)}


def _object(repairs: list[Repair], pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON parser would keep only the last value of a repeated key."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found and found[key] != value:
            problem, advice = f"The key {quoted(key)} is repeated.", "Give its values as one list."
            repairs.append(Repair("json-syntax", problem, "All its values were kept.", advice))
            value = _as_list(found[key]) + _as_list(value)
        found[key] = value
    return found


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _inline(value: Any, depth: int, is_context: bool = False) -> Any:
    if depth > MAX_DEPTH:
        raise too_deep()
    if isinstance(value, list):
        return [_inline(member, depth + 1, is_context) for member in value]
    if isinstance(value, dict):
        if "@import" in value:
            raise _never_fetched(value["@import"])
        return {key: _inline(inner, depth + 1, key == "@context") for key, inner in value.items()}
    if not isinstance(value, str):
        return value
    if not is_context:
        return value.encode("utf-8", "replace").decode()  # JSON can escape half a character
    if value.endswith(iris.CONTEXT):
        return json_ld.context()
    raise _never_fetched(value)


def _never_fetched(address: str) -> FormatError:
    return FormatError(
        f"The JSON-LD takes its context from {address}, and contexts are never fetched. "
        "Put the context itself in the file."
    )


def too_deep() -> FormatError:
    return FormatError(f"The JSON is nested more than {MAX_DEPTH} levels deep. Flatten it.")
