"""Run an iterator in a thread, one step ahead of its consumer."""

import threading
from collections.abc import Callable, Generator, Iterator
from queue import SimpleQueue
from typing import TypeVar

T = TypeVar("T")

# A name lookup or a connection attempt cannot be interrupted, and is not worth waiting for.
_GRACE_SECONDS = 1


def prefetched(steps: Iterator[T], interrupt: Callable[[], None]) -> Generator[T, None, None]:
    """`interrupt` is called at the end, and has to make a step that is under way return soon."""
    results: SimpleQueue[tuple[T] | BaseException] = SimpleQueue()
    wanted: SimpleQueue[bool] = SimpleQueue()

    def work() -> None:
        try:
            while wanted.get():
                results.put((next(steps),))
        except BaseException as error:
            results.put(error)

    thread = threading.Thread(target=work, name="oai-prefetch", daemon=True)
    wanted.put(True)
    thread.start()
    try:
        while isinstance(result := results.get(), tuple):
            wanted.put(True)
            yield result[0]
        if not isinstance(result, StopIteration):
            raise result
    finally:
        wanted.put(False)
        interrupt()
        thread.join(_GRACE_SECONDS)
