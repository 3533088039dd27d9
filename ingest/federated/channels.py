"""The way to one source: its cache, its share of threads and calls, and a rest when it is down."""

import logging
import re
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

from muniment.ingest.federated import local
from muniment.ingest.federated.caching import Cache
from muniment.ingest.federated.calls import Call, Running
from muniment.ingest.federated.configuration import Configured, configured
from muniment.ingest.federated.model import SourceFailed
from muniment.kg import siblings
from muniment.kg.access.rates import Allowance, TooOften
from muniment.kg.errors import UsageError
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")

LOCAL = "local"
MOST_AT_ONCE = 32
FAILURES_BEFORE_REST = 3
REST_SECONDS = 30


class Channel:
    def __init__(self, settings: Settings, source: Configured) -> None:
        self.source, self.cache = source, Cache(source.cache_seconds)
        self._settings = settings
        refusal = f"{source.title} has been asked too often."
        self._turns = siblings.shared(
            f"source {source.name}", Allowance, source.per_minute, 60, refusal
        )
        self._running: dict[Hashable, Running[Any]] = {}
        self._lock = threading.Lock()
        self._failures, self._rests_until = 0, 0.0

    def knows_id(self, id: str) -> bool:
        return len(id) <= 300 and bool(re.fullmatch(self.source.plugin.ids, id, re.ASCII))

    def start(self, key: Hashable, work: Callable[[Call], T]) -> Running[T]:
        """Those who ask for one `key` at one time share the work."""
        with self._lock:
            if key not in self._running:
                self._admit()
                ends = time.monotonic() + self.source.deadline
                call = Call(self._settings, self.source, self.cache, ends)
                self._running[key] = Running(call, work, lambda outcome: self._note(key, outcome))
            return self._running[key]

    def _admit(self) -> None:
        title = self.source.title
        if self.source.name == LOCAL:
            return
        if time.monotonic() < self._rests_until:
            message = f"{title} has stopped answering, and is left alone for {REST_SECONDS} s."
            raise SourceFailed("unreachable", message)
        if len(self._running) >= MOST_AT_ONCE:
            raise SourceFailed("busy", f"{title} has too many questions open. Try again later.")
        try:
            self._turns.take("")
        except TooOften as error:
            raise SourceFailed("busy", str(error)) from None

    def _note(self, key: Hashable, outcome: object) -> None:
        # A refusal does not count: one caller's bad query must not shut the source for all.
        is_down = isinstance(outcome, SourceFailed) and outcome.status in ("slow", "unreachable")
        with self._lock:
            del self._running[key]
            self._failures = self._failures + 1 if is_down else 0
            if self._failures >= FAILURES_BEFORE_REST:
                self._rests_until = time.monotonic() + REST_SECONDS


_OPENING = threading.Lock()


def channels(settings: Settings) -> dict[str, Channel | SourceFailed]:
    """The local index, then the sources in the order of the settings, or what is wrong with one."""
    with _OPENING:
        return _channels(settings)


@lru_cache(maxsize=8)
def _channels(settings: Settings) -> dict[str, Channel | SourceFailed]:
    found: dict[str, Channel | SourceFailed] = {}
    tables: dict[str, Any] = {LOCAL: {}, **settings.search_sources}
    for name, table in tables.items():
        try:
            if name != LOCAL:
                found[name] = Channel(settings, configured(name, table))
            elif settings.search_index:
                source = configured(name, table, replace(local.SOURCE, title=settings.title))
                # What is withdrawn here must be gone at once.
                found[name] = Channel(settings, replace(source, cache_seconds=0))
        except UsageError as error:
            log.warning("%s", error)
            found[name] = SourceFailed("misconfigured", f"Tell the operator: {error}")
    return found
