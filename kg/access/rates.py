"""Count how often something is done, in memory."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable

from muniment.kg import siblings
from muniment.kg.errors import MunimentError

_MAX_KEYS = 100_000


class TooOften(MunimentError):
    """The caller must wait."""

    def __init__(self, cause: str, seconds: float) -> None:
        self.seconds = max(1, math.ceil(round(seconds, 3)))
        super().__init__(f"{cause} Try again in {self.seconds} s.")
        self._cause = cause

    def __reduce__(self) -> tuple[type, tuple[str, float]]:
        return type(self), (self._cause, self.seconds)


class Allowance:
    """Each key has `turns`, which come back evenly over `seconds`."""

    def __init__(
        self, turns: int, seconds: float, refusal: str, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._turns, self._per_second = turns, turns / seconds
        self._refusal, self._clock = refusal, clock
        self._used: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, key: Hashable) -> None:
        self._count(key, 1)

    def give_back(self, key: Hashable) -> None:
        self._count(key, -1)

    def _count(self, key: Hashable, turns: int) -> None:
        with self._lock:
            now = self._clock()
            used, then = self._used.get(key, (0.0, now))
            used = max(0.0, used - (now - then) * self._per_second) + turns
            if used > self._turns:
                raise TooOften(self._refusal, (used - self._turns) / self._per_second)
            self._used[key] = (used, now)
            self._used.move_to_end(key)
            if len(self._used) > _MAX_KEYS:
                self._used.popitem(last=False)


def for_the_server(name: str, turns: int, seconds: float, refusal: str) -> Allowance:
    """One allowance, however many processes the server has."""
    return siblings.shared(f"allowance of {name}", Allowance, turns, seconds, refusal)
