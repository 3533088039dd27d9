"""One process's HTTP server."""

import gc
import signal
import socket
from collections.abc import Callable
from types import FrameType

import uvicorn

from muniment.api.http import protocol
from muniment.api.http.app import create_app
from muniment.api.http.tls import tls_options
from muniment.api.oai import provider
from muniment.kg.memory_cap import give_memory_back
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up

# For requests under way at the end. A runaway query is no reason to stay longer.
GRACE_SECONDS = 10
# Longer than proxies keep an idle connection, or they would send on one that we are closing.
_IDLE_SECONDS = 75


def configuration(settings: Settings, *, grace: int = GRACE_SECONDS) -> uvicorn.Config:
    return uvicorn.Config(
        create_app(settings),
        # Room for the longest allowed query, percent-encoded, in a GET.
        http=protocol.limited_to((3 * settings.query_max_kb + 64) * 1024),
        ws="none",
        lifespan="on",
        log_config=None,
        log_level="warning",
        access_log=False,
        server_header=False,
        timeout_keep_alive=_IDLE_SECONDS,
        timeout_graceful_shutdown=grace,
        **tls_options(settings),
    )


class Engine(uvicorn.Server):
    def __init__(self, settings: Settings, ready: Callable[[], None]) -> None:
        give_memory_back()
        # Here, so that a fault is told as plainly as by any command.
        provider.check_settings(settings)
        catch_up(settings, wait=False)
        super().__init__(configuration(settings))
        self._ready = ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        # Modules and routes stay for good, and every full collection would go through them.
        gc.freeze()
        self._ready()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's, it does not raise the signal again at the end: a stop is no failure."""
        self.force_exit = self.should_exit and sig == signal.SIGINT
        self.should_exit = True
