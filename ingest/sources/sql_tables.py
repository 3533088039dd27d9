"""The rows of a table or of a query."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy import Connection, CursorResult

from muniment.ingest.decoding import decode
from muniment.ingest.events import Event, Join, Notice, Reading, Request
from muniment.ingest.lists.joins import row_events
from muniment.ingest.lists.row_readers import rows_of_file
from muniment.ingest.lists.rows import Row, Rows, choices, named
from muniment.ingest.lists.tables.cells import cell_text
from muniment.ingest.lists.tables.headers import missing_columns
from muniment.ingest.sources.sql_connections import reading_from, shown, url_of
from muniment.kg.errors import FormatError, SourceError, UsageError

_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_ONE_SELECT = re.compile(r"[\s(]*(select|with|values|table)\b[^;]*[;\s]*", re.IGNORECASE)
_STREAMED = {"stream_results": True, "max_row_buffer": 1000}


def table_events(location: str | Path, name: str, request: Request) -> Iterator[Event]:
    url = url_of(location)
    name = name or shown(url)
    with reading_from(url, name, request.settings) as connection:

        def children(join: Join) -> Rows:
            if join.file:
                return rows_of_file(join, request)
            table = join.table or join.sheet or ("" if join.query else join.name)
            child = Reading(table=table, query=join.query, fields=(join.child_key,))
            return _rows(connection, name, replace(child, encoding=request.reading.encoding))

        yield from row_events(
            _rows(connection, name, request.reading), name, request.reading, children
        )


def _rows(connection: Connection, name: str, reading: Reading) -> Rows:
    with _select(connection, name, reading) as result:
        columns = list(result.keys())
        # A path may lead on into a column of JSON.
        inner = [path for path in reading.fields if named(path.partition(".")[0], columns)]
        if missing := missing_columns(columns + inner, reading):
            raise UsageError(f"{name}, {reading.table or 'the result'} {missing}")
        if twice := [column for column in columns if columns.count(column) > 1]:
            raise UsageError(f"The query has two columns “{twice[0]}”. Rename one with AS.")
        notes: dict[str, str] = {}
        for position, values in enumerate(result, 1):
            fields = {}
            for column, value in zip(columns, values, strict=True):
                try:
                    cell, note = _cell(value, reading.encoding)
                except FormatError as error:
                    place = f"{name}, row {position}, column “{column}”"
                    raise SourceError(f"{place}: {error}") from error
                if note:
                    notes.setdefault(column, f"{name}, row {position}, column “{column}”: {note}")
                if cell:
                    fields[column] = cell
            if fields:
                yield Row(position, fields)
        yield from map(Notice, notes.values())


def _cell(value: Any, encoding: str) -> tuple[Any, str]:
    if isinstance(value, list):
        return [_cell(entry, encoding)[0] for entry in value], ""
    if isinstance(value, dict):
        return value, ""
    if isinstance(value, bytes | memoryview):
        if re.search(rb"[\x00-\x08]", value):
            return "", "Binary data was left out."
        repairs: list[Any] = []
        text = cell_text(decode(bytes(value), repairs, encoding))
        return text, " ".join(f"{repair.problem} {repair.action}" for repair in repairs)
    if isinstance(value, str) and "\0" in value:
        return "", "Binary data was left out."
    return cell_text(value), ""


def _select(connection: Connection, name: str, reading: Reading) -> CursorResult[Any]:
    if reading.query and reading.table:
        raise UsageError("Both a table and a query are given. Give one of them.")
    if reading.query:
        if not _ONE_SELECT.fullmatch(_QUOTED_OR_COMMENT.sub(" ", reading.query)):
            raise UsageError("The query must be a single SELECT: a database is only read.")
        # Straight to the driver, so that : and % are no placeholders.
        options = _STREAMED | {"no_parameters": True}
        return connection.exec_driver_sql(reading.query, execution_options=options)
    schema, table = _table(connection, name, reading)
    source = sqlalchemy.table(sqlalchemy.quoted_name(table, None), schema=schema)
    everything = sqlalchemy.select(sqlalchemy.text("*")).select_from(source)
    return connection.execute(everything, execution_options=_STREAMED)


def _table(connection: Connection, name: str, reading: Reading) -> tuple[str | None, str]:
    inspector, wanted, schema = sqlalchemy.inspect(connection), reading.table, None
    if "." in wanted and (schema := named(wanted.partition(".")[0], inspector.get_schema_names())):
        wanted = wanted.partition(".")[2]
    tables, views = inspector.get_table_names(schema), inspector.get_view_names(schema)
    if wanted:
        if found := named(wanted, tables + views):
            return schema, found
        raise UsageError(f"{name} has no table “{wanted}”. {choices(wanted, tables + views)}")
    joined = {named(join.table or join.sheet or join.name, tables) for join in reading.joins}
    if len(own := [table for table in tables if table not in joined] or views) == 1:
        return None, own[0]
    raise UsageError(
        f"Say what to read in {name} with --table or --query. {choices('', tables + views)}"
    )
