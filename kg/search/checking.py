"""Compare the indexes with the journal."""

from collections import Counter

from tantivy import Query, Searcher

from muniment.kg import iris
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.search import documents, feeds, indexing, surroundings, tags
from muniment.kg.search.feeds import RECORDS, TAGS, Feed

_REBUILD = "Run `muniment rebuild`."


def check(journal: Journal) -> list[str]:
    """The disagreements, each with its way out. Call it with one unchanging view of the journal."""
    problems = []
    for feed in (RECORDS, TAGS):
        folder = indexing.folder_of(journal, feed)
        state = indexing.bring_up(journal, feed, feed.head(journal))
        assert state
        with indexing.locked(folder):
            if damaged := folder.damaged_files(state):
                problems.append(f"The search index is damaged, in {damaged[0]}. {_REBUILD}")
                continue
            searcher = folder.searcher(state)
        found, expected = _indexed(searcher), _expected(journal, feed, state.applied)
        if missing := len(expected.keys() - found.keys()):
            problems.append(f"The search index of {feed.name} lacks {missing:,}. {_REBUILD}")
        if extra := sum(count != expected.get(entry) for entry, count in found.items()):
            problems.append(
                f"The search index of {feed.name} has {extra:,} that the journal has not. "
                + _REBUILD
            )
    return problems


# A key, and the number of a version. Entities have none.
_Entries = Counter[tuple[object, object]]


def _indexed(searcher: Searcher) -> _Entries:
    hits = searcher.search(Query.all_query(), searcher.num_docs or 1, count=False).hits
    addresses = [address for _, address in hits]
    keys, numbers = (searcher.fast_field_values(name, addresses) for name in ("key", "seq"))
    return Counter(zip(keys, numbers, strict=True))


def _expected(journal: Journal, feed: Feed, until: int) -> _Entries:
    entries: _Entries = Counter()
    for seq, iri, _, packed in feeds.versions(journal, feed.condition, 0, until):
        if packed and feed is TAGS:
            items = tags.read(journal, iri, changes.unpack(packed)).items
            entries.update([(documents.key_of(iri), seq)] * len(items))
        elif packed:
            entries[documents.key_of(iri), seq] = 1
    if feed is RECORDS:
        sql = "SELECT DISTINCT subject FROM parts WHERE uses AND subject GLOB ?"
        for (iri,) in journal.db.execute(sql, (f"{iris.ENTITIES}*",)):
            if surroundings.is_entity(iri):
                entries[documents.key_of(iri), None] = 1
    return entries
