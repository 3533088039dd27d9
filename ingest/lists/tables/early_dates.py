"""Dates before 1900 in xlsx. LibreOffice saves them as negative days, which calamine loses."""

import datetime
import zipfile
from contextlib import suppress
from pathlib import PurePosixPath

from lxml import etree

from muniment.ingest.lists import Candidate

_NOT_XLSX = (KeyError, zipfile.BadZipFile, etree.XMLSyntaxError)


def early_dates(candidate: Candidate, sheet: str) -> dict[tuple[int, int], datetime.date]:
    """Each negative number of a sheet as a date, by row and column from 0."""
    found = {}
    with suppress(*_NOT_XLSX), zipfile.ZipFile(candidate.file) as archive:
        part, epoch = _part_and_epoch(archive, sheet)
        with archive.open(part) as stream:
            for _, row in etree.iterparse(stream, tag="{*}row", resolve_entities=False):
                for cell in row:
                    if (days := cell.findtext("{*}v", "")).startswith("-"):
                        with suppress(ValueError, OverflowError):
                            date = epoch + datetime.timedelta(days=float(days))
                            found[_place(cell.get("r", ""))] = date
                row.clear()
    return found


def _part_and_epoch(archive: zipfile.ZipFile, sheet: str) -> tuple[str, datetime.date]:
    parser = etree.XMLParser(resolve_entities=False)
    book = etree.fromstring(archive.read("xl/workbook.xml"), parser)
    links = etree.fromstring(archive.read("xl/_rels/workbook.xml.rels"), parser)
    ids = {
        entry.get("name"): value
        for entry in book.iter("{*}sheet")
        for key, value in entry.items()
        if key.endswith("}id")
    }
    target = {link.get("Id"): link.get("Target", "") for link in links}[ids[sheet]]
    from_1904 = any(e.get("date1904") in ("1", "true") for e in book.iter("{*}workbookPr"))
    epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    return str(PurePosixPath("xl", target)).lstrip("/"), epoch


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    return int(reference[len(letters) :]) - 1, column - 1
