"""Counts over all of a server's processes, which cost a request no call to another."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import Generic, TypeVar

from muniment.kg import siblings

K = TypeVar("K", bound=Hashable)

_HANDING_IN_SECONDS = 1


class _Sums(Generic[K]):
    def __init__(self) -> None:
        self._sums: Counter[K] = Counter()
        self._lock = threading.Lock()

    def add(self, key: K, amount: int) -> None:
        with self._lock:
            self._sums[key] += amount

    def add_all(self, amounts: Mapping[K, int]) -> None:
        with self._lock:
            self._sums.update(amounts)

    def read(self) -> Counter[K]:
        with self._lock:
            return self._sums.copy()

    def take(self) -> Counter[K]:
        with self._lock:
            taken, self._sums = self._sums, Counter()
        return taken


class Counts(Generic[K]):
    """What other processes counted in the last second may be missing yet."""

    def __init__(self, name: str) -> None:
        self._here: _Sums[K] = _Sums()
        self._everywhere: _Sums[K] = siblings.shared(name, _Sums)

    def add(self, key: K, amount: int = 1) -> None:
        self._here.add(key, amount)

    def read(self) -> Counter[K]:
        self._hand_in()
        return self._everywhere.read()

    def take(self) -> Counter[K]:
        """Read them, and begin again at zero."""
        self._hand_in()
        return self._everywhere.take()

    def sharing(self) -> AbstractContextManager[None]:
        return repeating(self._hand_in, _HANDING_IN_SECONDS)

    def _hand_in(self) -> None:
        if counted := self._here.take():
            self._everywhere.add_all(counted)


@contextmanager
def repeating(step: Callable[[], None], seconds: float) -> Iterator[None]:
    """Every so often in the background, and once more at the end."""
    stop = threading.Event()

    def repeat() -> None:
        while not stop.wait(seconds):
            step()

    threading.Thread(target=repeat, name=step.__name__, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        step()
