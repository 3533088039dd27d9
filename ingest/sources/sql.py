"""A table or a query in an SQL database, named by a URL or given as an SQLite file."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

from muniment.ingest.events import End, Event, Item, Request, Source
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import SourceError

_URL = re.compile(r"(sqlite|postgres(ql)?|mysql|mariadb|mssql|oracle|\w+\+\w+)://", re.IGNORECASE)


def _events(location: str | Path, name: str, request: Request) -> Iterator[Event]:
    if not find_spec("sqlalchemy"):
        extra = "postgresql" if str(location).lower().startswith("postgres") else "sql"
        raise SourceError(f"A database needs SQLAlchemy. Run: pip install 'muniment[{extra}]'")
    from muniment.ingest.sources.sql_tables import table_events

    return table_events(location, name, request)


def _read_url(request: Request) -> Iterator[Event]:
    count, whole = 0, True
    for event in _events(request.location, "", request):
        count += isinstance(event, Item)
        if isinstance(event, End):
            whole = False
        else:
            yield event
    if not count:
        raise SourceError("The table or query has no rows. Check --table or --query.")
    yield End(whole, {"read": True})


def _is_database(candidate: Candidate) -> bool:
    reading = candidate.request.reading
    is_meant = not candidate.in_collection or bool(reading.table or reading.query or reading.fields)
    return candidate.syntax == Syntax.SQLITE and is_meant


def _read_file(candidate: Candidate) -> Iterator[Event]:
    with ExitStack() as stack:
        # In its own place if it has one, since its latest changes may be in a file beside it.
        path = getattr(candidate.file, "name", None)
        if not isinstance(path, str):
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "copy.sqlite"
            with path.open("wb") as copy:
                shutil.copyfileobj(candidate.file, copy)
        yield from _events(Path(path), candidate.name, candidate.request)


SOURCE = Source(20, lambda request: bool(_URL.match(request.location)), _read_url)
SQLITE_FILES = ListReader(62, _is_database, _read_file)
