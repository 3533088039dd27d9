"""The list readers whose records are rows. Any of them can be joined to any other."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import urljoin

from muniment.ingest.events import Event, Join, Reading, Request
from muniment.ingest.http import HttpClient, is_web_url, without_credentials
from muniment.ingest.lists import Candidate, ListReader, json_lines, json_lists
from muniment.ingest.lists.joins import row_events
from muniment.ingest.lists.rows import Rows
from muniment.ingest.lists.tables import delimited, workbooks
from muniment.ingest.sources.unpacking import Unpacker, contents
from muniment.kg.errors import FormatError, SourceError, UsageError


class _Kind(NamedTuple):
    recognises: Callable[[Candidate], bool]
    rows: Callable[[Candidate], Rows]


_WORKBOOK = _Kind(workbooks.recognises, workbooks.rows)
_JSON_LINES = _Kind(json_lines.recognises, json_lines.rows)
_JSON = _Kind(json_lists.recognises, json_lists.rows)
_DELIMITED = _Kind(delimited.recognises, delimited.rows)


def rows_of_file(join: Join, request: Request) -> Rows:
    """The child rows in `join.file`, which is looked for beside the source."""
    with ExitStack() as stack:
        location = join.file
        file: BinaryIO
        if is_web_url(request.location) and not Path(location).is_absolute():
            location = urljoin(request.location, location)
        if is_web_url(location):
            file = stack.enter_context(tempfile.TemporaryFile())
            with HttpClient(request.settings, location) as client:
                client.download(location, file)
        else:
            source = Path(request.location)
            path = (source if source.is_dir() else source.parent) / location
            if not path.is_file():
                raise UsageError(f"The join {join.name} needs {path}, which is missing.")
            file = stack.enter_context(path.open("rb"))
        unpacker = Unpacker(request.settings)
        child = _for_child(request, join)
        for member in unpacker.file(file, Path(without_credentials(location)).name):
            found = Candidate(
                *(member.name, member.syntax, contents(member), member.file),
                *(request.reading.encoding, child, False),
            )
            kinds = (_WORKBOOK, _JSON_LINES, _JSON, _DELIMITED)
            kind = next((kind for kind in kinds if kind.recognises(found)), None)
            if not kind:
                raise SourceError(
                    f"{member.name}, for the join {join.name}, is {member.syntax.value}. "
                    "Give a CSV, Excel or JSON file."
                )
            try:
                yield from kind.rows(found)
            except FormatError as error:
                raise SourceError(f"{member.name}: {error}") from error
        if unpacker.gaps:
            raise SourceError(unpacker.gaps[0])


def _for_child(request: Request, join: Join) -> Request:
    sheet = join.sheet or join.table
    return replace(request, reading=Reading(sheet=sheet, fields=(join.child_key,)))


def _reader(order: int, kind: _Kind) -> ListReader:
    def read(candidate: Candidate) -> Iterator[Event]:
        request = candidate.request

        def children(join: Join) -> Rows:
            if join.file:
                return rows_of_file(join, request)
            if kind is _WORKBOOK and (join.sheet or join.table):
                return kind.rows(replace(candidate, request=_for_child(request, join)))
            raise UsageError(
                f"The join {join.name} names no file, and {candidate.name} has no other table "
                "of that name. Give the join a `file`."
            )

        return row_events(kind.rows(candidate), candidate.name, request.reading, children)

    return ListReader(order, kind.recognises, read)


WORKBOOKS = _reader(60, _WORKBOOK)
JSON_LINES = _reader(72, _JSON_LINES)
JSON_LISTS = _reader(75, _JSON)
DELIMITED = _reader(90, _DELIMITED)
