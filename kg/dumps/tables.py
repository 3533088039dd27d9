"""Records as a table, in CSV and for Excel. The columns are the same for every dataset."""

import csv
import io
import logging
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from muniment.kg import edm
from muniment.kg.dumps.rows import Row
from muniment.kg.serialise.crosswalks.flat import FlatRecord

log = logging.getLogger(__name__)

_OF_OBJECT = tuple(edm.CLASSES[edm.CHO])
_OF_AGGREGATION = tuple(
    name for name in edm.CLASSES[edm.AGGREGATION] if name not in ("edm:aggregatedCHO", "dc:rights")
)
HEADING = ("id", "dataset", "valid", *_OF_OBJECT, *_OF_AGGREGATION)
_COLUMN = {name: place for place, name in enumerate(HEADING)}
_SEPARATOR = " | "
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
# Excel's limits: rows in a sheet, and UTF-16 units in a cell.
SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_CUT = " […]"
_PIECE = 1024 * 1024


def looks_like_formula(text: str) -> bool:
    return text.lstrip().startswith(_FORMULA_STARTS)


def as_csv(rows: Iterable[Row], base_url: str) -> Iterator[str]:
    yield _csv_line(HEADING)
    for row in rows:
        cells = _cells(row, base_url)
        yield _csv_line([f"'{c}" if c and looks_like_formula(c) else c for c in cells])


def as_workbook(rows: Iterable[Row], base_url: str) -> Iterator[bytes]:
    """Empty pieces until the workbook is whole, so that the caller can give up meanwhile."""
    import xlsxwriter

    with TemporaryDirectory(prefix="muniment-") as folder:
        path = Path(folder, "records.xlsx")
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        book = xlsxwriter.Workbook(path, options)
        try:
            yield from _fill(book, (_cells(row, base_url) for row in rows))
            book.close()
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()
        with path.open("rb") as file:
            yield from iter(partial(file.read, _PIECE), b"")


def _cells(row: Row, base_url: str) -> list[str]:
    record = FlatRecord(row.lines, base_url)
    cells = [record.iri, row.dataset, str(row.valid).lower(), *[""] * (len(HEADING) - 3)]
    for name in (record.object.keys() | record.aggregation.keys()) & _COLUMN.keys():
        values = record.of_object(name)
        if name in edm.CLASSES[edm.AGGREGATION]:
            values += record.of_aggregation(name)
        cells[_COLUMN[name]] = _SEPARATOR.join(dict.fromkeys([value.text for value in values]))
    return cells


def _csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    # Quoted throughout, or a spreadsheet that splits at semicolons would find cells in a text.
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(cells)
    return line.getvalue()


def _fill(book: Any, table: Iterable[list[str]]) -> Iterator[bytes]:
    # With this, a cell stays text even when somebody edits it.
    quoted = book.add_format({"quote_prefix": True})
    sheet, number, cut = _new_sheet(book), 1, 0
    for cells in table:
        if number == SHEET_ROWS:
            sheet, number = _new_sheet(book), 1
        for column, whole in enumerate(cells):
            if not whole:
                continue
            text = _fitted(whole)
            cut += text is not whole
            if text.startswith("<r>"):  # which xlsxwriter would take for its own markup
                sheet.write_rich_string(number, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(
                    number, column, text, quoted if looks_like_formula(text) else None
                )
        number += 1
        yield b""
    if cut:
        log.warning(
            "Cells cut to Excel's limit, and ending in%s: %d. CSV has them whole.", _CUT, cut
        )


def _new_sheet(book: Any) -> Any:
    earlier = len(book.worksheets())
    sheet = book.add_worksheet(f"Records {earlier + 1}" if earlier else "Records")
    sheet.set_column(0, len(HEADING) - 1, 24)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, HEADING, book.add_format({"bold": True}))
    return sheet


def _fitted(text: str) -> str:
    if len(text) <= _CELL_LENGTH // 2 or len(units := text.encode("utf-16-le")) <= 2 * _CELL_LENGTH:
        return text
    return units[: 2 * (_CELL_LENGTH - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
