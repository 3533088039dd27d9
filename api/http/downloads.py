"""Send a long answer while it is written, and let go of a client that is gone or too slow."""

import logging
import time
from collections.abc import Generator
from contextlib import ExitStack, suppress
from typing import BinaryIO

import anyio
from fastapi import Request, Response
from starlette.types import Receive, Scope, Send

from muniment.api.http.installation import settings_of
from muniment.api.http.problems import problem
from muniment.kg.files import try_lock

log = logging.getLogger(__name__)

# Each holds a view of the journal, which keeps SQLite from shortening its log.
MOST_AT_ONCE = 4
# A client has this many seconds in hand. It earns them back at one for so many bytes taken.
PATIENCE_SECONDS = 60.0
SLOWEST_BYTES_A_SECOND = 16 * 1024
_PIECE = 128 * 1024
_TURN_SECONDS = 0.2


class Download(Response):
    def __init__(
        self,
        request: Request,
        pieces: Generator[bytes, None, None],
        held: ExitStack,
        headers: dict[str, str],
        media_type: str,
    ) -> None:
        """It takes over what is `held`, and releases it however the download ends."""
        super().__init__(headers=headers, media_type=media_type)
        del self.headers["content-length"]
        self._data, self._pieces, self._held = settings_of(request).data, pieces, held.pop_all()
        self._held.callback(pieces.close)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._held:
            if not (place := self._free_place()):
                detail = f"The limit of {MOST_AT_ONCE} dumps at a time is reached. Try in a minute."
                await problem(503, detail, {"Retry-After": "60"})(scope, receive, send)
                return
            with place:
                await send(
                    {"type": "http.response.start", "status": 200, "headers": self.raw_headers}
                )
                if scope["method"] == "HEAD":
                    await send({"type": "http.response.body"})
                else:
                    await self._send_while_wanted(receive, send)

    def _free_place(self) -> BinaryIO | None:
        """Locks count for all of the server's processes, and one that dies gives its own up."""
        places = (try_lock(self._data / f"dump-{n}.lock") for n in range(MOST_AT_ONCE))
        return next(filter(None, places), None)

    async def _send_while_wanted(self, receive: Receive, send: Send) -> None:
        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            tasks.cancel_scope.cancel()

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(watch)
            with suppress(ConnectionError):
                await self._send(send)
            tasks.cancel_scope.cancel()

    async def _send(self, send: Send) -> None:
        seconds, more = PATIENCE_SECONDS, True
        while more:
            body, more = await anyio.to_thread.run_sync(self._next)
            started = time.monotonic()
            with anyio.move_on_after(seconds) as wait:
                await send({"type": "http.response.body", "body": body, "more_body": more})
            if wait.cancelled_caught:
                # The answer is left without its end, so no client can take it for whole.
                log.warning("A dump was broken off, since its client took it too slowly.")
                return
            seconds += len(body) / SLOWEST_BYTES_A_SECOND - (time.monotonic() - started)
            seconds = min(seconds, PATIENCE_SECONDS)

    def _next(self) -> tuple[bytes, bool]:
        """Some bytes, and whether more follow."""
        body, deadline = bytearray(), time.monotonic() + _TURN_SECONDS
        for piece in self._pieces:
            body += piece
            if len(body) >= _PIECE or time.monotonic() > deadline:
                return bytes(body), True
        return bytes(body), False
