"""A server's query pool, which gives an answer again for as long as its data is unchanged."""

import re
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import Literal, NamedTuple

from muniment.kg import siblings
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql import evaluation, statistics, text_search
from muniment.kg.sparql.answers import AnswerCache, largest_answer
from muniment.kg.sparql.errors import MalformedQuery, QueryRefused
from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.formats import Answer
from muniment.kg.sparql.pool import Begun, QueryPool
from muniment.kg.sparql.text import FLAGS, QueryText
from muniment.kg.store.snapshots import GraphFolder, GraphState, store_of

# The parser needs no space before a keyword, so neither does this. A look-alike costs only a miss.
_VOLATILE = re.compile(r"(?:NOW|RAND|UUID|BNODE)\s*+[(#\\]", FLAGS)

# In characters. A longer query could hold an event loop up.
_LONGEST_AT_ONCE = 8192

Origin = Literal["cache", "statistics", "store"]


class Consulted(NamedTuple):
    answer: Answer
    origin: Origin
    # Caches the answer.
    keep: Callable[[], None]


class Computed(NamedTuple):
    answer: Answer
    seconds: float
    is_repeatable: bool


def compute(question: Question) -> Computed:
    """In a worker."""
    settings, started = evaluation.worker()[0], time.process_time()
    answer = evaluation.answer(question)
    text = QueryText(question.query, settings.base_url).text
    may_call_out = bool(settings.service_hosts) and "service" in text.lower()
    is_repeatable = not may_call_out and not _VOLATILE.search(text)
    return Computed(answer, time.process_time() - started, is_repeatable)


class CachingPool(QueryPool):
    def __init__(
        self, settings: Settings, open_journal: Callable[[], AbstractContextManager[Journal]]
    ) -> None:
        processes = siblings.count()
        super().__init__(settings, warm=processes <= settings.query_workers, processes=processes)
        self._open_journal, self._folder = open_journal, GraphFolder(settings.data)
        # Others may write to an outside store, and we would not know.
        self._capacity = 0 if store_of(settings) else settings.query_cache_mb * MB
        self.has_cache = self._capacity > 0
        self.cache = siblings.shared("answers", AnswerCache, self._capacity)

    def ask(self, question: Question, *, stop: threading.Event | None = None) -> Answer:
        answer, _, keep = self.consult(question).finish(stop)
        keep()
        return answer

    def consult(self, question: Question, *, reuse: bool = True) -> Begun[Consulted]:
        """Does what needs no waiting. Without `reuse`, only the store answers."""
        self.check_text(question.query)
        # Read before the query runs. Its answer may then be newer than this says, but never older.
        if len(question.query) <= _LONGEST_AT_ONCE and not self._searches_text(question):
            state, is_behind = self._newest()
            if not is_behind:
                version = state.snapshot if state and self.has_cache else None
                return self._consult(question, version, reuse)
        return Begun(
            lambda stop: self._consult(question, self.version_for(question), reuse).finish(stop)
        )

    def _consult(self, question: Question, version: str | None, reuse: bool) -> Begun[Consulted]:
        def consulted(computed: Computed, origin: Origin) -> Consulted:
            keep = partial(self.keep, question, version, computed) if version else lambda: None
            return Consulted(computed.answer, origin, keep)

        def by_statistics(rewrite: Callable[[], str], stop: threading.Event | None) -> Consulted:
            # Not every term can be written in a query: a class may be a blank node.
            with suppress(MalformedQuery, QueryRefused):
                rewritten = question._replace(query=rewrite())
                return consulted(self.call(compute, rewritten, stop=stop), "statistics")
            return consulted(self.call(compute, question, stop=stop), "store")

        if version and reuse:
            if answer := self.cache.get(question, version):
                return Begun(lambda _: Consulted(answer, "cache", lambda: None), is_ready=True)
            plan = statistics.rewriting(question, f"{self.settings.base_url}/sparql")
            if plan and (table := self.cache.get(plan.table, version)):
                return Begun(partial(by_statistics, partial(plan.query, table.body)))
        finish, is_ready, descriptor = self.start(compute, question)
        return Begun(lambda stop: consulted(finish(stop), "store"), is_ready, descriptor)

    def keep(self, question: Question, version: str, computed: Computed) -> None:
        if computed.is_repeatable and len(computed.answer.body) <= largest_answer(self._capacity):
            answer, seconds, _ = computed
            siblings.without_waiting(self.cache.put, question, version, answer, seconds)

    def version_for(self, question: Question) -> str | None:
        """Wait for acknowledged writes, and name all that the answer depends on, if we can."""
        state, is_behind = self._newest()
        if is_behind:
            self.await_writes()
            state = self._folder.state()
        if not (state and self.has_cache):
            return None
        if not self._searches_text(question):
            return state.snapshot
        from muniment.kg.search import feeds, indexing  # not in workers, which import this module

        with self._open_journal() as journal:
            # The index moves apart from the graph. Tags and place names are as the journal is.
            index = indexing.folder_of(journal, feeds.RECORDS).state(journal)
            return f"{state.snapshot} {changes.head(journal)} {index}" if index else None

    def _newest(self) -> tuple[GraphState | None, bool]:
        """The newest snapshot, and whether it lacks an acknowledged write."""
        with self._open_journal() as journal:
            acknowledged = changes.last_interactive(journal)
        state = self._folder.state()
        return state, state is not None and state.interactive < acknowledged

    def _searches_text(self, question: Question) -> bool:
        return self.settings.search_index and text_search.NAMESPACE in question.query
