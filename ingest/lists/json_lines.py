"""JSON Lines: one object a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from muniment.ingest.events import Event, Item, Notice, Unreadable
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.lists.rows import Row, as_json
from muniment.ingest.lists.text_streams import Text, head_of
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import SourceError
from muniment.kg.settings import MB

_NAME = re.compile(r"\.(jsonl|ndjson|jsonlines)(\.(gz|bz2|xz))?$", re.IGNORECASE)
# One object ends and the next begins, with no comma between them.
_TWO_OBJECTS = re.compile(r'\}[ \t]*[\r\n]\s*\{[ \t]*"')
_OPENS_A_LINE = re.compile(r'\s*\{[ \t]*"')
# Python writes NaN for a missing number.
_DECODER = json.JSONDecoder(strict=False, parse_constant=lambda name: None)
_LINKED_DATA = re.compile(r'"@(?:context|graph)"\s*:')


def recognises(candidate: Candidate) -> bool:
    if candidate.syntax not in (Syntax.JSON, Syntax.TEXT):
        return False
    if _NAME.search(candidate.name):
        return not head_of(candidate, 256).lstrip().startswith("[")
    if candidate.syntax != Syntax.JSON or not _OPENS_A_LINE.match(head_of(candidate, 256)):
        return False
    return bool(_TWO_OBJECTS.search(head_of(candidate, MB)))


def rows(candidate: Candidate) -> Iterator[Row | Unreadable | Notice]:
    name, text = candidate.name, Text(candidate)
    most = candidate.request.settings.max_document_mb * MB
    yield from text.notices
    with text.open() as stream:
        for number, line in enumerate(iter(lambda: stream.readline(most), ""), 1):
            if len(line) == most:
                raise SourceError(
                    f"{name}, line {number} is longer than max_document_mb. Split it."
                )
            if not (content := line.strip().lstrip("\ufeff")):
                continue
            try:
                yield Row(number, _object(content))
            except ValueError as error:
                item = Item(content.encode(), name, position=number)
                yield Unreadable(item, f"Line {number} {error}. Correct that line.")
                if not line.endswith("\n"):
                    raise SourceError(
                        f"{name} breaks off in line {number}. Export it again or mend its end."
                    ) from None


def _object(line: str) -> dict[str, Any]:
    try:
        found = _DECODER.decode(line.removesuffix(","))
    except json.JSONDecodeError as error:
        raise ValueError(f"is not JSON ({error.msg}: column {error.colno})") from None
    except (RecursionError, ValueError):
        raise ValueError("is nested too deeply, or has too long a number") from None
    if not isinstance(found, dict):
        raise ValueError("is not an object in { }")
    return found


def _is_linked_data(candidate: Candidate) -> bool:
    return (
        not candidate.request.reading.fields
        and recognises(candidate)
        and bool(_LINKED_DATA.search(head_of(candidate)))
    )


def _documents(candidate: Candidate) -> Iterator[Event]:
    for row in rows(candidate):
        if isinstance(row, Row):
            yield Item(as_json(row.fields), candidate.name, position=row.position)
        else:
            yield row


LINKED_DATA = ListReader(70, _is_linked_data, _documents)
