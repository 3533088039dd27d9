"""What the processes of one server have in common. A process that is alone needs nothing else.

A shared object lives in the supervisor, so it outlasts any process that uses it.
"""

import logging
import os
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from muniment.kg.files import try_lock
from muniment.kg.threads import in_background

log = logging.getLogger(__name__)

T = TypeVar("T")
P = ParamSpec("P")

# The subject of a question to a shared object.
SHARED = "shared"
_POLL_SECONDS = 0.25
_SECONDS_AFTER_A_FAULT = 5


class Line:
    """Questions to the supervisor, which is `answering`. Any thread may ask."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._lock = connection, threading.Lock()

    def ask(self, *question: object, wait: bool = True) -> Any:
        """Without `wait` there is no answer. Later questions still come after this one."""
        message = pickle.dumps((wait, question))
        try:
            with self._lock:
                self._connection.send_bytes(message)
                error, answer = self._connection.recv() if wait else (None, None)
        except (EOFError, OSError):
            os._exit(1)  # it was killed, and a server ends as one
        if error:
            raise error
        return answer


def answering(connection: Connection, answer: Callable[..., object]) -> None:
    """Returns when the other process is gone."""
    try:
        while True:
            is_awaited, question = connection.recv()
            try:
                outcome: tuple[Exception | None, object] = (None, answer(*question))
            except Exception as error:
                outcome = (error, None)
            if is_awaited:
                connection.send_bytes(pickle.dumps(outcome))
            elif outcome[0]:
                log.error("A shared object met a fault: %r", outcome[0])
    except (EOFError, OSError):
        return


_supervisor: Line | None = None
_count = 1


def join(supervisor: Line, processes: int) -> None:
    global _supervisor, _count
    _supervisor, _count = supervisor, processes


def count() -> int:
    """How many processes the server has, this one included."""
    return _count


def shared(name: str, make: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> T:
    """The server's one object of this name. Only its methods can be used, and from any thread.

    Arguments and results are pickled. A call takes about 0.1 ms, and must not wait for anything.
    """
    recipe = partial(make, *arguments, **options)
    return cast(T, _Remote(_supervisor, name, recipe)) if _supervisor else recipe()


def without_waiting(method: Callable[P, None], *arguments: P.args, **options: P.kwargs) -> None:
    """Call a shared object's method, and go on before it is done."""
    if isinstance(method, _RemoteMethod):
        method(*arguments, wait=False)
    else:
        method(*arguments, **options)


class _RemoteMethod(partial[Any]):
    pass


class _Remote:
    def __init__(self, supervisor: Line, name: str, recipe: Callable[[], object]) -> None:
        self._call = partial(supervisor.ask, SHARED, name, recipe)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return _RemoteMethod(self._call, method)


class Keeper:
    """The supervisor's side of `shared`."""

    def __init__(self) -> None:
        self._objects: dict[str, object] = {}
        self._making = threading.Lock()

    def call(self, name: str, recipe: Callable[[], object], method: str, *given: object) -> object:
        with self._making:
            if name not in self._objects:
                self._objects[name] = recipe()
        return getattr(self._objects[name], method)(*given)


@contextmanager
def in_one_process(
    data: Path, name: str, work: Callable[[], AbstractContextManager[object]]
) -> Iterator[None]:
    """Of all processes that are in this block for `name`, one is inside `with work():`.

    When that one leaves or dies, another takes over. `work` starts and stops a thread of its own.
    """
    data.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:

        def take_over() -> bool:
            with ExitStack() as trial:
                if lock := try_lock(data / f"{name}.lock"):
                    trial.enter_context(lock)
                    trial.enter_context(work())
                    held.push(trial.pop_all())
            return lock is not None

        def stand_by(stop: threading.Event) -> None:
            while not stop.wait(_POLL_SECONDS):
                try:
                    if take_over():
                        return
                except Exception:
                    log.exception("This process could not take over the %s.", name)
                    stop.wait(_SECONDS_AFTER_A_FAULT)

        with nullcontext() if take_over() else in_background(f"standby for {name}", stand_by):
            yield
