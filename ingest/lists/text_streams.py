"""Read a document of any size as text."""

import io

from muniment.ingest.decoding import (
    ANOTHER_SCRIPT,
    GUESSED,
    WESTERN,
    is_another_script,
    stream_encoding,
    wide_encoding,
)
from muniment.ingest.events import Notice
from muniment.ingest.lists import Buffer, Candidate
from muniment.ingest.xml_splitting import line_at
from muniment.kg.errors import SourceError


class _Bytes(io.RawIOBase):
    """With a place of its own, so that one document can be read twice at a time."""

    def __init__(self, data: Buffer) -> None:
        self._data, self._place = data, 0

    def readable(self) -> bool:
        return True

    def readinto(self, target: memoryview) -> int:  # type: ignore[override]
        chunk = self._data[self._place : self._place + len(target)]
        target[: len(chunk)] = chunk
        self._place += len(chunk)
        return len(chunk)


class Text:
    def __init__(self, candidate: Candidate) -> None:
        self._data = data = candidate.buffer
        self._encoding, misfit = stream_encoding(data, candidate.encoding)
        self.notices: list[Notice] = []
        if misfit < 0:
            return
        line = line_at(data, misfit)
        near = data[max(misfit - 15, 0) : misfit + 15].decode(self._encoding, WESTERN)
        place = f"{candidate.name}, line {line} (“{' '.join(near.split())}”)"
        if self._encoding not in ("utf-8-sig", GUESSED):
            message = f"{place} is not valid {self._encoding}. Such bytes were replaced with �."
        elif is_another_script(data[misfit : misfit + 65536]):
            raise SourceError(f"{place} {ANOTHER_SCRIPT}")
        else:
            message = (
                f"{place} is not UTF-8, and was read as Windows-1252. If that looks wrong, give "
                "--encoding, such as windows-1250, mac-roman or cp850."
            )
        self.notices.append(Notice(message))

    def open(self) -> io.TextIOWrapper:
        """Every kind of line ending comes as a line feed."""
        return io.TextIOWrapper(io.BufferedReader(_Bytes(self._data)), self._encoding, WESTERN)


def head_of(candidate: Candidate, size: int = 65536) -> str:
    """The start of a document, decoded well enough to recognise it."""
    head = candidate.buffer[:size]
    return head.decode(wide_encoding(head) or "utf-8-sig", WESTERN)
