"""The journal's format, and the way to it from each earlier one."""

import sqlite3
from collections.abc import Callable
from pathlib import Path

from muniment.kg.errors import StorageError

# The first takes format 1 to 2, and so on. A change to a released schema/ adds one.
STEPS: list[Callable[[sqlite3.Connection], object]] = []


def newest() -> int:
    return 1 + len(STEPS)


def refuse_newer(version: int, place: Path) -> None:
    if version > newest():
        raise StorageError(
            f"{place} has format {version}, and this Muniment reads up to {newest()}. "
            "Nothing was changed. Upgrade Muniment."
        )


def migrate(db: sqlite3.Connection, version: int) -> None:
    """Needs the caller's transaction, so that all steps happen or none."""
    for step in STEPS[version - 1 :]:
        step(db)
