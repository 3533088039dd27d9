"""Find the row that names a table's columns."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from muniment.ingest.events import Reading
from muniment.ingest.lists.rows import choices, loosely, named, own_fields

# How many rows are looked at to learn a table's shape.
SAMPLE = 200
_HEADER_WITHIN = 30
_VALUE = re.compile(r"[\d\s.,:/+-]+|https?://\S+|.{120,}", re.DOTALL)


class Line(NamedTuple):
    """A row as it stands in the file."""

    number: int
    cells: list[str]
    # Why it cannot be split into cells, if so.
    fault: str = ""
    # The file ends in it, without a line ending.
    is_open: bool = False

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def matches(line: Line, wanted: Sequence[str]) -> int:
    return len(set(map(loosely, line.filled)) & set(map(loosely, wanted))) if wanted else 0


def is_labels(line: Line) -> bool:
    return 2 * sum(bool(_VALUE.fullmatch(cell)) for cell in line.filled) < len(line.filled)


def find_header(sample: list[Line], reading: Reading) -> Line | None:
    """`sample` is the first rows that are not empty."""
    if reading.header_row:
        return next((line for line in sample if line.number == reading.header_row), None)
    top, wanted = sample[:_HEADER_WITHIN], own_fields(reading)
    if most := max((matches(line, wanted) for line in top), default=0):
        best = [line for line in top if matches(line, wanted) == most]
        # A title may be the very word that heads a column.
        return next((line for line in best if len(line.filled) > 1 and is_labels(line)), best[0])
    if not sample:
        return None
    lengths = Counter(len(line.cells) for line in sample)
    usual = max(lengths, key=lambda length: (lengths[length], length))
    fullest = max(len(line.filled) for line in sample if len(line.cells) == usual)
    # A header fills nearly every column, which a title or a note above it does not.
    header = next((line for line in top if len(line.filled) >= 0.7 * fullest), top[0])
    return header if is_labels(header) else None


def column_names(header: Line) -> list[str]:
    """Headers that differ only in case or spacing get the spelling of the first."""
    first: dict[str, str] = {}
    names = (" ".join(cell.replace("\ufeff", "").split()) for cell in header.cells)
    return [
        first.setdefault(name.lower(), name) or f"column {n}" for n, name in enumerate(names, 1)
    ]


def missing_columns(names: list[str], reading: Reading) -> str:
    """What to say, after the table's name, if a mapping reads columns that are not there."""
    missing = [wanted for wanted in own_fields(reading) if named(wanted, names) is None]
    if not missing:
        return ""
    others = f" Also missing: {', '.join(missing[1:6])}." if missing[1:] else ""
    return (
        f"has no column “{missing[0]}”. {choices(missing[0], names)}{others} "
        "Correct the mapping or the header."
    )
