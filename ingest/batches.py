"""Read a source in batches, and work on them on every core while keeping their order."""

import os
import queue
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from typing import TypeAlias, TypeVar

from muniment.ingest import plugins
from muniment.ingest.events import ROW, Checkpoint, End, Event, Item, Request
from muniment.kg.errors import SourceError, UsageError
from muniment.kg.settings import MB
from muniment.kg.worker import Worker

T = TypeVar("T")
R = TypeVar("R")

_BATCH_ITEMS = 250
_BATCH_BYTES = 4 * MB
# Less than this is done sooner than a worker starts.
_BYTES_WITHOUT_WORKERS = MB // 2
# Each worker takes about 80 MB, and the journal cannot keep up with more.
_MOST_WORKERS = 8

Batch: TypeAlias = list[Event]


def events_of(request: Request) -> Generator[Event, None, None]:
    """Ask the first kind of source that recognises the request."""
    encoding = request.reading.encoding
    for source in plugins.sources().values():
        if source.recognises(request):
            try:
                for event in source.read(request):
                    if encoding and isinstance(event, Item) and event.kind != ROW:
                        event = replace(event, encoding=encoding)
                    yield event
            except OSError as error:
                raise SourceError(
                    f"The source could not be read to its end: {error}. Check it, and the free "
                    "space for temporary files, and run again."
                ) from error
            return
    scheme = request.location.partition(":")[0]
    raise UsageError(f"No source reads {scheme}: addresses. Give a path, or an http or https URL.")


def in_batches(events: Iterable[Event]) -> Iterator[Batch]:
    """If the source fails, what it gave until then still comes out, before the error."""
    batch: Batch = []
    size = 0
    try:
        for event in events:
            batch.append(event)
            size += len(event.data) if isinstance(event, Item) else 0
            is_full = len(batch) >= _BATCH_ITEMS or size >= _BATCH_BYTES
            if is_full or isinstance(event, Checkpoint | End):
                yield batch
                batch, size = [], 0
    except SourceError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def on_all_cores(
    function: Callable[[list[Item]], R],
    jobs: Generator[tuple[T, list[Item]], None, None],
    workers: int,
) -> Generator[tuple[T, R], None, None]:
    """For each job, its label and `function` of its items. `function` must be picklable.

    Jobs are drawn in a thread of their own, so a slow source never holds up finished work.
    """
    count = workers or min(_usable_cores(), _MOST_WORKERS)

    def submitted() -> Generator[tuple[T, Future[R]], None, None]:
        with closing(jobs):  # in the thread that drew them, which owns what they opened
            for label, items in jobs:
                yield label, pool.submit(function, items)

    with closing(_Pool(count)) as pool, closing(_read_ahead(submitted(), 2 * count + 1)) as ahead:
        for label, future in ahead:
            yield label, future.result()


def _usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class _Pool:
    def __init__(self, size: int) -> None:
        self._threads = ThreadPoolExecutor(size)
        self._workers: dict[int, Worker] = {}
        self._bytes_left = _BYTES_WITHOUT_WORKERS
        self._closed = False

    def submit(self, function: Callable[[list[Item]], R], items: list[Item]) -> Future[R]:
        self._bytes_left -= sum(len(item.data) for item in items)
        if items and self._bytes_left < 0:
            return self._threads.submit(self._call, function, items)
        done: Future[R] = Future()
        done.set_result(function(items))
        return done

    def close(self) -> None:
        self._closed = True
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.kill()

    def _call(self, function: Callable[[list[Item]], R], items: list[Item]) -> R:
        thread = threading.get_ident()
        if thread not in self._workers:
            self._workers[thread] = Worker()
        return self._workers[thread].call(function, items, watch=self._stop_if_closed)

    def _stop_if_closed(self) -> None:
        if self._closed:
            raise SourceError("The run was stopped.")


def _read_ahead(values: Generator[T, None, None], depth: int) -> Generator[T, None, None]:
    ready: queue.Queue[tuple[T] | BaseException | None] = queue.Queue(depth)
    abandoned = threading.Event()

    def produce() -> None:
        try:
            with closing(values):
                for value in values:
                    ready.put((value,))
                    if abandoned.is_set():
                        return
            ready.put(None)
        except BaseException as error:
            ready.put(error)

    threading.Thread(target=produce, name="source", daemon=True).start()
    try:
        while entry := ready.get():
            if isinstance(entry, BaseException):
                raise entry
            yield entry[0]
    finally:
        abandoned.set()
        while not ready.empty():  # makes room, in case the thread is waiting for some
            ready.get_nowait()
