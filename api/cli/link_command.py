"""`muniment link`: a filter that adds authority IRIs and dates to tab-separated rows."""

import codecs
import io
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path
from typing import BinaryIO

from muniment.api.cli.terminal import say
from muniment.ingest.identifying import COLUMNS, identify
from muniment.kg.errors import FormatError
from muniment.kg.linking.authorities import open_index
from muniment.kg.settings import MB, load_settings

_READ = ("text", "lang", "birth", "death")
_UNDECODED = re.compile("[\udc80-\udcff\0]")


def link(arguments: Namespace) -> bool:
    settings, added = load_settings(arguments.data), COLUMNS[arguments.kind]
    is_piped = arguments.file == "-"
    place = "Standard input" if is_piped else arguments.file
    with (
        nullcontext(sys.stdin.buffer) if is_piped else Path(place).open("rb") as stream,
        closing(open_index(settings.data)) as index,
    ):
        rows = _rows(stream, place)
        heading = next((row for row in rows if any(row)), [])
        names = [name.strip().strip('"').lower() for name in heading]
        if "text" not in names:
            raise FormatError(
                f"{place}: the first row names no column `text`. Give tab-separated rows under "
                "a heading: text and, if you have them, lang, birth and death."
            )
        if repeated := [name for name in added if name in names]:
            say(f"{place} has {', '.join(repeated)} already. The new columns are the last ones.")
        positions = [names.index(name) if name in names else None for name in _READ]
        _write([*heading, *added])
        for row in rows:
            cells = row + [""] * (len(heading) - len(row))
            given = ["" if position is None else cells[position] for position in positions]
            found = identify(index, arguments.kind, *given)
            # Cells without a heading go last, so that ours stay under theirs.
            _write([*cells[: len(heading)], *found.values(), *cells[len(heading) :]])
    return True


def _rows(stream: BinaryIO, place: str) -> Iterator[list[str]]:
    assert isinstance(stream, io.BufferedReader)
    is_wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = io.TextIOWrapper(stream, "utf-16" if is_wide else "utf-8-sig", "surrogateescape")
    try:
        for number, line in enumerate(iter(partial(text.readline, MB + 1), ""), 1):
            if len(line) > MB:
                raise FormatError(f"{place}, line {number}: it is over 1 MB. Give one name a row.")
            if _UNDECODED.search(line):
                raise FormatError(f"{place}, line {number}: this is not UTF-8. Save it as UTF-8.")
            yield line.removesuffix("\n").split("\t")
    except UnicodeError as error:
        raise FormatError(f"{place} is damaged UTF-16 text. Save it as UTF-8.") from error


def _write(cells: list[str]) -> None:
    print("\t".join(cells), flush=True)
