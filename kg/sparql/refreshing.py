"""Once the graph has settled, count it, and answer the most asked costly queries again."""

import logging
import threading
import time
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import partial

from muniment.kg import priority
from muniment.kg.errors import QueryError
from muniment.kg.sparql import statistics
from muniment.kg.sparql.caching import CachingPool, compute
from muniment.kg.sparql.pool import QueryPool
from muniment.kg.store import compaction
from muniment.kg.store.snapshots import GraphFolder, GraphState
from muniment.kg.threads import in_background

log = logging.getLogger(__name__)

_POLL_SECONDS = 1.0
_QUIET_SECONDS = 10.0
# Under steady writes, refreshing takes at most a tenth of one core.
_REST_PER_SECOND_OF_WORK = 9
_FAVOURITES = 20
# A smaller graph is counted in a moment.
_CHANGES_WORTH_COUNTING = 1000
# Nobody waits for these queries, and the graph may be too large to count within query_timeout.
_TIMEOUTS = 30


def refreshing(pool: CachingPool) -> AbstractContextManager[None]:
    return in_background("refresher", partial(_follow, pool)) if pool.has_cache else nullcontext()


def _follow(pool: CachingPool, stop: threading.Event) -> None:
    folder = GraphFolder(pool.settings.data)
    seen = done = None
    due = 0.0
    while not stop.wait(_POLL_SECONDS):
        try:
            state, now = folder.state(), time.monotonic()
            if state != seen:
                seen, due = state, max(due, now + _QUIET_SECONDS)
            elif state and state != done and now >= due and not compaction.is_under_way(folder):
                done = state
                _refresh(pool, state, stop)
                due = time.monotonic() + (time.monotonic() - now) * _REST_PER_SECOND_OF_WORK
        except Exception as error:
            log.warning("Cached SPARQL answers were not refreshed: %s", error)
            stop.wait(_QUIET_SECONDS)


def _refresh(pool: CachingPool, state: GraphState, stop: threading.Event) -> None:
    """In a worker of its own, which takes no query's place and yields to every other process."""
    settings, folder = pool.settings, GraphFolder(pool.settings.data)
    tables = statistics.TABLES if state.applied >= _CHANGES_WORTH_COUNTING else []
    patient = replace(settings, query_timeout=settings.query_timeout * _TIMEOUTS)
    with QueryPool(patient) as background:
        for question in dict.fromkeys([*tables, *pool.cache.favourites(_FAVOURITES)]):
            if stop.is_set() or folder.state() != state:
                return
            with suppress(QueryError):  # whoever asks it next is told
                version = pool.version_for(question)
                if version and not pool.cache.has(question, version):
                    background.call(priority.lower, priority.LOWEST, stop=stop)
                    pool.keep(question, version, background.call(compute, question, stop=stop))
