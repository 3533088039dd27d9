"""JSON in which a field may be missing, one value or a list."""

from typing import Any


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]
