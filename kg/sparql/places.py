"""How many queries may run at once, in one of a server's processes and in all of them.

Every query needs one of its process's places. A long one also needs a long place, of which there
is one fewer, and a ticket: a server has `query_workers` tickets, however many processes it has.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from muniment.kg.files import try_lock
from muniment.kg.settings import Settings
from muniment.kg.sparql.errors import WorkersBusy

_POLL_SECONDS = 0.05


class Places:
    """What a `take_` method gets is given back when `held` closes."""

    def __init__(self, settings: Settings, processes: int) -> None:
        self._total = total = settings.query_workers
        # Two at least, so that each process can keep one for short queries.
        share = max(math.ceil(total / processes), min(total, 2))
        self._any, self._long = threading.Semaphore(share), threading.Semaphore(max(share - 1, 1))
        self._tickets = settings.data / "graph" / "tickets" if share * processes > total else None
        self._waiting: set[int] = set()

    @property
    def are_awaited(self) -> bool:
        """Whether a query waits for any place at all."""
        return bool(self._waiting)

    @contextmanager
    def awaited(
        self, patience: float, check_wanted: Callable[[], None], *, long: bool = False
    ) -> Iterator[None]:
        """Hold a place, or else a long place and a ticket. Give up at the time `patience`."""

        def check() -> None:
            check_wanted()
            if time.monotonic() > patience:
                raise WorkersBusy(
                    f"Every query worker is busy (the setting query_workers is {self._total}). "
                    "Try again shortly."
                )

        places = self._long if long else self._any
        with ExitStack() as held:
            if not long:
                self._waiting.add(threading.get_ident())
            try:
                while not places.acquire(timeout=_POLL_SECONDS):
                    check()
            finally:
                self._waiting.discard(threading.get_ident())
            held.callback(places.release)
            while long and not self.take_ticket(held):
                time.sleep(_POLL_SECONDS)
                check()
            check_wanted()
            yield

    def take_free(self, held: ExitStack) -> bool:
        """A place, unless that means waiting or passing those who wait."""
        if is_free := not self._waiting and self._any.acquire(blocking=False):
            held.callback(self._any.release)
        return is_free

    def take_long(self, held: ExitStack) -> bool:
        if is_free := self._long.acquire(blocking=False):
            held.callback(self._long.release)
        return is_free

    def take_ticket(self, held: ExitStack) -> bool:
        if self._tickets is None:
            return True
        # Locks on files, which a process gives back however it ends.
        self._tickets.mkdir(exist_ok=True)
        for number in range(self._total):
            if lock := try_lock(self._tickets / str(number)):
                held.enter_context(lock)
                return True
        return False
