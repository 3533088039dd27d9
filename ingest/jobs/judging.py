"""Judge a record that anybody sent, in a child process that can reach nothing."""

import logging
import resource
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from muniment.ingest import previews
from muniment.ingest.definitions import Definition
from muniment.ingest.jobs import outbound, source_files
from muniment.ingest.jobs.bounded import Children
from muniment.ingest.previews import Judgement
from muniment.ingest.sniffing import Syntax, syntax_of
from muniment.kg import memory_cap
from muniment.kg.errors import FormatError, SourceError, TooLarge
from muniment.kg.settings import MB, Settings
from muniment.kg.uploads import files

MOST_KB = 500
MOST_RECORDS = 50
MOST_SECONDS = 20
TOO_LARGE = f"That is over {MOST_KB} kB. Send fewer records, or use `muniment validate`."
_MEMORY_MB = 1024
_MOST_FINDINGS = 100
# An archive or a database can hold far more than its size says.
_TEXTS = (Syntax.XML, Syntax.HTML, Syntax.JSON, Syntax.TURTLE, Syntax.TEXT)


class Sent(NamedTuple):
    data: bytes
    # Some formats are told by a file's ending.
    ending: str = ""
    # For pasted text, whose own declaration is of the file that it was copied from.
    encoding: str = ""


class Judged(NamedTuple):
    """`items` are the first of `total` records."""

    items: list[Judgement]
    total: int
    valid: int
    # Why it could not be read to its end.
    error: str | None


def judge(
    children: Children, settings: Settings, sent: Sent, *, profile: str, repair: bool
) -> Judged:
    if len(sent.data) > MOST_KB * 1024:
        raise TooLarge(TOO_LARGE)
    if (syntax := syntax_of(sent.data)) == Syntax.EMPTY:
        raise FormatError("There is nothing to check. Paste a record, or choose a file.")
    if syntax not in _TEXTS:
        raise FormatError(f"That is {syntax.value}. Send the records as XML, JSON, Turtle or CSV.")
    is_plain = sent.ending.isascii() and sent.ending[1:].isalnum() and len(sent.ending) < 10
    with files.workspace(settings.data) as folder, source_files.in_short(folder):
        path = folder / f"input{sent.ending if is_plain else ''}"
        with files.writing_to(folder):
            path.write_bytes(sent.data)
        definition = Definition(str(path), encoding=sent.encoding)
        arguments = (replace(settings, workers=1), definition, profile, repair)
        return children.call("The check", MOST_SECONDS, _judge, *arguments)


def _judge(settings: Settings, definition: Definition, profile: str, repair: bool) -> Judged:
    _shut_in()
    items: list[Judgement] = []
    total, valid, error = 0, 0, None
    try:
        for found in previews.judge(settings, definition, profile=profile, repair=repair):
            total, valid = total + 1, valid + found.valid
            if total <= MOST_RECORDS:
                items.append(replace(found, findings=found.findings[:_MOST_FINDINGS]))
    except SourceError as cause:
        error = str(cause).replace(f"{Path(definition.source).parent}/", "")
    except MemoryError:
        raise FormatError("The check ran out of memory. Try with less.") from None
    if error and not total:
        raise FormatError(error)
    return Judged(items, total, valid, error)


@cache
def _shut_in() -> None:
    outbound.cut_off()
    logging.disable()  # or the server's log would quote the record
    memory_cap.impose(_MEMORY_MB * MB, resource.RLIMIT_DATA)
