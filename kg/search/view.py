"""Open the indexes for one question."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from tantivy import Query, Searcher

from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal
from muniment.kg.search import indexing, place_names
from muniment.kg.search.feeds import RECORDS, TAGS, Feed
from muniment.kg.search.folder import is_tantivy_fault
from muniment.kg.search.queries import Compiler
from muniment.kg.search.request import Search
from muniment.kg.settings import Settings

T = TypeVar("T")


class TurnedOff(NotFound):
    """The installation has no search index."""


class View(NamedTuple):
    journal: Journal
    base_url: str
    records: Searcher
    # None while there is no tag.
    tags: Searcher | None

    def query(self, search: Search) -> Query:
        has_places = bool(search.q) and place_names.any_linked(self.journal)
        return Compiler(self.base_url, self.tags, has_places=has_places).compile(search)

    def absolute(self, iri: str) -> str:
        return self.base_url + iri if iri.startswith("/") else iri


def consult(settings: Settings, question: Callable[[View], T]) -> T:
    """Records are as far as the index has got. Tags are as they are now."""
    if not settings.search_index:
        raise TurnedOff(
            "Search is turned off here. The operator can turn it on with search_index = true."
        )
    with Journal(settings.data) as journal:

        def answer() -> T:
            records = _searcher(journal, RECORDS, 0)
            return question(View(journal, settings.base_url, records, current_tags(journal)))

        try:
            return answer()
        except BaseException as error:
            if not is_tantivy_fault(error):
                raise
            for feed in (RECORDS, TAGS):
                indexing.mend(journal, feed)
        return answer()


def current_tags(journal: Journal) -> Searcher | None:
    head = TAGS.head(journal)
    searcher = _searcher(journal, TAGS, head) if head else None
    return searcher if searcher and searcher.num_docs else None


def _searcher(journal: Journal, feed: Feed, target: int) -> Searcher:
    while True:
        state = indexing.bring_up(journal, feed, target)
        assert state
        try:
            return indexing.folder_of(journal, feed).searcher(state)
        except FileNotFoundError:  # a rebuild has just replaced it
            continue
