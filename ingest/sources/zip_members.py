"""Read a zip's member a little at a time, whatever method it was packed with.

zipfile bounds what one read unpacks only for deflate. With bzip2, a kilobyte gives a gigabyte.
"""

import bz2
import copy
import io
import zipfile
from typing import Any

# LZMA makes some 30 MB of this, at the most.
_LZMA_STEP = 4096


def open_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Any:
    """A stream to be read with `read1`."""
    if entry.compress_type == zipfile.ZIP_BZIP2:
        packed = copy.copy(entry)
        packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
        del packed.CRC  # it is that of the unpacked bytes, and bzip2 has its own
        return bz2.open(archive.open(packed))
    stream = archive.open(entry)
    return _InSmallSteps(stream) if entry.compress_type == zipfile.ZIP_LZMA else stream


class _InSmallSteps(io.BufferedIOBase):
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def read1(self, size: int = _LZMA_STEP, /) -> bytes:
        return bytes(self._stream.read1(min(size, _LZMA_STEP)))
