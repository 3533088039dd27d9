"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from muniment.ingest.events import Notice
from muniment.ingest.lists import Candidate
from muniment.ingest.lists.rows import Rows, choices, loosely, named, own_fields
from muniment.ingest.lists.tables.cells import cell_text
from muniment.ingest.lists.tables.early_dates import early_dates
from muniment.ingest.lists.tables.grid import table_rows
from muniment.ingest.lists.tables.headers import SAMPLE, Line, matches
from muniment.ingest.lists.tables.workbook_trial import can_be_opened
from muniment.ingest.sniffing import Syntax
from muniment.ingest.sources.unpacking import allowance_for
from muniment.kg.errors import FormatError, SourceError, UsageError
from muniment.kg.settings import MB

# A sheet is held as a full rectangle, at 32 bytes a cell, however few cells are filled.
MAX_CELLS = 50_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"([^<>/]*)>')
_OLD_WORKBOOK = re.compile(
    b"W\0o\0r\0k\0b\0o\0o\0k\0|B\0o\0o\0k\0\0\0|E\0n\0c\0r\0y\0p\0t\0e\0d\0P"
)
_ADVICE = "Save it again without a password, or as CSV."


def recognises(candidate: Candidate) -> bool:
    if candidate.syntax == Syntax.OFFICE:
        return bool(_OLD_WORKBOOK.search(candidate.buffer))
    return candidate.syntax == Syntax.WORKBOOK


def rows(candidate: Candidate) -> Rows:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise SourceError(
            f"{candidate.name} is a workbook, which needs python-calamine. "
            "Run: pip install 'muniment[excel]'"
        ) from None
    if candidate.syntax == Syntax.WORKBOOK:
        yield from _inspect(candidate)
    if not can_be_opened(candidate.buffer[:]):
        raise FormatError(
            "The workbook needs too much memory to open, or is damaged. Delete any stray cell "
            "far from the table, or save the sheet as CSV."
        )
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(candidate.buffer)) as book:
            sheet, unread = _choose(book, candidate)
            if unread:
                yield Notice(
                    f"{candidate.name}: the sheet “{sheet}” was read, and not "
                    f"{', '.join(unread[:5])}. To choose, give --sheet."
                )
            yield from table_rows(
                _lines(book, sheet, candidate), f"{candidate.name}, sheet {sheet}", candidate
            )
    except CalamineError as error:
        raise FormatError(f"The workbook cannot be opened ({error}). {_ADVICE}") from error


def _choose(book: Any, candidate: Candidate) -> tuple[str, list[str]]:
    """The sheet to read, and the others that have something in them."""
    reading = candidate.request.reading
    if reading.sheet:
        numbered = {str(n): name for n, name in enumerate(book.sheet_names, 1)}
        if found := named(reading.sheet, book.sheet_names) or numbered.get(reading.sheet):
            return found, []
        hint = choices(reading.sheet, book.sheet_names)
        error = FormatError if candidate.in_collection else UsageError
        raise error(f"{candidate.name} has no sheet “{reading.sheet}”. {hint}")
    joined = {loosely(join.sheet or join.table) for join in reading.joins if not join.file}
    wanted, fits = own_fields(reading), {}
    for sheet in book.sheets_metadata:
        if loosely(sheet.name) in joined or "WorkSheet" not in str(sheet.typ):
            continue
        lines = (line for line in _lines(book, sheet.name, candidate) if any(line.cells))
        if sample := list(islice(lines, SAMPLE)):
            fits[sheet.name] = (
                max(matches(line, wanted) for line in sample),
                str(sheet.visible).endswith(".Visible"),
                sum(len(line.filled) > 1 for line in sample) > 1,  # not a cover sheet
            )
    if not fits:
        raise FormatError("The workbook has no sheet with anything in it.")
    best = max(fits, key=fits.__getitem__)
    return best, [name for name in fits if name != best]


def _lines(book: Any, name: str, candidate: Candidate) -> Iterator[Line]:
    sheet = book.get_sheet_by_name(name)
    dates = cache(lambda: early_dates(candidate, name))
    if sheet.start is not None:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, datetime.time):
                    cells[column] = dates().get((number - 1, sheet.start[1] + column), cell)
            yield Line(number, [cell_text(cell) for cell in cells])


def _inspect(candidate: Candidate) -> Iterator[Notice]:
    """Refuse what would fill the memory, and tell of error cells, which calamine gives as empty."""
    settings = candidate.request.settings
    try:
        with zipfile.ZipFile(candidate.file) as archive:
            parts = archive.infolist()
            if {part.compress_type for part in parts} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise FormatError(f"The workbook is packed by an unusual method. {_ADVICE}")
            if sum(part.file_size for part in parts) > allowance_for(
                len(candidate.buffer), settings
            ):
                raise FormatError("The workbook unpacks to far more than its size. Save it as CSV.")
            for part in (part for part in parts if "media/" not in part.filename):
                with archive.open(part) as stream:  # to its end, which proves the size it claims
                    yield from _inspect_part(iter(lambda: stream.read(MB), b""), candidate.name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise FormatError(f"The workbook is damaged ({error}). {_ADVICE}") from error


def _inspect_part(chunks: Iterator[bytes], name: str) -> Iterator[Notice]:
    columns: set[bytes] = set()
    height, error, tail = 0, "", b""
    for chunk in chunks:
        for column, row, attributes in _FILLED_CELL.findall(tail + chunk):
            columns.add(column)
            height = max(height, int(row))
            if not error and b't="e"' in attributes:
                error = (column + row).decode()
        tail = chunk[-200:]
    last = max(columns, key=lambda column: (len(column), column), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    if width * height > MAX_CELLS:
        raise FormatError(
            f"A sheet reaches to {last.decode()}{height}, which is more than {MAX_CELLS:,} cells. "
            "Delete any stray cell far from the table, or save the sheet as CSV."
        )
    if error:
        yield Notice(f"{name}, cell {error} is a formula's error. Such cells were left out.")
