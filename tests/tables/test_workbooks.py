import datetime
import io
import sys
import zipfile

import openpyxl
import pytest

from muniment.ingest.events import Join
from muniment.kg.errors import UsageError


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


OBJECTS = [["id", "title"], [1, "Map"], [2, "Vase"]]
ROWS = [{"id": "1", "title": "Map"}, {"id": "2", "title": "Vase"}]


def test_typed_cells_give_the_text_of_a_clean_file(saved):
    header = [None, "id", "year", "made", "shown", "width", "note"]
    cells = [None, "007", 1850.0, datetime.datetime(1950, 3, 4), True, 0.1 + 0.2, "#DIV/0!"]
    outcome = saved("a.xlsx", xlsx(Objects=[[], [None, "Our objects"], [], header, [], cells]))
    assert (
        outcome.rows
        == saved("a.csv", "id,year,made,shown,width\n007,1850,1950-03-04,true,0.3\n").rows
    )
    assert outcome.items[0].position == 6 and "cell G6" in outcome.notices


def test_the_sheet_is_found_or_named(saved):
    book = xlsx(
        Cover=[["Read me"]], Empty=[], Objects=OBJECTS, People=[["name", "role"], ["A", "B"]]
    )
    found = saved("a.xlsx", book)
    assert found.rows == ROWS and "People" in found.notices
    assert saved("a.xlsx", book, sheet="people").rows == [{"name": "A", "role": "B"}]
    assert saved("a.xlsx", book, fields=("Name",)).rows == [{"name": "A", "role": "B"}]
    with pytest.raises(UsageError, match="nearest is “Objects”"):
        saved("a.xlsx", book, sheet="Objets")


def test_child_rows_come_from_another_sheet(saved):
    book = xlsx(Tags=[["id", "tag"], ["2", "clay"]], Objects=OBJECTS)
    rows = saved("a.xlsx", book, joins=(Join("tags", "id", "id", sheet="Tags"),)).rows
    assert rows == [ROWS[0], ROWS[1] | {"tags": [{"id": "2", "tag": "clay"}]}]


def test_a_workbook_in_an_archive_stays_whole(saved):
    assert (
        saved("a.zip", zipped({"a.xlsx": xlsx(Objects=OBJECTS), "~$a.xlsx": "lock"})).rows == ROWS
    )


def test_an_opendocument_spreadsheet_is_read(saved):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, r))}</table:table-row>" for r in OBJECTS
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
    }
    assert saved("a.ods", zipped(parts)).rows == ROWS


def test_an_old_excel_file_is_read(saved):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Objects")
    for row, cells in enumerate(OBJECTS):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    book.save(file)
    assert saved("a.xls", file.getvalue()).rows == ROWS


def test_a_workbook_that_would_fill_the_memory_is_refused(saved):
    sheet = '<row><c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>'
    sparse = zipped({"xl/workbook.xml": "", "xl/worksheets/sheet1.xml": sheet})
    assert "XFD1048576" in saved("a.xlsx", sparse).failures[0]
    swollen = zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": bytes(140 << 20)})
    assert "unpacks to far more" in saved("b.xlsx", swollen).failures[0]


def test_a_damaged_workbook_fails_with_advice(saved):
    assert "Save it again" in saved("a.xlsx", zipped({"xl/workbook.xml": "<"})).failures[0]


def test_a_missing_library_is_named_with_its_install_command(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "pip install 'muniment[excel]'" in saved("a.xlsx", xlsx(Objects=OBJECTS)).error


def test_dates_before_1900_are_kept(saved):
    rows = [[], [None, "id", "made", "depth"], [None, 1, datetime.date(1789, 7, 14), -3]]
    rows.append([None, 2, datetime.time(10, 30), 4])
    assert saved("a.xlsx", xlsx(Notes=[], Objects=rows)).rows == [
        {"id": "1", "made": "1789-07-14", "depth": "-3"},
        {"id": "2", "made": "10:30:00", "depth": "4"},
    ]
