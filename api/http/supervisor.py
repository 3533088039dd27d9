"""Keep several server processes running, and deal the connections out to them in turn.

If all of them accepted from one socket, whichever woke first would take a whole burst.
"""

import logging
import selectors
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from muniment.kg import siblings
from muniment.kg.errors import MunimentError
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.05
# A process that fails as it starts is not replaced sooner.
_RETRY_SECONDS = 2
# After its requests, a process stops its jobs and finishes a batch of the graph.
_LEAVING_SECONDS = 60


class _Child:
    """supervised.py is its other end."""

    def __init__(self, settings: Settings, count: int, keeper: siblings.Keeper) -> None:
        self.is_ready, self.started = False, time.monotonic()
        self.fault: MunimentError | None = None
        self._connections, connections = socket.socketpair()
        questions, asker = socket.socketpair()
        with connections, asker:
            ends = [connections.fileno(), asker.fileno()]
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "muniment.api.http.supervised", *map(str, ends)],
                pass_fds=ends,
                stdin=subprocess.DEVNULL,
                # Ctrl-C is for us.
                start_new_session=True,
            )
        self._connections.setblocking(False)
        self._line = threading.Thread(
            target=self._answer,
            args=(Connection(questions.detach()), (settings, count), keeper),
            daemon=True,
        )
        self._line.start()

    def take(self, connection: socket.socket) -> bool:
        """False if it is not ready, is gone, or has hundreds waiting."""
        with suppress(OSError):
            if self.is_ready:
                return bool(socket.send_fds(self._connections, [b"."], [connection.fileno()]))
        return False

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._connections.close()
        self._line.join(1)

    def _answer(self, line: Connection, orders: object, keeper: siblings.Keeper) -> None:
        def answer(subject: str, *told: Any) -> object:
            if subject == siblings.SHARED:
                return keeper.call(*told)
            # The end of its start: a fault, or None.
            self.fault, self.is_ready = told[0], told[0] is None
            return None

        with line, suppress(OSError):
            line.send(orders)
            siblings.answering(line, answer)


class Supervisor:
    def __init__(self, settings: Settings, count: int) -> None:
        self._start = partial(_Child, settings, count, siblings.Keeper())
        self._count, self._turn = count, 0
        self._children: list[_Child] = []
        self._signals: list[int] = []

    def run(self, listener: socket.socket, ready: Callable[[], None]) -> None:
        with self._noting_signals():
            try:
                self._children.extend(self._start() for _ in range(self._count))
                if self._await_start():
                    ready()
                    self._deal(listener)
            finally:
                listener.close()
                self._stop()

    def _await_start(self) -> bool:
        while not self._signals and not all(child.is_ready for child in self._children):
            time.sleep(_TICK_SECONDS / 5)
            for child in self._children:
                if (status := child.process.poll()) is not None and not self._signals:
                    raise child.fault or MunimentError(
                        f"A server process ended as it started ({status}). If memory ran out, "
                        "ask for fewer with --processes."
                    )
        return not self._signals

    def _deal(self, listener: socket.socket) -> None:
        listener.setblocking(False)
        waiting: socket.socket | None = None
        with selectors.DefaultSelector() as selector:
            selector.register(listener, selectors.EVENT_READ)
            while not self._signals:
                self._replace_the_dead()
                if not waiting and selector.select(_TICK_SECONDS):
                    waiting = _accepted(listener)
                if waiting and self._hand_over(waiting):
                    waiting.close()
                    waiting = None
                elif waiting:
                    time.sleep(_TICK_SECONDS)
        if waiting:
            waiting.close()

    def _hand_over(self, connection: socket.socket) -> bool:
        for _ in self._children:
            self._turn = (self._turn + 1) % self._count
            if self._children[self._turn].take(connection):
                return True
        return False

    def _replace_the_dead(self) -> None:
        for place, child in enumerate(self._children):
            if (status := child.process.poll()) is None or self._signals:
                continue
            if child.is_ready or time.monotonic() > child.started + _RETRY_SECONDS:
                cause = child.fault or f"It ended with status {status}."
                log.error("Server process %s is being replaced. %s", child.process.pid, cause)
                child.close()
                try:
                    self._children[place] = self._start()
                except OSError as error:
                    log.error("No process can be started: %s", error)
                    child.is_ready, child.started = False, time.monotonic()

    def _stop(self) -> None:
        for child in self._children:
            child.process.terminate()
        deadline = time.monotonic() + _LEAVING_SECONDS
        while any(child.process.poll() is None for child in self._children):
            if signal.SIGINT in self._signals[1:] or time.monotonic() > deadline:
                break
            time.sleep(_TICK_SECONDS / 5)
        for child in self._children:
            child.close()

    @contextmanager
    def _noting_signals(self) -> Iterator[None]:
        may_listen = threading.current_thread() is threading.main_thread()
        before = {
            number: signal.signal(number, lambda received, _: self._signals.append(received))
            for number in ((signal.SIGINT, signal.SIGTERM) if may_listen else ())
        }
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)


def _accepted(listener: socket.socket) -> socket.socket | None:
    try:
        return listener.accept()[0]
    except (BlockingIOError, ConnectionError):
        return None
    except OSError as error:
        log.error("A connection could not be accepted: %s", error)
        time.sleep(_TICK_SECONDS)
        return None
