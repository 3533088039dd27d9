"""The part of YAZ's ZOOM interface that a harvest needs, through ctypes."""

import ctypes
import ctypes.util
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from functools import cache
from typing import Any

from muniment.kg.errors import SourceError

_LIBRARY_NAMES = ("libyaz.so.5", "libyaz.5.dylib", "yaz5.dll")
_TEXT = POINTER(c_char_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "connection_create": (c_void_p, c_void_p),
    "connection_option_set": (None, c_void_p, c_char_p, c_char_p),
    "connection_connect": (None, c_void_p, c_char_p, c_int),
    "connection_error": (c_int, c_void_p, _TEXT, _TEXT),
    "connection_search_pqf": (c_void_p, c_void_p, c_char_p),
    "connection_destroy": (None, c_void_p),
    "resultset_size": (c_size_t, c_void_p),
    "resultset_option_get": (c_char_p, c_void_p, c_char_p),
    "resultset_records": (None, c_void_p, POINTER(c_void_p), c_size_t, c_size_t),
    "resultset_cache_reset": (None, c_void_p),
    "resultset_destroy": (None, c_void_p),
    "record_error": (c_int, c_void_p, _TEXT, _TEXT, _TEXT),
    "record_get": (c_void_p, c_void_p, c_char_p, POINTER(c_int)),
}


class YazError(Exception):
    """What the server or the library said."""


@cache
def _library() -> ctypes.CDLL:
    for name in filter(None, (*_LIBRARY_NAMES, ctypes.util.find_library("yaz"))):
        try:
            library = ctypes.CDLL(name)
        except OSError:
            continue
        for function, (result, *arguments) in _SIGNATURES.items():
            entry = getattr(library, f"ZOOM_{function}")
            entry.restype, entry.argtypes = result, arguments
        return library
    raise SourceError(
        "Z39.50 needs the YAZ library. Run: apt install libyaz5 (on macOS: brew install yaz)"
    )


class Connection:
    """One session, with one search."""

    def __init__(self, options: dict[str, str]) -> None:
        self._yaz = _library()
        self._handle = self._yaz.ZOOM_connection_create(None)
        self._results = None
        for name, value in options.items():
            self._yaz.ZOOM_connection_option_set(self._handle, name.encode(), value.encode())

    def close(self) -> None:
        self._yaz.ZOOM_resultset_destroy(self._results)
        self._yaz.ZOOM_connection_destroy(self._handle)

    def connect(self, target: str) -> None:
        self._yaz.ZOOM_connection_connect(self._handle, target.encode(), 0)
        self._check()

    def search(self, query: str) -> int:
        self._results = self._yaz.ZOOM_connection_search_pqf(self._handle, query.encode())
        self._check()
        return int(self._yaz.ZOOM_resultset_size(self._results))

    @property
    def is_partial(self) -> bool:
        """The server stopped searching early: its result set is a subset (1) or interim (2)."""
        status = self._yaz.ZOOM_resultset_option_get(self._results, b"resultSetStatus")
        return status in (b"1", b"2")

    def records(self, start: int, count: int) -> list[bytes | YazError]:
        """From 0. The list is short if the server sends fewer than it has found."""
        handles = (c_void_p * count)()
        self._yaz.ZOOM_resultset_records(self._results, handles, start, count)
        found = []
        for handle in handles:
            if not handle:
                break
            found.append(self._record(handle))
        if not found:
            self._check()
        self._yaz.ZOOM_resultset_cache_reset(self._results)
        return found

    def _record(self, handle: int) -> bytes | YazError:
        message, details, length = c_char_p(), c_char_p(), c_int()
        if code := self._yaz.ZOOM_record_error(handle, byref(message), byref(details), None):
            return _error(code, message, details)
        data = self._yaz.ZOOM_record_get(handle, b"raw", byref(length))
        if not data or length.value <= 0:
            return YazError("a record in a syntax that is neither MARC nor XML")
        return ctypes.string_at(data, length.value)

    def _check(self) -> None:
        message, details = c_char_p(), c_char_p()
        if code := self._yaz.ZOOM_connection_error(self._handle, byref(message), byref(details)):
            raise _error(code, message, details)


def _error(code: int, *parts: c_char_p) -> YazError:
    said = ": ".join(part.value.decode(errors="replace") for part in parts if part.value)
    return YazError(f"{said} (code {code})")
