"""Check many links at once, politely host by host."""

import threading
from collections import defaultdict, deque
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from urllib.parse import urlsplit

from muniment.ingest.crawl.fetcher import MOST_FAILURES
from muniment.ingest.media.checking import Checker
from muniment.ingest.media.links import Link
from muniment.kg.media.model import Outcome, State
from muniment.kg.memory_cap import fitting

_HOSTS_AT_ONCE = 4


@dataclass
class _Host:
    waiting: deque[Link] = field(default_factory=deque)
    failures: int = 0


def check_all(
    links: list[Link], checker: Checker, connections: int, notify: Callable[[str], None]
) -> Generator[tuple[Link, Outcome]]:
    """Outcomes as they come. The other links of a host that keeps failing are left out.

    The checker is closed at the end, which also ends whatever is under way.
    """
    hosts: dict[str, _Host] = defaultdict(_Host)
    for link in links:
        hosts[_host_of(link.url)].waiting.append(link)
    results: SimpleQueue[tuple[Link, Outcome] | BaseException | None] = SimpleQueue()
    stopped = threading.Event()

    def work_through(host: _Host) -> None:
        try:
            while host.failures < MOST_FAILURES and not stopped.is_set() and (link := _next(host)):
                outcome = checker.check(link)
                is_down = outcome.state is State.POSTPONED and not outcome.measurement
                host.failures = host.failures + 1 if is_down else 0
                results.put((link, outcome))
        except BaseException as error:
            results.put(error)
        results.put(None)

    lanes = [host for host in hosts.values() for _ in range(min(connections, len(host.waiting)))]
    with ThreadPoolExecutor(fitting(_HOSTS_AT_ONCE * connections, part=4)) as threads:
        try:
            for host in lanes:
                threads.submit(work_through, host)
            for _ in lanes:
                while (result := results.get()) is not None:
                    if isinstance(result, BaseException):
                        raise result
                    yield result
        finally:
            stopped.set()
            checker.close()
    for name, host in hosts.items():
        if host.waiting:
            notify(
                f"{name} failed {MOST_FAILURES} times in a row, so {len(host.waiting):,} of its "
                "links were left. Run again later."
            )


def _next(host: _Host) -> Link | None:
    with suppress(IndexError):
        return host.waiting.popleft()
    return None


def _host_of(url: str) -> str:
    with suppress(ValueError):
        return urlsplit(url).netloc.rpartition("@")[2].lower()
    return ""
