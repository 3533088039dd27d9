"""Open files, folders, archives and compressed files down to the documents in them."""

import bz2
import gzip
import io
import lzma
import mmap
import os
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from muniment.ingest.sniffing import HEAD_BYTES, Syntax, syntax_of
from muniment.ingest.sources.zip_members import open_member
from muniment.kg.errors import SourceError
from muniment.kg.settings import MB, Settings

MAX_NESTING = 5
# XML packs about tenfold, and a hundredfold at the very best.
MAX_EXPANSION = 200
_ALWAYS_ALLOWED = 128 * MB
_IN_MEMORY = 8 * MB
_DECOMPRESSORS: dict[Syntax, Callable[[IO[bytes]], Any]] = {
    Syntax.GZIP: gzip.open,
    Syntax.BZIP2: bz2.open,
    Syntax.XZ: lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
# What zipfile and tarfile also raise: for a password, a rare method, a bad name, a lost link,
# or a header that claims an absurd size or place.
_BAD_ARCHIVE = (*_DAMAGE, RuntimeError, ValueError, LookupError, OverflowError, MemoryError)
# In these, the records before a cut can be told from the one that it goes through.
_READABLE_IN_PART = (Syntax.XML, Syntax.ZIP, Syntax.TAR, *_DECOMPRESSORS)


class Member(NamedTuple):
    """A document. Its file is open until the next one is asked for."""

    name: str
    syntax: Syntax
    file: IO[bytes]
    # Why it could not be opened, if so.
    damage: str = ""


class Unpacker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._allowance = 0
        # Why documents may be missing. We go on with the others, and the run is not complete.
        self.gaps: list[str] = []
        # Whether the source is a folder or an archive, and how many files it has if we know.
        self.is_collection = False
        self.size = 0

    def folder(self, root: Path) -> Iterator[Member]:
        paths = list(self._files_under(root, set()))
        self.is_collection, self.size = True, len(paths)
        for path in paths:
            name = _printable(path.relative_to(root).as_posix())
            try:
                file = path.open("rb")
            except OSError as error:
                yield _damaged(name, f"The file cannot be opened: {error.strerror}.")
                continue
            with file:
                yield from self.file(file, name, inside=f"{name}!")

    def file(self, file: IO[bytes], name: str, inside: str = "") -> Iterator[Member]:
        """`inside` goes before the names of an archive's members."""
        self._allowance = allowance_for(file.seek(0, os.SEEK_END), self._settings)
        yield from self._open(file, _printable(name), inside, depth=0)

    def _files_under(self, folder: Path, seen: set[Path]) -> Iterator[Path]:
        real = folder.resolve()
        if real in seen or real == self._settings.data.resolve():
            return
        seen.add(real)
        try:
            children = sorted(folder.iterdir())
        except OSError as error:
            self.gaps.append(f"{folder} cannot be listed: {error.strerror}.")
            return
        for child in children:
            if _is_clutter(child.name):
                continue
            if child.is_dir():
                yield from self._files_under(child, seen)
            elif child.is_file() or not child.exists():  # a broken link is to be reported
                yield child

    def _open(self, file: IO[bytes], name: str, inside: str, depth: int) -> Iterator[Member]:
        syntax = _syntax(file)
        if syntax == Syntax.ZIP and _is_workbook(file):
            yield Member(name, Syntax.WORKBOOK, file)
        elif syntax not in (Syntax.ZIP, Syntax.TAR, *_DECOMPRESSORS):
            yield Member(name, syntax, file)
        elif depth >= MAX_NESTING:
            yield _damaged(name, f"It is packed more than {MAX_NESTING} times over. Unpack it.")
        elif syntax in _DECOMPRESSORS:
            copy, damage = self._copy(_DECOMPRESSORS[syntax](file), name)
            if damage:
                self.gaps.append(f"{name} is damaged or cut short ({damage}). Fetch it again.")
            with copy:
                if (
                    not damage
                    or _syntax(copy) in _READABLE_IN_PART
                    or _keep_whole_lines(copy, name)
                ):
                    yield from self._open(copy, name, inside, depth + 1)
        else:
            self.is_collection = True
            members = self._zip(file, depth) if syntax == Syntax.ZIP else self._tar(file)
            try:
                for path, opener in members:
                    if not any(map(_is_clutter, PurePosixPath(path).parts)):
                        member = inside + _printable(path).removeprefix("./")
                        yield from self._member(opener, member, depth + 1)
            except _BAD_ARCHIVE as error:
                self.gaps.append(f"{name} is damaged or cut short ({error}). Fetch it again.")

    def _member(self, opener: Callable[[], Any], name: str, depth: int) -> Iterator[Member]:
        try:
            copy, damage = self._copy(opener(), name)
        except _BAD_ARCHIVE as error:
            copy, damage = io.BytesIO(), str(error)
        with copy:
            if damage:
                yield _damaged(name, f"It cannot be unpacked ({damage}). Pack it again.")
            else:
                yield from self._open(copy, name, f"{name}!", depth)

    def _zip(self, file: IO[bytes], depth: int) -> Iterator[tuple[str, Callable[[], Any]]]:
        with zipfile.ZipFile(file) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if depth == 0 and not self.size:
                self.size = len(entries)
            for entry in entries:
                yield entry.filename, partial(open_member, archive, entry)

    def _tar(self, file: IO[bytes]) -> Iterator[tuple[str, Callable[[], Any]]]:
        with tarfile.open(fileobj=file, mode="r:") as archive:
            for entry in archive:
                if entry.isfile() or entry.islnk():
                    yield entry.name, partial(archive.extractfile, entry)
            # tarfile takes a cut between two members for the end.
            file.seek(archive.offset)
            if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise tarfile.ReadError("its end mark is missing")

    def _copy(self, stream: Any, name: str) -> tuple[IO[bytes], str]:
        """As much as can be unpacked, and why that is not all."""
        copy: IO[bytes] = io.BytesIO()
        while True:
            try:
                chunk = stream.read1(MB)
            except _DAMAGE as error:
                return copy, str(error)
            except MemoryError:
                return copy, "it asks for more memory than there is"
            if not chunk:
                return copy, ""
            self._allowance -= len(chunk)
            if self._allowance < 0:
                copy.close()
                raise SourceError(
                    f"{name} unpacks to more than {MAX_EXPANSION} times its size, or more than "
                    "max_source_mb. If it is meant to, unpack it yourself and ingest the folder."
                )
            if isinstance(copy, io.BytesIO) and copy.tell() > _IN_MEMORY:
                small, copy = copy, tempfile.TemporaryFile()  # noqa: SIM115
                copy.write(small.getvalue())
            copy.write(chunk)


def allowance_for(packed: int, settings: Settings) -> int:
    """How many bytes a file of this size may unpack to."""
    return min(max(packed * MAX_EXPANSION, _ALWAYS_ALLOWED), settings.max_source_mb * MB)


def contents(member: Member) -> bytes | mmap.mmap:
    """A large file is mapped, so that its size does not decide how much memory we need."""
    file = member.file
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if isinstance(file, io.BytesIO) or size < 8 * MB:
        return file.read()
    return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _is_workbook(file: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            names = set(archive.namelist())
            if {"mimetype", "content.xml"} <= names:
                kind = open_member(archive, archive.getinfo("mimetype")).read1(100)
                return b"opendocument.spreadsheet" in kind
            return bool(names & {"xl/workbook.xml", "xl/workbook.bin"})
    except _BAD_ARCHIVE:
        return False
    finally:
        file.seek(0)


def _keep_whole_lines(file: IO[bytes], name: str) -> bool:
    """Drop the line that a cut goes through, in a file that has a record a line."""
    if not re.search(r"\.(csv|tsv|jsonl|ndjson)\b", name, re.IGNORECASE):
        return False
    start = file.seek(max(file.seek(0, os.SEEK_END) - MB, 0))
    length = file.read().rfind(b"\n") + 1
    file.truncate(start + length)
    return length > 0


def _syntax(file: IO[bytes]) -> Syntax:
    file.seek(0)
    head = file.read(HEAD_BYTES)
    file.seek(0)
    return syntax_of(head)


def _damaged(name: str, why: str) -> Member:
    return Member(name, Syntax.EMPTY, io.BytesIO(), why)


def _is_clutter(name: str) -> bool:
    if name.startswith("~$"):  # the lock file of a workbook that is open
        return True
    return (name.startswith(".") and name.strip(".") != "") or name in ("__MACOSX", "Thumbs.db")


def _printable(name: str) -> str:
    """File names need not be valid Unicode."""
    return name.encode("utf-8", "backslashreplace").decode()
