"""What the routes that use query workers share."""

import asyncio
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import TypeVar

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal
from muniment.api.http.negotiation import best_match
from muniment.api.http.problems import problem
from muniment.kg import access
from muniment.kg.errors import QueryError
from muniment.kg.memory_cap import fitting
from muniment.kg.siblings import in_one_process
from muniment.kg.sparql import errors
from muniment.kg.sparql.caching import CachingPool
from muniment.kg.sparql.pool import Begun
from muniment.kg.sparql.refreshing import refreshing

T = TypeVar("T")

_MAX_UNDER_WAY = 256
_UNWATCHED_SECONDS = 0.1
_LONGEST_REMEMBERED = 500
_STATUS: dict[type[QueryError], int] = {
    errors.MalformedQuery: 400,
    errors.QueryRefused: 403,
    errors.FormatUnavailable: 406,
    errors.QueryTooLong: 413,
    errors.QueryTooCostly: 422,
    errors.ServiceFailed: 502,
    errors.WorkersBusy: 503,
    errors.QueryStopped: 503,
    errors.QueryTimedOut: 504,
}
HEADERS = {
    "Vary": "Accept",
    # A query can construct any XML, and a browser would run the XHTML scripts in it.
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}


class Queries:
    """Queries wait in threads of their own, so that other routes never queue behind them.

    A quick one needs none: waking a thread and being woken by it costs as much as a look-up.
    """

    def __init__(self, pool: CachingPool, threads: ThreadPoolExecutor) -> None:
        self.pool, self._threads = pool, threads
        self._under_way, self._most = 0, _most_under_way()

    async def while_connected(self, request: Request, run: Callable[..., T]) -> T:
        return await self.finished(request, lambda: Begun(lambda stop: run(stop=stop)))

    async def finished(self, request: Request, begin: Callable[[], Begun[T]]) -> T:
        """The work is stopped if its client leaves."""
        if self._under_way >= self._most:
            raise errors.WorkersBusy("Too many queries are waiting. Try again shortly.")
        self._under_way += 1
        try:
            finish, is_ready, descriptor = begin()
            if is_ready or (descriptor is not None and await _is_soon_readable(descriptor)):
                return finish(None)
            return await self._in_a_thread(request, finish)
        finally:
            self._under_way -= 1

    async def _in_a_thread(self, request: Request, finish: Callable[[threading.Event], T]) -> T:
        stop = threading.Event()
        listener = asyncio.create_task(_set_on_disconnect(request, stop))
        try:
            return await asyncio.wrap_future(self._threads.submit(finish, stop))
        finally:
            stop.set()  # the server cancels requests that outlast its shutdown
            listener.cancel()


async def _is_soon_readable(descriptor: int) -> bool:
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[bool] = loop.create_future()

    def settle(is_readable: bool) -> None:
        if not outcome.done():
            outcome.set_result(is_readable)

    loop.add_reader(descriptor, settle, True)
    timer = loop.call_later(_UNWATCHED_SECONDS, settle, False)
    try:
        return await outcome
    finally:
        timer.cancel()
        loop.remove_reader(descriptor)
        os.set_blocking(descriptor, True)  # uvloop has changed that


def _most_under_way() -> int:
    return fitting(_MAX_UNDER_WAY, part=4)


@contextmanager
def answering_queries(app: FastAPI) -> Iterator[None]:
    """Keep query workers for the life of the application."""
    with (
        ThreadPoolExecutor(_most_under_way(), "query") as threads,
        CachingPool(app.state.settings, app.state.journals.borrowed) as pool,
        in_one_process(pool.settings.data, "refresher", partial(refreshing, pool)),
    ):
        app.state.queries = Queries(pool, threads)
        yield


def queries_of(request: Request) -> Queries:
    queries: Queries = request.app.state.queries
    return queries


def problem_of(error: QueryError) -> Response:
    status = _STATUS.get(type(error), 500)
    retry = {"Retry-After": "5"} if status == 503 else {}
    return problem(status, str(error), HEADERS | retry)


async def require_administrator(request: Request) -> None:
    actor = caller(request)

    def check() -> None:
        with open_journal(request) as journal:
            access.require(journal, actor, access.ADMINISTRATION)

    await run_in_threadpool(check)


def negotiate(accept: str, offered: Iterable[str], *, for_browsers: str) -> str | None:
    """A browser would save most RDF formats to a file, so it gets one that it shows."""
    choose = _remembered if len(accept) < _LONGEST_REMEMBERED else _chosen
    return choose(accept, tuple(offered), for_browsers)


def _chosen(accept: str, offered: tuple[str, ...], for_browsers: str) -> str | None:
    chosen = best_match(accept, [*offered, "text/html"])
    if chosen != "text/html":
        return chosen
    return best_match(accept, [for_browsers]) or best_match(accept, offered)


_remembered = lru_cache(maxsize=256)(_chosen)


async def _set_on_disconnect(request: Request, stop: threading.Event) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    stop.set()
