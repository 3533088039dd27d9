"""Unpack a body in small steps, so that a size cap bites before memory is spent."""

import zlib
from collections.abc import Iterator
from itertools import chain

import httpx

_STEP = 256 * 1024
_GZIP = b"\x1f\x8b"


class TooLarge(Exception):
    """The body is over its cap."""


def unpacked(chunks: Iterator[bytes], headers: httpx.Headers) -> Iterator[bytes]:
    """Raises zlib.error if compressed data is damaged or ends early."""
    coding = headers.get("content-encoding", "").strip().lower()
    if coding not in ("gzip", "x-gzip", "deflate"):
        return chunks
    start = b""
    while len(start) < 2 and (chunk := next(chunks, None)) is not None:
        start += chunk
    chunks = chain([start], chunks)
    if start.startswith(_GZIP):
        return gunzipped(chunks)
    if coding != "deflate" or not start:
        return chunks  # plain bytes under a wrong label
    has_zlib_header = start[0] & 0x0F == 8 and int.from_bytes(start[:2]) % 31 == 0
    return _inflate(chunks, zlib.MAX_WBITS if has_zlib_header else -zlib.MAX_WBITS)


def gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    return _inflate(chunks, zlib.MAX_WBITS | 16)


def capped(chunks: Iterator[bytes], limit: int) -> Iterator[bytes]:
    for chunk in chunks:
        limit -= len(chunk)
        if limit < 0:
            raise TooLarge
        yield chunk


def _inflate(chunks: Iterator[bytes], window: int) -> Iterator[bytes]:
    inflater = zlib.decompressobj(window)
    for chunk in chunks:
        while chunk:
            if inflater.eof:
                if not _GZIP.startswith(chunk[:2]):
                    return  # padding after the last member
                inflater = zlib.decompressobj(window)
            yield inflater.decompress(chunk, _STEP)
            chunk = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
    yield inflater.flush()
    if not inflater.eof:
        raise zlib.error("the compressed data ends early")
