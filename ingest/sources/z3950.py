"""A Z39.50 server: z3950://host:port/database."""

import math
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from muniment.ingest.events import End, Event, Expected, Item, Notice, Request, Source, Unreadable
from muniment.kg.errors import SourceError, UsageError

if TYPE_CHECKING:
    from muniment.ingest.sources.yaz import Connection

PAGE_SIZE = 100
_SCHEMES = ("z3950://", "z39.50://", "z39.50s://", "z39.50r://", "tcp://")
_SYNTAXES = {
    "": "usmarc",
    "marc": "usmarc",
    "marc21": "usmarc",
    "comarc": "unimarc",
    "marcxml": "xml",
}
_KNOWN_SYNTAXES = {
    "usmarc",
    "unimarc",
    "xml",
    "ukmarc",
    "rusmarc",
    "normarc",
    "danmarc",
    "ibermarc",
}


def _read(request: Request) -> Iterator[Event]:
    from muniment.ingest.sources.yaz import Connection, YazError

    target, options = _session(request)
    name, query = f"z3950://{target}/{options['databaseName']}", request.reading.query
    if not query:
        raise UsageError(
            f"{name} can only be searched. Give --query in PQF, such as '@attr 1=4 maps' for a "
            "word in the title."
        )
    if request.set:
        yield Notice("--set had no effect: a Z39.50 server is asked with --query.")
    with closing(Connection(options)) as connection:
        advice = "Check the host, the port, and any name and password."
        try:
            connection.connect(f"tcp:{target}")
            advice = 'Check the database\'s name and --query, which is PQF: @attr 1=4 "old maps".'
            total = connection.search(query)
            advice = "Check --prefix, or narrow --query if the server caps its results."
            yield from _results(connection, total, name)
        except YazError as error:
            raise SourceError(f"{name} could not be read: {error}. {advice}") from error


def _session(request: Request) -> tuple[str, dict[str, str]]:
    try:
        url = urlsplit(request.location)
        host, port = url.hostname, url.port or 210
    except ValueError:
        host = None
    if not host:
        raise UsageError("The Z39.50 address is malformed. Write z3950://host:port/database.")
    syntax = _SYNTAXES.get(request.prefix.lower(), request.prefix.lower())
    if syntax not in _KNOWN_SYNTAXES:
        known = ", ".join(sorted(_KNOWN_SYNTAXES))
        raise UsageError(f"--prefix is {request.prefix!r}. For Z39.50 give one of {known}.")
    options = {
        "databaseName": unquote(url.path.strip("/")) or "Default",
        "preferredRecordSyntax": syntax,
        "timeout": str(math.ceil(request.settings.http_timeout)),
        "implementationName": "Muniment",
    }
    if syntax != "xml":  # for XML the element set names a schema, so the server is to choose
        options["elementSetName"] = "F"
    if url.username:
        options |= {"user": unquote(url.username), "password": unquote(url.password or "")}
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}", options


def _results(connection: "Connection", total: int, name: str) -> Iterator[Event]:
    if not total:
        raise SourceError(f"{name} finds nothing. Check --query.")
    yield Expected(total)
    position, failed = 0, 0
    while position < total and (
        page := connection.records(position, min(PAGE_SIZE, total - position))
    ):
        for record in page:
            position += 1
            if isinstance(record, bytes):
                yield Item(record, name, position=position)
            else:
                failed += 1
                reason = f"The server sent a diagnostic in its place: {record}. Check --prefix."
                yield Unreadable(Item(b"", name, position=position), reason)
    if position < total or connection.is_partial:
        raise SourceError(
            f"{name} gave only {position:,} of its results. Servers cap them: narrow --query, "
            "with a dataset for each part."
        )
    yield End(whole=not failed, mark={"read": True})


SOURCE = Source(30, lambda request: request.location.lower().startswith(_SCHEMES), _read)
