"""Write a zip in pieces. zipfile would keep its list of members in memory; we keep it on disk."""

import struct
import time
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

_PIECE = 1024 * 1024
_MOST_16, _MOST_32 = 0xFFFF, 0xFFFFFFFF
_UTF8_NAMES = 0x800
_ZIP64, _DEFLATE_VERSION, _MADE_ON_UNIX = 45, 20, 3 << 8
_ORDINARY_FILE = 0o100644 << 16
_FIRST_DOS_TIME = 315532800


class Member(NamedTuple):
    name: str
    # Unix time.
    changed: int
    text: str


def zipped(members: Iterable[Member]) -> Iterator[bytes]:
    offset = count = 0
    with SpooledTemporaryFile(_PIECE) as directory:
        for member in members:
            stored, listed = _entry(member, offset)
            directory.write(listed)
            offset, count = offset + len(stored), count + 1
            yield stored
        size = directory.tell()
        directory.seek(0)
        yield from iter(partial(directory.read, _PIECE), b"")
    yield _end(count, size, offset)


def _entry(member: Member, offset: int) -> tuple[bytes, bytes]:
    """The member with its header, and its entry in the central directory."""
    name, data = member.name.encode(), member.text.encode()
    packed = zlib.compress(data, wbits=-zlib.MAX_WBITS)
    year, month, day, hour, minute, second = time.gmtime(max(member.changed, _FIRST_DOS_TIME))[:6]
    is_far = offset >= _MOST_32
    common = struct.pack(
        "<5H3LH",
        *(_ZIP64 if is_far else _DEFLATE_VERSION, _UTF8_NAMES, zlib.DEFLATED),
        *(hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day),
        *(zlib.crc32(data), len(packed), len(data), len(name)),
    )
    extra = struct.pack("<2HQ", 1, 8, offset) if is_far else b""
    listed = (
        struct.pack("<4sH", b"PK\1\2", _MADE_ON_UNIX | _ZIP64),
        common,
        struct.pack("<4H2L", len(extra), 0, 0, 0, _ORDINARY_FILE, min(offset, _MOST_32)),
    )
    return b"".join((b"PK\3\4", common, b"\0\0", name, packed)), b"".join((*listed, name, extra))


def _end(count: int, size: int, offset: int) -> bytes:
    short = (*[min(count, _MOST_16)] * 2, min(size, _MOST_32), min(offset, _MOST_32))
    end = struct.pack("<4s4H2LH", b"PK\5\6", 0, 0, *short, 0)
    if count < _MOST_16 and max(size, offset) < _MOST_32:
        return end
    long = struct.pack(
        "<4sQ2H2L4Q", b"PK\6\6", 44, _ZIP64, _ZIP64, 0, 0, count, count, size, offset
    )
    return long + struct.pack("<4sLQL", b"PK\6\7", 0, offset + size, 1) + end
