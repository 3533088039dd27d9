"""Share a few worker processes among queries, and kill those that go past a limit.

One worker is kept for short queries. A query that turns out long while all the others are long
too gives way to whoever is waiting, and starts again when one of the long ones has ended.
"""

import signal
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, Generic, NamedTuple, Self, TypeVar

import psutil

from muniment.kg.errors import QueryError
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql import errors, evaluation
from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.formats import Answer
from muniment.kg.sparql.places import Places
from muniment.kg.store.follower import await_interactive
from muniment.kg.worker import Worker, WorkerDied

_SHORT_SECONDS = 0.5
# A join spends a sixth of its time in malloc. Longer free lists and huge pages save most of that.
_ALLOCATOR = {
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=1000:glibc.malloc.mxfast=0:glibc.malloc.hugetlb=1"
}

T = TypeVar("T")
# A function and its arguments.
_Task = tuple[object, ...]


class _GiveWay(Exception):
    """A long query has the last worker, and others are waiting."""


class Begun(NamedTuple, Generic[T]):
    """Work that the caller must `finish`, once. That takes an event that stops it, or None."""

    finish: Callable[[threading.Event | None], T]
    # With either of these, an event loop can tell when `finish` will not wait.
    is_ready: bool = False
    ready_when_readable: int | None = None


class _Running(NamedTuple):
    worker: Worker
    since: float
    # Its place.
    held: ExitStack


class QueryPool:
    """Any number of threads may run queries. With `warm`, a worker is started ahead of need.

    `query_workers` is shared out among `processes`, each of which has a pool.
    """

    def __init__(self, settings: Settings, *, warm: bool = False, processes: int = 1) -> None:
        self.settings, self._warm = settings, warm
        self._places = Places(settings, processes)
        self._lock = threading.Lock()
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._closed = False
        self._keep_warm()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End every worker. Queries under way raise QueryStopped."""
        with self._lock:
            self._closed = True
            workers, self._workers, self._idle = self._workers, set(), []
        for worker in workers:
            worker.kill()

    def run(
        self,
        query: str,
        *,
        solutions_type: str | None = "application/sparql-results+json",
        graph_type: str | None = "text/turtle",
        default_graphs: Iterable[str] = (),
        named_graphs: Iterable[str] = (),
        stop: threading.Event | None = None,
    ) -> Answer:
        """Answer from the newest snapshot, or raise QueryError. Setting `stop` ends the work.

        SELECT and ASK are written as `solutions_type`, CONSTRUCT and DESCRIBE as `graph_type`.
        """
        dataset = tuple(default_graphs), tuple(named_graphs)
        return self.ask(Question(query, solutions_type, graph_type, *dataset), stop=stop)

    def ask(self, question: Question, *, stop: threading.Event | None = None) -> Answer:
        self.check_text(question.query)
        self.await_writes()
        return self.call(evaluation.answer, question, stop=stop)

    def await_writes(self) -> None:
        if not await_interactive(self.settings):
            raise errors.WorkersBusy("The graph is still taking the latest writes. Try again.")

    def call(
        self, function: Callable[..., T], *arguments: object, stop: threading.Event | None = None
    ) -> T:
        """Run a function in a worker, under a query's limits. It may be started twice."""
        self._check_wanted(stop)
        return self.start(function, *arguments).finish(stop)

    def start(self, function: Callable[..., T], *arguments: object) -> Begun[T]:
        """As `call`, but without waiting. If a worker is free, the function starts at once."""
        task = (function, *arguments)
        patience = time.monotonic() + self.settings.query_timeout / 2
        with ExitStack() as held:
            worker = self._idle_worker() if self._places.take_free(held) else None
            running = self._run(task, worker, held) if worker else None

        def finish(stop: threading.Event | None) -> T:
            check_wanted = partial(self._check_wanted, stop)
            result: T
            with suppress(_GiveWay):
                first = running or self._run_in_turn(task, patience, check_wanted)
                result = self._result(first, check_wanted, known_long=False)
                return result
            with self._places.awaited(patience, check_wanted, long=True):
                again = self._run_in_turn(task, patience, check_wanted)
                result = self._result(again, check_wanted, known_long=True)
                return result

        return Begun(finish, ready_when_readable=worker.fileno() if worker else None)

    def check_text(self, query: str) -> None:
        try:
            size = len(query.encode())
        except UnicodeEncodeError as error:
            raise errors.MalformedQuery(
                f"Character {error.start + 1} of the query is not Unicode. Write it in UTF-8."
            ) from error
        if size > self.settings.query_max_kb * 1024:
            raise errors.QueryTooLong.beyond(self.settings.query_max_kb)

    def _run_in_turn(
        self, task: _Task, patience: float, check_wanted: Callable[[], None]
    ) -> _Running:
        with ExitStack() as held:
            held.enter_context(self._places.awaited(patience, check_wanted))
            return self._run(task, self._take_worker(), held)

    def _run(self, task: _Task, worker: Worker, held: ExitStack) -> _Running:
        try:
            worker.send(evaluation.with_alarm, *task)
        except BaseException:
            self._discard(worker)
            raise
        return _Running(worker, time.monotonic(), held.pop_all())

    def _result(
        self, running: _Running, check_wanted: Callable[[], None], *, known_long: bool
    ) -> Any:
        worker, started, held = running
        with held:
            memory, has_ticket = 0, False

            def watch() -> None:
                nonlocal known_long, has_ticket, memory
                check_wanted()
                elapsed, memory = time.monotonic() - started, _private_memory(worker)
                self._check_limits(elapsed, memory)
                if elapsed > _SHORT_SECONDS and not known_long:
                    has_ticket = has_ticket or self._places.take_ticket(held)
                    known_long = has_ticket and self._places.take_long(held)
                    if not known_long and (self._places.are_awaited or not has_ticket):
                        raise _GiveWay

            try:
                return worker.receive(watch=watch)
            except WorkerDied as error:
                check_wanted()
                raise _crash(worker.process.returncode) from error
            finally:
                # Freed memory tends to stay with the process, and would count against the next.
                self._put_back(worker, worn=memory > self.settings.query_memory_mb * MB / 2)

    def _check_wanted(self, stop: threading.Event | None) -> None:
        if self._closed or (stop and stop.is_set()):
            raise errors.QueryStopped("The query was stopped before it had an answer.")

    def _check_limits(self, seconds: float, memory: int) -> None:
        settings = self.settings
        if seconds > settings.query_timeout:
            raise errors.QueryTimedOut(
                f"The query was stopped at its time limit of {settings.query_timeout:g} s "
                "(the setting query_timeout). Make its patterns more selective."
            )
        if memory > settings.query_memory_mb * MB:
            raise errors.QueryTooCostly(
                f"The query was stopped at its memory limit of {settings.query_memory_mb} MB "
                "(the setting query_memory_mb). Sort, group or join fewer rows."
            )

    def _idle_worker(self) -> Worker | None:
        with self._lock:
            while self._idle:
                worker = self._idle.pop()
                if worker.process.poll() is None:
                    return worker
                self._workers.discard(worker)
        return None

    def _take_worker(self) -> Worker:
        """The caller holds a place."""
        if idle := self._idle_worker():
            return idle
        with self._lock:
            if self._closed:
                raise errors.QueryStopped("The query pool is closed.")
            worker = Worker(_ALLOCATOR)
            self._workers.add(worker)
        try:
            worker.call(evaluation.prepare, self.settings)
        except BaseException as error:
            self._discard(worker)
            if isinstance(error, WorkerDied):
                raise _crash(worker.process.returncode) from error
            raise
        return worker

    def _put_back(self, worker: Worker, *, worn: bool = False) -> None:
        if worn or worker.process.poll() is not None:
            self._discard(worker)
            self._keep_warm()
        else:
            with self._lock:
                self._idle.append(worker)

    def _discard(self, worker: Worker) -> None:
        worker.kill()
        with self._lock:
            self._workers.discard(worker)

    def _keep_warm(self) -> None:
        def start_one() -> None:
            # The next query meets the same fault, and says so.
            with suppress(QueryError), self._places.awaited(time.monotonic() + 1, lambda: None):
                self._put_back(self._take_worker())

        if self._warm and not self._idle and not self._closed:
            threading.Thread(target=start_one, name="query warm-up", daemon=True).start()


def _private_memory(worker: Worker) -> int:
    """Resident memory without mapped files, which the system can take back at will."""
    try:
        memory = psutil.Process(worker.process.pid).memory_info()
    except psutil.Error:
        return 0
    return memory.rss - int(getattr(memory, "shared", 0))


def _crash(status: int) -> QueryError:
    if -status in (signal.SIGSEGV, signal.SIGBUS):
        return errors.MalformedQuery(
            "The query is nested too deeply, or chains too many operators or patterns, "
            "for the store to follow. Simplify it; VALUES can replace a long chain."
        )
    return errors.QueryCrashed(
        f"The process that ran the query ended unexpectedly (status {status}). "
        "Other queries are not affected. Try again, or simplify the query."
    )
