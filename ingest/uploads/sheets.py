"""Match the rows of a spreadsheet to the files that came with it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from muniment.ingest.events import Join, Request, Unreadable
from muniment.ingest.jobs.bounded import in_child
from muniment.ingest.lists.row_readers import rows_of_file
from muniment.ingest.lists.rows import Row, choices, named
from muniment.ingest.uploads import checking
from muniment.ingest.uploads.keeping import Offer
from muniment.kg import memory_cap
from muniment.kg.errors import FormatError, SourceError, UsageError
from muniment.kg.settings import MB, Settings
from muniment.kg.uploads.model import Details

MOST_FILES = 500
DETAILS = tuple(field.name for field in fields(Details))
_COLUMNS = ("file", "public", *DETAILS)
_MOST_MB_UNPACKED = 20
_MEMORY_MB = 2048
_MOST_FAULTS = 10
# What the table readers say that is of no use to a user with a form.
_FOR_OPERATORS = re.compile(r", for the join sheet,|, or give --encoding.*(?=\.$)")
_SWITCHES = dict.fromkeys(("true", "yes", "on", "1"), True)
_SWITCHES |= dict.fromkeys(("false", "no", "off", "0", ""), False)


def offer_of(path: Path, name: str, said: Mapping[str, str]) -> Offer:
    """`said` holds a form's fields, or a row's cells."""
    public = _SWITCHES.get(said.get("public", "").strip().lower())
    if public is None:
        raise UsageError(f"public is {said['public'][:40]!r}. Give true or false.")
    details = Details(**{key: said.get(key, "") for key in DETAILS})
    return Offer(path, name, checking.checked(details), public)


def offers_in(
    settings: Settings,
    sheet: Path,
    sent: Sequence[tuple[str, Path]],
    defaults: Mapping[str, str],
) -> list[Offer]:
    """Every file needs one row, and every row a file. `defaults` fill empty cells."""
    waiting = {_comparable(name): (name, path) for name, path in sent}
    if len(waiting) < len(sent):
        raise UsageError("Two files have the same name, so no row can tell them apart. Rename one.")
    offers, faults = [], []
    for row in in_child("Reading the sheet", settings.media_timeout, _rows, settings, sheet):
        try:
            cells = _cells(row.fields)
            if not (found := waiting.pop(_comparable(cells.get("file", "")), None)):
                wanted = cells.get("file", "")[:200]
                raise UsageError(f"No file “{wanted}” was sent, or an earlier row has it.")
            offers.append(offer_of(found[1], found[0], {**defaults, **cells}))
        except UsageError as error:
            faults.append(f"Row {row.position}: {error}")
    faults += [f"{checking.plain_name(name)} has no row. Add one." for name, _ in waiting.values()]
    if faults:
        more = len(faults) - _MOST_FAULTS
        shown = faults[:_MOST_FAULTS] + ([f"There are {more} more faults."] if more > 0 else [])
        raise UsageError(" ".join([*shown, "Nothing was uploaded."]))
    return offers


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", checking.plain_name(name)).casefold() if name else ""


def _cells(row: dict[str, Any]) -> dict[str, str]:
    cells = {}
    for heading, value in row.items():
        if value is None or not str(value).strip():
            continue
        if not (column := named(heading, _COLUMNS)):
            raise UsageError(
                f"The column “{heading[:40]}” is unknown. {choices(heading, _COLUMNS)}"
            )
        if isinstance(value, list | dict):
            raise UsageError(f"There are several values for {column}. Give one.")
        cells[column] = str(value).strip()
    return cells


def _rows(settings: Settings, sheet: Path) -> list[Row]:
    memory_cap.impose(_MEMORY_MB * MB)
    small = replace(settings, max_source_mb=_MOST_MB_UNPACKED, max_document_mb=_MOST_MB_UNPACKED)
    rows: list[Row] = []
    try:
        table = Join("sheet", "file", "file", file=sheet.name)
        for row in rows_of_file(table, Request(str(sheet), small)):
            if isinstance(row, Unreadable):
                raise FormatError(f"{row.item.place}: {row.reason}")
            if isinstance(row, Row):
                rows.append(row)
            if len(rows) > MOST_FILES:
                raise FormatError(f"The sheet has over {MOST_FILES} rows. Split the batch.")
    except SourceError as error:
        raise FormatError(_FOR_OPERATORS.sub("", str(error))) from None
    return rows
