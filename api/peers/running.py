"""Run the node beside a server, in a thread of its own, for as long as it is in an overlay."""

import asyncio
import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager
from typing import TYPE_CHECKING

from muniment.api.peers import configuration, require_extra
from muniment.kg import siblings
from muniment.kg.errors import Conflict, MunimentError
from muniment.kg.files import try_lock
from muniment.kg.settings import Settings

if TYPE_CHECKING:
    from muniment.api.peers.service import Service

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.5


@contextmanager
def running(settings: Settings) -> Iterator[None]:
    """A node that cannot start says why, and the server goes on without it."""
    tried, stop = threading.Event(), threading.Event()
    thread = threading.Thread(
        target=lambda: asyncio.run(_supervise(settings, tried, stop)), name="peers", daemon=True
    )
    thread.start()
    tried.wait(30)
    try:
        yield
    finally:
        stop.set()
        thread.join(10)


async def _supervise(settings: Settings, tried: threading.Event, stop: threading.Event) -> None:
    service, told = None, ""
    async with AsyncExitStack() as stack:
        while not stop.is_set():
            try:
                chosen = configuration.load(settings.data)
                if not chosen.overlays:
                    await stack.aclose()
                    service = None
                elif service:
                    service.follow(chosen)
                else:
                    service = await _start(settings, chosen, stack)
                told = ""
            except (MunimentError, OSError, sqlite3.Error) as error:
                if not service:
                    await stack.aclose()
                if str(error) != told:
                    log.warning("%s", told := str(error))
            finally:
                tried.set()
            await asyncio.to_thread(stop.wait, _POLL_SECONDS)


async def _start(
    settings: Settings, chosen: configuration.Configuration, stack: AsyncExitStack
) -> "Service | None":
    """None while another process of this server has the node."""
    require_extra()
    from muniment.api.peers.service import Service

    if not (lock := try_lock(configuration.folder_of(settings.data) / "node.lock")):
        if siblings.count() > 1:
            return None
        raise Conflict("Another server runs this installation's peer node. This one waits.")
    stack.enter_context(lock)
    service = Service(settings, chosen)
    stack.push_async_callback(service.stop)
    await service.start()
    return service
