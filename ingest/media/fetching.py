"""Fetch as much of a file as is needed, and no more than is allowed."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from muniment.ingest.http import HttpClient, HttpError, Reply
from muniment.ingest.http.bodies import capped, unpacked
from muniment.ingest.media.mime_types import HEAD_BYTES, HTML, mime_type
from muniment.kg.errors import StorageError
from muniment.kg.settings import MB, Settings

# Of a file over the cap, this much is read at either end, where formats keep their headers.
_END_BYTES = 4 * MB
_LARGEST_FILE = 2**40
# Packed in transit, a file would not announce its own size.
_AS_IT_IS = {"Accept-Encoding": "identity"}
_RANGE = re.compile(r"bytes (\d{1,12})-\d+/(\d{1,12})")


class Fetched(NamedTuple):
    reply: Reply
    # Zero if the server does not tell, and the end was not reached.
    size: int = 0
    whole: bool = False
    too_large: bool = False
    too_slow: bool = False

    @property
    def declared(self) -> str:
        return str(self.reply.headers.get("content-type", ""))


class MediaClient(HttpClient):
    """The polite client, able to stop partway through a body."""

    def __init__(self, settings: Settings, source_url: str) -> None:
        # Little patience, since there are many links and the next run asks again.
        brisk = replace(
            settings,
            http_retries=min(settings.http_retries, 1),
            http_timeout=min(settings.http_timeout, settings.media_timeout),
            http_max_wait=min(settings.http_max_wait, settings.media_timeout),
        )
        super().__init__(brisk, source_url)
        self._cap = settings.media_max_mb * MB

    def save(self, url: str, path: Path, *, only_head: bool = False) -> Fetched:
        """Write the body to `path`. A file over the cap has a hole between its two ends."""
        attempts: list[Fetched] = []

        def read(reply: Reply, chunks: Iterator[bytes]) -> None:
            attempts.append(
                self._copy(reply, chunks, path, only_head) if reply.ok else Fetched(reply)
            )

        try:
            self._fetch(url, None, _AS_IT_IS, read)
            fetched = attempts[-1]
            if fetched.too_large:
                fetched = fetched._replace(size=self._add_tail(url, path) or fetched.size)
                with path.open("r+b") as file:
                    file.truncate(fetched.size or None)
        except OSError as error:
            raise StorageError(
                f"{path} cannot be written: {error.strerror}. Free some space there, or name "
                "another folder in TMPDIR."
            ) from error
        return fetched

    def _copy(self, reply: Reply, chunks: Iterator[bytes], path: Path, only_head: bool) -> Fetched:
        size = _announced_size(reply)
        wanted = min(self._cap, _END_BYTES) if size > self._cap else self._cap
        end = time.monotonic() + self._settings.media_timeout
        stopped = Fetched(reply, size)
        head = b""
        with path.open("wb") as file:
            for chunk in unpacked(capped(chunks, self._cap + MB), reply.headers):
                file.write(chunk)
                if file.tell() == size:
                    continue  # to the end, so that the connection can be used again
                if len(head) < HEAD_BYTES:
                    head += chunk
                    is_enough = only_head or mime_type(head, stopped.declared) == HTML
                    if is_enough and len(head) >= HEAD_BYTES:
                        return stopped
                if file.tell() > wanted:
                    return stopped._replace(too_large=True)
                if time.monotonic() > end:
                    return stopped._replace(too_slow=True)
            return Fetched(reply, file.tell(), whole=True)

    def _add_tail(self, url: str, path: Path) -> int:
        """Returns the file's size, or zero if the server gives no ranges."""
        wanted = min(self._cap, _END_BYTES)
        end = time.monotonic() + self._settings.media_timeout
        size = 0

        def read(reply: Reply, chunks: Iterator[bytes]) -> None:
            nonlocal size
            span = _RANGE.fullmatch(reply.headers.get("content-range", ""))
            if reply.status == 206 and span:
                size = int(span[2])
                with path.open("r+b") as file:
                    file.seek(int(span[1]))
                    for chunk in capped(chunks, wanted):
                        file.write(chunk)
                        if time.monotonic() > end:
                            return

        with suppress(HttpError):
            self._fetch(url, None, _AS_IT_IS | {"Range": f"bytes=-{wanted}"}, read)
        return size


def _announced_size(reply: Reply) -> int:
    length = reply.headers.get("content-length", "")
    is_packed = reply.headers.get("content-encoding", "identity").lower() != "identity"
    size = int(length) if length.isdecimal() and not is_packed else 0
    return size if size < _LARGEST_FILE else 0
