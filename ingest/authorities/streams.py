"""Read a dump as it unpacks. Dumps are too large to be unpacked to disk first."""

import bz2
import gzip
import io
import json
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeVar

from muniment.ingest.decoding import wide_encoding
from muniment.kg.errors import FormatError, SourceError

T = TypeVar("T")

DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeError)
# What a value of the wrong shape raises, wherever in a JSON document it is.
MISSHAPEN = (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError)
_HEAD_BYTES = 64 * 1024
_EXAMPLES = 5
_ZIP = b"PK\x03\x04"
_ZIP_HEADER = struct.Struct("<8xH16xHH")
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_UNDECODED = re.compile("[\udc80-\udcff]")


@dataclass
class Report:
    """What came of one file. `read` counts the entries or names that were taken from it."""

    file: str
    format: str
    read: int = 0
    skipped: int = 0
    bad: int = 0
    problems: list[str] = field(default_factory=list)
    # Why it was not read to its end.
    error: str | None = None

    def fault(self, place: str, cause: object) -> None:
        self.bad += 1
        if len(self.problems) < _EXAMPLES:
            self.problems.append(f"{self.file}, {place}: {str(cause)[:200]}")

    @contextmanager
    def until_damage(self) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            self.error = (
                f"{self.file} is cut short or damaged ({error}). What came before that is kept. "
                "Fetch the file again and load it."
            )
        except SourceError as error:
            self.error = str(error)


@dataclass(frozen=True)
class Dump:
    """A file, or one member of a zip archive."""

    path: Path
    member: str = ""

    @property
    def name(self) -> str:
        name = f"{self.path}!{self.member}" if self.member else str(self.path)
        return name.encode(errors="replace").decode()

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        with self.path.open("rb") as file:
            stream: Any = file
            if self.member:
                stream = io.BufferedReader(_member(file, self.member))
            elif file.peek(4).startswith(_ZIP):
                stream = io.BufferedReader(_FirstMember(file))
            for magic, unpack in _UNPACKERS.items():
                if stream.peek(len(magic)).startswith(magic):
                    stream = unpack(stream)
            yield stream

    @contextmanager
    def text(self) -> Iterator[io.TextIOWrapper]:
        with self.open() as stream:
            wide = wide_encoding(stream.peek(8)[:8])
            text = io.TextIOWrapper(stream, wide or "utf-8-sig", "surrogateescape")
            yield text

    def head(self) -> str:
        lines, size = [], 0
        with suppress(*DAMAGE), self.text() as text:
            while size < _HEAD_BYTES and (line := text.readline(_HEAD_BYTES)):
                lines.append(line)
                size += len(line)
        return "".join(lines).lstrip("\ufeff \n")

    def parsed(self, parse: Callable[[str], T | None], report: Report, limit: int) -> Iterator[T]:
        """What `parse` makes of each line. It gives None to skip one, and raises for a bad one."""
        with report.until_damage(), self.text() as text:
            is_open_list = False
            for number, line in enumerate(iter(partial(text.readline, limit), ""), 1):
                if len(line) == limit:
                    raise SourceError(
                        f"{self.name}, line {number} is longer than max_document_mb allows. "
                        "Give one entry a line, or raise that setting."
                    )
                line = line.lstrip("\ufeff")
                if line[:1] in ("[", "]") and line[1:].strip() == "":
                    is_open_list = line[0] == "["
                    continue
                if not line or line.isspace() or line.startswith("#"):
                    continue
                try:
                    found = parse(line)
                    if found is not None and not line.isascii() and _UNDECODED.search(line):
                        raise FormatError("it is not UTF-8. Save the file as UTF-8.")
                except (FormatError, *MISSHAPEN) as error:
                    if not line.endswith("\n") and not isinstance(error, FormatError):
                        raise EOFError(f"it ends within line {number}") from error
                    report.fault(f"line {number}", _cause(error))
                    continue
                if found is None:
                    report.skipped += 1
                else:
                    report.read += 1
                    yield found
            if is_open_list:
                raise EOFError("its list has no closing bracket")


def _cause(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"it is not JSON ({error.msg}, column {error.colno}). Give one object a line."
    if isinstance(error, KeyError):
        return f"it lacks the key {error}."
    if isinstance(error, FormatError | ValueError):
        return str(error)
    return "a value has the wrong type. Compare the line with the others."


def dumps_in(path: Path) -> list[Dump]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [info.filename for info in archive.infolist() if not info.is_dir()]
    except zipfile.BadZipFile:
        return [Dump(path)]
    return [Dump(path, name) for name in names if not name.startswith("__MACOSX/")]


def _member(file: IO[bytes], name: str) -> Any:
    try:
        return zipfile.ZipFile(file).open(name)
    except RuntimeError as error:  # a password, or an unknown compression
        raise zipfile.BadZipFile(error) from error


class _FirstMember(io.RawIOBase):
    """The first data in a zip archive that has lost its end, and with it its list of members."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        while self._begin_member().lower() in (b"readme.txt", b"iso-languagecodes.txt"):
            while not self._inflater.eof:
                self._inflate(_HEAD_BYTES)
            file.seek(-len(self._inflater.unused_data), io.SEEK_CUR)
            ahead = file.read(64)
            file.seek(ahead.find(_ZIP) - len(ahead), io.SEEK_CUR)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._inflater.eof:
            if data := self._inflate(len(buffer)):
                buffer[: len(data)] = data
                return len(data)
        raise EOFError("the archive has no end")

    def _begin_member(self) -> bytes:
        header = self._file.read(_ZIP_HEADER.size)
        if len(header) < _ZIP_HEADER.size:
            raise EOFError("the archive has no end")
        _, name_length, extra_length = _ZIP_HEADER.unpack(header)
        self._inflater = zlib.decompressobj(-zlib.MAX_WBITS)
        name: bytes = self._file.read(name_length + extra_length)[:name_length]
        return name

    def _inflate(self, most: int) -> bytes:
        packed = self._inflater.unconsumed_tail or self._file.read(_HEAD_BYTES)
        if not packed:
            raise EOFError("the archive has no end")
        return self._inflater.decompress(packed, most)
