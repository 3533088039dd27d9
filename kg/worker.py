"""A child process that runs functions, and that can be killed.

multiprocessing would either fork, passing on our locks and the store's threads, or run the
caller's script again. A plain child does neither, and ends when its parent does.
"""

import gc
import os
import pickle
import select
import socket
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from muniment.kg import logs
from muniment.kg.errors import MunimentError

T = TypeVar("T")

# Each look takes the processor from the worker for a moment.
_WATCH_MS = 100


class WorkerDied(MunimentError):
    """The process ended before it answered."""


class Worker:
    """One process. One thread at a time may call it; any thread may kill it."""

    def __init__(self, environment: Mapping[str, str] | None = None, *, apart: bool = True) -> None:
        """`environment` adds variables that this process does not have.

        Linux may share processors among sessions first. A worker that is not `apart` stays in
        ours, so that its niceness and that of our threads count against each other.
        """
        ours, theirs = socket.socketpair()
        told = (str(theirs.fileno()), str(os.getpid()), logs.style())
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *told],
                pass_fds=[theirs.fileno()],
                env={**(environment or {}), **os.environ},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                # Ctrl-C is for the parent, which decides what becomes of its workers.
                start_new_session=apart,
                process_group=None if apart else 0,
            )
        self._connection = Connection(ours.detach())
        # A connection's own `poll` and `send` set up more than a quick query takes.
        self._answered = select.poll()
        self._answered.register(self._connection, select.POLLIN)

    def call(
        self,
        function: Callable[..., T],
        *arguments: object,
        watch: Callable[[], None] | None = None,
    ) -> T:
        """Run a module-level function there. If `watch` raises meanwhile, the process is killed."""
        self.send(function, *arguments)
        return self.receive(watch=watch)  # type: ignore[no-any-return]

    def send(self, function: Callable[..., object], *arguments: object) -> None:
        """The first half of `call`."""
        try:
            self._connection.send_bytes(pickle.dumps((function, arguments)))
        except OSError:
            self.kill()  # `receive` says so
        except BaseException:
            self.kill()
            raise

    def fileno(self) -> int:
        """It becomes readable when `receive` has something to say."""
        return self._connection.fileno()

    def receive(self, *, watch: Callable[[], None] | None = None) -> Any:
        try:
            while watch and not self._answered.poll(_WATCH_MS):
                watch()
            error, result = self._connection.recv()
        except (EOFError, OSError) as cause:
            self.kill()
            raise WorkerDied(f"A worker process ended ({self.process.returncode}).") from cause
        except BaseException:
            self.kill()
            raise
        if error:
            raise error
        return result

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def collect_seldom() -> None:
    """Records are many small objects and few cycles, which the default collects far too eagerly."""
    gc.set_threshold(100_000, 20, 20)


def _serve(connection: Connection) -> None:
    while True:
        function, arguments = connection.recv()
        try:
            answer: tuple[Exception | None, object] = (None, function(*arguments))
        except MunimentError as error:
            answer = (error, None)
        except Exception:
            answer = (RuntimeError(traceback.format_exc()), None)
        connection.send_bytes(pickle.dumps(answer))
        del answer  # an idle worker should not keep a large result, or an error's frames


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    collect_seldom()
    if sys.argv[3]:
        logs.adopt(sys.argv[3])
    threading.Thread(target=_end_with, args=[int(sys.argv[2])], daemon=True).start()
    try:
        _serve(Connection(int(sys.argv[1])))
    except (EOFError, ConnectionError):
        os._exit(0)
