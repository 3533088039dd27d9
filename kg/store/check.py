"""Compare the journal with itself, with the graph quad by quad, and with the search index."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store, parse

from muniment.kg import quads, vocabulary
from muniment.kg.errors import MunimentError
from muniment.kg.journal import changes, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store import union
from muniment.kg.store.follower import catch_up, graph_writer
from muniment.kg.store.snapshots import GraphFolder, Lease

_REBUILD = "Run `muniment rebuild`."
_RESTORE = "Restore a backup with `muniment restore`, or ingest into a new data directory."
_LINES_AT_ONCE, _CHARACTERS_AT_ONCE = 10_000, 8_000_000


class _Graph(NamedTuple):
    # The quads that it lacks, of some of the journal's lines.
    absent: Callable[[list[str]], Iterator[str]]
    count_quads: Callable[[], int]


def check(settings: Settings) -> list[str]:
    """The disagreements, each with its way out. None means all is well."""
    with Journal(settings.data) as journal:
        if (verdict := journal.value("PRAGMA quick_check(1)")) != "ok":
            return [f"{journal.path} is damaged: {verdict}. {_RESTORE}"]
        with graph_writer(settings, journal) as writer:
            if writer:  # the store itself may have suffered since its last snapshot
                writer.publish()
        for _ in range(10):
            catch_up(settings)
            with journal.reading(), GraphFolder(settings.data).lease() as lease:
                if changes.head(journal) == lease.state.applied:
                    problems = _check_records(journal) + _check_graph(settings, journal, lease)
                    # An outside store has no snapshots, and may have moved on meanwhile.
                    if problems and lease.state.store and _has_changed(settings, lease):
                        continue
                    # An index cannot be judged by a journal that is itself damaged.
                    if settings.search_index and not any(_RESTORE in each for each in problems):
                        from muniment.kg.search import checking

                        problems += checking.check(journal)
                    return problems
    raise MunimentError("The journal keeps changing. Check again when the harvest has ended.")


def _has_changed(settings: Settings, lease: Lease) -> bool:
    with Journal(settings.data) as journal:
        return changes.head(journal) != lease.state.applied


def _check_records(journal: Journal) -> list[str]:
    astray = journal.value(
        "SELECT count(*) FROM records LEFT JOIN changes USING (seq) "
        "WHERE (digest IS NULL) != (quads IS NULL) "
        "OR EXISTS (SELECT 1 FROM changes AS later WHERE later.previous = records.seq) "
        "OR digest IS NOT NULL AND NOT EXISTS (SELECT 1 FROM sources WHERE sources.id = source)"
    )
    if astray:
        return [f"{astray:,} records lack their current version or source. {_RESTORE}"]
    if not records.are_counted(journal):
        return [f"The journal's counts of records are wrong. {_RESTORE}"]
    return []


def _check_graph(settings: Settings, journal: Journal, lease: Lease) -> list[str]:
    problems = []
    uses: Counter[bytes] = Counter()
    part_uses: Counter[str] = Counter()
    found, missing, example = 0, 0, ""
    try:
        with (_outside if lease.state.store else _embedded)(settings, lease) as (absent, count):
            for lines in _in_batches(_distinct_lines(journal, uses, part_uses)):
                lacking = list(absent(lines))
                found, missing = found + len(lines) - len(lacking), missing + len(lacking)
                example = example or next(iter(lacking), "")
            extra = count() - found
        if not lease.state.store and not union.agrees(lease.path, lease.state.base_url):
            problems.append(f"Queries see another default graph than the journal's. {_REBUILD}")
    except (OSError, RuntimeError) as error:
        return [f"The graph is damaged: {error}. {_REBUILD}"]
    except (ValueError, SyntaxError) as error:
        return [f"The journal holds a version that cannot be read: {error}. {_RESTORE}"]
    if missing:
        example = example if len(example) <= 1000 else f"{example[:500]}…{example[-500:]}"
        problems.append(f"The graph lacks {missing:,} quads, such as {example}. {_REBUILD}")
    # Below zero where a store keeps one quad for equal values, such as 1 and 1.0.
    if extra > 0:
        problems.append(f"The graph has {extra:,} quads that the journal has not. {_REBUILD}")
    counted = dict(journal.db.execute("SELECT key, uses FROM shared").fetchall())
    counted_parts = dict(journal.db.execute("SELECT reference, uses FROM parts").fetchall())
    if uses != Counter(counted) or part_uses != Counter(counted_parts):
        problems.append(f"The journal's counts of shared statements are wrong. {_RESTORE}")
    return problems


def _in_batches(lines: Iterator[str]) -> Iterator[list[str]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if len(batch) == _LINES_AT_ONCE or size >= _CHARACTERS_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _distinct_lines(
    journal: Journal, uses: Counter[bytes], part_uses: Counter[str]
) -> Iterator[str]:
    """Each quad once. Counts the uses of shared quads and of parts."""
    for lines in chain([vocabulary.lines()], changes.current_pieces(journal, part_uses)):
        keys = {quads.shared_key(line): line for line in lines if quads.is_shared(line)}
        yield from {quads.as_stored(line) for line in lines if not quads.is_shared(line)}
        yield from (line for key, line in keys.items() if key not in uses)
        uses.update(keys.keys())


@contextmanager
def _embedded(settings: Settings, lease: Lease) -> Iterator[_Graph]:
    store = Store.read_only(str(lease.path))

    def absent(lines: list[str]) -> Iterator[str]:
        text = quads.with_base("\n".join(lines), lease.state.base_url)
        return (str(quad) for quad in parse(text, RdfFormat.N_QUADS) if quad not in store)

    yield _Graph(absent, store.__len__)


@contextmanager
def _outside(settings: Settings, lease: Lease) -> Iterator[_Graph]:
    from muniment.kg.store.outside import comparing
    from muniment.kg.store.outside.client import StoreClient

    with StoreClient(settings) as client:
        yield _Graph(
            lambda lines: comparing.absent(client, lines, settings.base_url),
            lambda: comparing.count(client, settings.base_url),
        )
