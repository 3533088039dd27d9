"""One piece of work for one source, in a thread of its own and under the source's deadline."""

import logging
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from muniment.ingest.federated.caching import Cache
from muniment.ingest.federated.configuration import Configured
from muniment.ingest.federated.model import SourceFailed
from muniment.kg.errors import NotFound
from muniment.kg.memory_cap import fitting, is_lack_of_room
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")
R = TypeVar("R")

_AT_ONCE = 6
# One works, and one watches the deadline.
THREADS_A_CALL = 2


@dataclass
class Call:
    """What a plug-in is given. When `over` is set, nobody waits for its answer any more."""

    settings: Settings
    source: Configured
    # The source's own, for what several queries can share.
    cache: Cache
    # By time.monotonic.
    ends: float
    over: threading.Event = field(default_factory=threading.Event)
    _closers: list[Callable[[], object]] = field(default_factory=list)

    def at_end(self, close: Callable[[], object]) -> None:
        """`close` is called once the work is done or given up, perhaps more than once."""
        self._closers.append(close)
        if self.over.is_set():
            close()

    def each(self, work: Callable[[T], R], values: Iterable[T]) -> list[R]:
        """Several at a time, in order."""
        with ThreadPoolExecutor(fitting(_AT_ONCE, part=32)) as pool:
            return list(pool.map(work, values))

    def end(self) -> None:
        self.over.set()
        for close in self._closers:
            close()


class Running(Generic[T]):
    """Work that has begun. Several callers may wait for it. No error that leaves has the key."""

    def __init__(self, call: Call, work: Callable[[Call], T], done: Callable[[Any], None]) -> None:
        """`done` is told the result or the error, before any caller is."""
        self._call = call
        self._future: Future[T] = Future()
        name = f"search {call.source.name}"
        try:
            threading.Thread(target=self._run, args=[work, done], name=name, daemon=True).start()
        except RuntimeError as error:
            raise self._explained(error) from None

    def result(self) -> T:
        try:
            return self._future.result(max(self._call.ends - time.monotonic(), 0))
        except TimeoutError:
            raise self._too_slow() from None

    def _too_slow(self) -> SourceFailed:
        source = self._call.source
        message = f"{source.title} gave no answer within {source.deadline:g} s. Try again later."
        return SourceFailed("slow", message)

    def _run(self, work: Callable[[Call], T], done: Callable[[Any], None]) -> None:
        timer = threading.Timer(self._call.ends - time.monotonic(), self._call.end)
        timer.daemon = True
        outcome: T | Exception
        try:
            timer.start()
            outcome = work(self._call)
        except Exception as error:
            outcome = self._explained(error)
        timer.cancel()
        done(outcome)
        if isinstance(outcome, Exception):
            self._future.set_exception(outcome)
        else:
            self._future.set_result(outcome)
        self._call.end()

    def _explained(self, error: Exception) -> Exception:
        """A new error, since the first one's causes and frames may hold the key."""
        source = self._call.source
        message = source.without_key(str(error))
        if isinstance(error, NotFound):
            return NotFound(message)
        if time.monotonic() >= self._call.ends:
            failure = self._too_slow()
        elif is_lack_of_room(error):
            cause = "this server is short of memory"
            failure = SourceFailed("busy", f"{source.title} must wait: {cause}. Try again later.")
        elif isinstance(error, SourceFailed):
            failure = SourceFailed(error.status, f"{source.title} {message}")
        else:
            advice = "Try again later, and tell the operator if it lasts."
            failure = SourceFailed("unreadable", f"{source.title} answered nonsense. {advice}")
            log.debug("%s", source.without_key("".join(traceback.format_exception(error))))
        if failure.status != "skipped":
            log.warning("Search source %s: %s", source.name, failure)
        return failure
