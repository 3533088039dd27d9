"""Make JSON-LD safe to expand: no context is ever fetched, and no key vanishes unnoticed."""

import json
from typing import Any

from muniment.kg import iris
from muniment.kg.errors import FormatError
from muniment.kg.serialise import json_ld

# JSON-LD drops keys that its context does not define. Given this vocabulary, it keeps them.
UNMAPPED = "x-unmapped://"
MAX_DEPTH = 64


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except RecursionError as error:
        raise _too_deep() from error
    except ValueError as error:
        raise FormatError(f"The JSON is not valid: {error}. Correct that place.") from error


def with_local_contexts(document: Any) -> Any:
    nodes = document if isinstance(document, list) else [document]
    return {"@context": {"@vocab": UNMAPPED}, "@graph": _inline(nodes, 0)}


def _inline(value: Any, depth: int, is_context: bool = False) -> Any:
    if depth > MAX_DEPTH:
        raise _too_deep()
    if isinstance(value, list):
        return [_inline(member, depth + 1, is_context) for member in value]
    if isinstance(value, dict):
        return {key: _inline(inner, depth + 1, key == "@context") for key, inner in value.items()}
    if not isinstance(value, str):
        return value
    if not is_context:
        return value.encode("utf-8", "replace").decode()  # JSON can escape half a character
    if value.endswith(iris.CONTEXT):
        return json_ld.context()
    raise FormatError(
        f"The JSON-LD takes its context from {value}, and contexts are never fetched. "
        "Put the context itself in the file."
    )


def _too_deep() -> FormatError:
    return FormatError(f"The JSON is nested more than {MAX_DEPTH} levels deep. Flatten it.")
