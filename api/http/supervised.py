"""One of a server's several processes. It gets its connections from supervisor.py."""

import asyncio
import os
import select
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection

from muniment.api.http.engine import Engine
from muniment.kg import logs, siblings
from muniment.kg.errors import MunimentError
from muniment.kg.settings import Settings


class _Supervised(Engine):
    def __init__(self, settings: Settings, supervisor: siblings.Line, inlet: socket.socket) -> None:
        super().__init__(settings, ready=partial(supervisor.ask, "started", None))
        self._inlet = inlet
        self._opening: set[asyncio.Task[None]] = set()
        inlet.setblocking(False)

    async def main_loop(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_reader(self._inlet, self._receive)
        await super().main_loop()
        loop.remove_reader(self._inlet)

    def _receive(self) -> None:
        with suppress(BlockingIOError, ConnectionError):
            for descriptor in socket.recv_fds(self._inlet, 1, 1)[1]:
                task = asyncio.create_task(self._open(socket.socket(fileno=descriptor)))
                self._opening.add(task)
                task.add_done_callback(self._opening.discard)

    async def _open(self, connection: socket.socket) -> None:
        kind: Callable[..., asyncio.Protocol] = self.config.http_protocol_class
        protocol = partial(
            kind,
            config=self.config,
            server_state=self.server_state,
            app_state=self.lifespan.state,
        )
        # A client may be gone already, or fail at TLS.
        with suppress(OSError):
            connection.set_inheritable(False)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            loop = asyncio.get_running_loop()
            await loop.connect_accepted_socket(protocol, connection, ssl=self.config.ssl)


def _end_with_supervisor(inlet: socket.socket) -> None:
    """However that ends, the system closes its side."""
    closing = select.poll()
    closing.register(inlet, select.POLLHUP)
    closing.poll()
    os._exit(1)


def _run(inlet: socket.socket, line: Connection) -> None:
    settings, count = line.recv()
    threading.Thread(target=_end_with_supervisor, args=[inlet], daemon=True).start()
    for end in (inlet, line):
        os.set_inheritable(end.fileno(), False)
    supervisor = siblings.Line(line)
    siblings.join(supervisor, count)
    logs.use(settings)
    try:
        engine = _Supervised(settings, supervisor, inlet)
    except MunimentError as fault:
        supervisor.ask("started", fault)
    except OSError as error:
        place = error.filename or "The system refused"
        supervisor.ask("started", MunimentError(f"{place}: {error.strerror or error}."))
    else:
        engine.run(sockets=[])


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):
        _run(socket.socket(fileno=int(sys.argv[1])), Connection(int(sys.argv[2])))
