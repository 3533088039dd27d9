"""Work that somebody waits for, on input that could hang or crash the server."""

import time
from collections.abc import Callable
from typing import TypeVar

from muniment.kg.errors import FormatError
from muniment.kg.worker import Worker, WorkerDied

T = TypeVar("T")


def in_child(what: str, seconds: float, function: Callable[..., T], *arguments: object) -> T:
    """`what` begins the message of a failure, as in "Reading the sheet"."""
    end, worker = time.monotonic() + seconds, Worker()

    def watch() -> None:
        if time.monotonic() > end:
            raise FormatError(f"{what} took over {seconds:g} s, and was stopped. Try with less.")

    try:
        return worker.call(function, *arguments, watch=watch)
    except WorkerDied as error:
        raise FormatError(f"{what} crashed, or ran out of memory. Check the file.") from error
    finally:
        worker.kill()
