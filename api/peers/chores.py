"""Work that a node does again and again, and at once if somebody is waiting for it."""

import asyncio
import logging
import sqlite3
from collections.abc import Awaitable, Callable
from contextlib import suppress

from muniment.kg.errors import MunimentError

log = logging.getLogger(__name__)

_AFTER_FAULT_SECONDS = 0.5


class Chore:
    """`turn` does it once, and returns the seconds until the next time."""

    def __init__(self, overlay: str, turn: Callable[[], Awaitable[float]]) -> None:
        self._is_wanted, self._next_done = asyncio.Event(), asyncio.Event()
        self.task = asyncio.create_task(self._repeat(overlay, turn))

    async def hurry(self) -> None:
        """Wait for a turn that begins after now."""
        self._is_wanted.set()
        await self._next_done.wait()

    async def _repeat(self, overlay: str, turn: Callable[[], Awaitable[float]]) -> None:
        """A fault, such as a full disk, is told once and may pass."""
        told = ""
        while True:
            done, self._next_done = self._next_done, asyncio.Event()
            self._is_wanted.clear()
            try:
                pause, told = await turn(), ""
            except Exception as error:
                pause = _AFTER_FAULT_SECONDS
                if str(error) != told:
                    is_foreseen = isinstance(error, MunimentError | OSError | sqlite3.Error)
                    log.error("%s: %s", overlay, told := str(error), exc_info=not is_foreseen)
            done.set()
            with suppress(TimeoutError):
                async with asyncio.timeout(pause):
                    await self._is_wanted.wait()
