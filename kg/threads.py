"""Background work that lasts as long as a `with` block."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def in_background(name: str, *works: Callable[[threading.Event], object]) -> Iterator[None]:
    """A thread for each. The block's end sets the event that they are given, and waits for them."""
    stop = threading.Event()
    threads = [threading.Thread(target=work, args=[stop], name=name, daemon=True) for work in works]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join()
