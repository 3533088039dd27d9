"""The word lists of vocab/places.toml."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from muniment.kg.linking.places.names import fold


def source() -> bytes:
    return files("muniment.vocab").joinpath("places.toml").read_bytes()


@cache
def table() -> dict[str, Any]:
    return tomllib.loads(source().decode())


def listed(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


@cache
def unknown() -> frozenset[str]:
    return frozenset(map(fold, listed(table()["unknown"])))


@cache
def not_towns() -> frozenset[str]:
    return frozenset(map(fold, listed(table()["not_towns"])))


def territories_of(codes: frozenset[str]) -> frozenset[str]:
    by_state = table()["territories"]
    return frozenset(code for state in codes for code in by_state.get(state, "").split())
