"""Work that somebody waits for, on input that could hang or crash the server."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from muniment.kg.access.rates import TooOften
from muniment.kg.errors import FormatError
from muniment.kg.worker import Worker, WorkerDied

T = TypeVar("T")

_MOST_AT_ONCE = 2
_SECONDS_IN_LINE = 3
# After this a child is not used again, so that what it remembers is never old.
_LIFE_SECONDS = 300


def in_child(what: str, seconds: float, function: Callable[..., T], *arguments: object) -> T:
    """`what` begins the message of a failure, as in "Reading the sheet"."""
    worker = Worker()
    try:
        return _within(worker, what, seconds, function, *arguments)
    finally:
        worker.kill()


class _Idle(NamedTuple):
    worker: Worker
    retires: float
    timer: threading.Timer


class Children:
    """As `in_child`, for one kind of work that comes in quick succession.

    Starting a child takes far longer than such work does, so one is kept for the next call.
    """

    def __init__(self) -> None:
        self._turns = threading.BoundedSemaphore(_MOST_AT_ONCE)
        self._lock = threading.Lock()
        self._idle: _Idle | None = None

    def call(self, what: str, seconds: float, function: Callable[..., T], *arguments: object) -> T:
        if not self._turns.acquire(timeout=_SECONDS_IN_LINE):
            raise TooOften("The server is busy with other such work.", _SECONDS_IN_LINE)
        try:
            idle = self._swap(None)
            worker, retires = idle[:2] if idle else (Worker(), time.monotonic() + _LIFE_SECONDS)
            try:
                return _within(worker, what, seconds, function, *arguments)
            finally:
                self._keep(worker, retires)
        finally:
            self._turns.release()

    def close(self) -> None:
        if idle := self._swap(None):
            idle.worker.kill()

    def _keep(self, worker: Worker, retires: float) -> None:
        if worker.process.poll() is None:
            timer = threading.Timer(retires - time.monotonic(), self.close)
            timer.daemon = True
            if spare := self._swap(_Idle(worker, retires, timer)):
                spare.worker.kill()
            timer.start()

    def _swap(self, new: _Idle | None) -> _Idle | None:
        with self._lock:
            old, self._idle = self._idle, new
        if old:
            old.timer.cancel()
        return old


def _within(
    worker: Worker, what: str, seconds: float, function: Callable[..., T], *arguments: object
) -> T:
    end = time.monotonic() + seconds

    def watch() -> None:
        if time.monotonic() > end:
            raise FormatError(f"{what} took over {seconds:g} s, and was stopped. Try with less.")

    try:
        return worker.call(function, *arguments, watch=watch)
    except WorkerDied as error:
        raise FormatError(f"{what} crashed, or ran out of memory. Check the file.") from error
