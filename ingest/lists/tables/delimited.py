"""CSV, TSV and the like."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice

from muniment.ingest.events import Reading
from muniment.ingest.lists import Candidate
from muniment.ingest.lists.rows import Rows, own_fields
from muniment.ingest.lists.tables.cells import cell_text
from muniment.ingest.lists.tables.grid import table_rows
from muniment.ingest.lists.tables.headers import SAMPLE, Line, find_header, matches
from muniment.ingest.lists.text_streams import Text, head_of
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import SourceError, UsageError
from muniment.kg.settings import MB

_NAME = re.compile(r"\.(csv|tsv|tab|psv)(\.(gz|bz2|xz))?$", re.IGNORECASE)
_RECORD_FILE = re.compile(r"\.(xml|rdf|ttl|nt|json|jsonld|mrc|bib|zip|gz)\b", re.IGNORECASE)
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}


def recognises(candidate: Candidate) -> bool:
    reading, has_name = candidate.request.reading, bool(_NAME.search(candidate.name))
    if candidate.syntax != Syntax.TEXT and not (has_name and candidate.syntax == Syntax.BINARY):
        return False
    wanted = own_fields(reading)
    if not candidate.in_collection and (has_name or wanted or reading.delimiter):
        return True
    head = head_of(candidate)
    sample = _sample(head, _separator(head, reading))
    if has_name:
        return bool(wanted) or not _is_inventory(sample)
    if (header := find_header(sample, reading)) is None or len(header.filled) < 2:
        return False
    if candidate.in_collection:
        return bool(wanted) and matches(header, wanted) == len(wanted)
    body = [len(line.cells) == len(header.cells) for line in sample if line.number > header.number]
    is_prose = any(len(cell.split()) > 5 or cell.endswith(".") for cell in header.cells)
    return 2 * sum(body) > len(body) and not is_prose


def rows(candidate: Candidate) -> Rows:
    text = Text(candidate)
    yield from text.notices
    separator = _separator(text.open().read(65536), candidate.request.reading)
    with text.open() as stream:
        most = candidate.request.settings.max_document_mb * MB
        lines = _Splitter(iter(lambda: stream.readline(most), ""), separator, most, candidate.name)
        yield from table_rows(iter(lines), candidate.name, candidate)


def _is_inventory(sample: list[Line]) -> bool:
    """A table that lists the files around it, with their checksums perhaps."""
    files = sum(bool(_RECORD_FILE.search(line.cells[0])) for line in sample[1:])
    return 2 * files > len(sample[1:])


def _separator(head: str, reading: Reading) -> str:
    if given := reading.delimiter:
        given = _SEPARATORS.get(given.lower(), given.replace("\\t", "\t"))
        if len(given) != 1 or given in '"\r\n':
            raise UsageError(f"The delimiter is {given!r}. Give one character, or the word tab.")
        return given
    if declared := _DECLARATION.match(re.split("[\r\n]", head, maxsplit=1)[0]):
        return declared[1]

    def fit(separator: str) -> tuple[int, float, int]:
        sample = _sample(head, separator)
        header = find_header(sample, reading)
        if header is None or len(header.cells) < 2:
            return (matches(header, own_fields(reading)) if header else 0), 0, 0
        lengths = Counter(len(line.cells) for line in sample)
        share = lengths[len(header.cells)] / len(sample)
        return matches(header, own_fields(reading)), share, len(header.cells)

    return max((mark for mark in _SEPARATORS.values() if mark in head), key=fit, default=",")


def _sample(head: str, separator: str) -> list[Line]:
    lines = _Splitter(io.StringIO(head, newline=None), separator, len(head) + 1)
    return list(islice((line for line in lines if any(line.cells)), SAMPLE))


class _Splitter:
    """As csv.reader, but a stray quotation mark spoils no more than its own line."""

    def __init__(self, lines: Iterable[str], separator: str, most: int, name: str = "") -> None:
        self._lines, self._separator, self._most, self._name = iter(lines), separator, most, name
        self._given_back: deque[str] = deque()
        self._taken: list[str] = []
        self._number, self._width, self._ran_out = 1, 0, False
        csv.field_size_limit(max(min(most, 2**31 - 1), csv.field_size_limit()))

    def __iter__(self) -> Iterator[Line]:
        while True:
            self._taken, self._ran_out = [], False
            try:
                cells = next(self._reader(self._feed(), strict=True), None)
                fault = ""
            except csv.Error:
                cells, fault = self._recover()
            if cells is None:
                return
            if not (self._number == 1 and _DECLARATION.match(self._taken[0])):
                is_open = not self._taken[-1].endswith("\n") or bool(fault and self._ran_out)
                yield Line(self._number, [cell_text(cell) for cell in cells], fault, is_open)
            self._number += len(self._taken)
            self._width = len(cells) if len(cells) > 1 and not fault else self._width

    def _reader(self, lines: Iterable[str], strict: bool = False) -> Iterator[list[str]]:
        padded = self._separator not in " \t"
        return csv.reader(lines, delimiter=self._separator, skipinitialspace=padded, strict=strict)

    def _feed(self) -> Iterator[str]:
        size = 0
        while line := self._given_back.popleft() if self._given_back else next(self._lines, ""):
            size += len(line)
            if size >= self._most:
                raise SourceError(
                    f"{self._name}: the row in line {self._number} is larger than "
                    "max_document_mb. Look there for a quotation mark that is never closed."
                )
            self._taken.append(line)
            yield line.rstrip("\x1a")  # the end mark of DOS
        self._ran_out = True

    def _recover(self) -> tuple[list[str], str]:
        first, *others = self._taken
        plain = first.rstrip("\n").split(self._separator)
        unclosed = f"A quotation mark in line {self._number} is never closed."
        are_rows = any(line.count(self._separator) + 1 >= self._width for line in others)
        if self._ran_out and not are_rows:
            return plain, unclosed
        self._ran_out = False
        if not others:
            # Spaces after a closing mark, or marks that belong to the text: "Nana" by Zola.
            mark = re.escape(self._separator)
            try:
                return next(self._reader([re.sub(rf'" +(?={mark}|$)', '"', first)], True)), ""
            except csv.Error:
                return (plain if len(plain) == self._width else next(self._reader([first]))), ""
        self._given_back.extendleft(reversed(others))
        del self._taken[1:]
        return plain, unclosed
