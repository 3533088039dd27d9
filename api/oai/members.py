"""Who is in which virtual set, and since when the others are not.

A record that enters or leaves a set gets a new datestamp. One that left stays in that set's lists
as a deletion, and nowhere else.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from muniment.api.oai import clock
from muniment.kg import iris, quads
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.model import Node

_BATCH = 2000
_FROM_THE_START = -1


@dataclass
class Candidate:
    journal: Journal
    dataset: str
    seq: int
    is_valid: bool

    @cached_property
    def nodes(self) -> list[Node]:
        lines = parts.expanded(self.journal, changes.lines_of(self.journal, self.seq))
        return quads.to_nodes((line for line in lines if not quads.is_about_a_link(line)), "")


@dataclass(frozen=True)
class VirtualSet:
    spec: str
    title: str
    description: str
    # When this changes, the members are found anew.
    definition: str


@dataclass(frozen=True)
class Filtered(VirtualSet):
    """A record's own content decides, so only those that changed are looked at."""

    accepts: Callable[[Candidate], bool]


@dataclass(frozen=True)
class Listed(VirtualSet):
    """Something outside the records decides, so all members are listed after any change."""

    # Gives their IRIs, relative to the base URL.
    items: Callable[[Journal], Iterable[str]]


def with_retired(journal: Journal, sets: Sequence[VirtualSet]) -> list[VirtualSet]:
    """A set that is no longer defined becomes empty, which its harvesters should learn."""
    specs = {spec for (spec,) in journal.db.execute("SELECT spec FROM oai_sets")}
    retired = specs - {one.spec for one in sets}
    return [*sets, *(Filtered(spec, "", "", "", lambda _: False) for spec in retired)]


def follow(journal: Journal, sets: Sequence[VirtualSet]) -> Iterator[None]:
    """Bring the members up to date with the changes taken in, pausing after each step."""
    position = clock.read(journal).position
    reached = _positions(journal, sets)
    behind = [one for one in sets if reached[one.spec] < position]
    filtered = [one for one in behind if isinstance(one, Filtered)]
    if filtered:
        yield from _filter(journal, filtered, reached, position)
    for one in behind:
        if isinstance(one, Listed):
            _list(journal, one, position)
            yield


def _positions(journal: Journal, sets: Sequence[VirtualSet]) -> dict[str, int]:
    known = {(row[0], row[1]): row[2] for row in journal.db.execute("SELECT * FROM oai_sets")}
    if changed := [one for one in sets if (one.spec, one.definition) not in known]:
        with journal.writing():
            journal.db.executemany(
                "INSERT OR REPLACE INTO oai_sets VALUES (?, ?, ?)",
                [(one.spec, one.definition, _FROM_THE_START) for one in changed],
            )
    return {one.spec: known.get((one.spec, one.definition), _FROM_THE_START) for one in sets}


def _filter(
    journal: Journal, sets: list[Filtered], reached: dict[str, int], position: int
) -> Iterator[None]:
    start = min(reached[one.spec] for one in sets)
    while start < position:
        rows = journal.db.execute(
            "SELECT number, dataset, item.seq, size, valid, "
            "(SELECT group_concat(spec, ' ') FROM oai_members "
            " WHERE number = item.number AND left_at IS NULL) "
            "FROM oai_items AS item LEFT JOIN records USING (dataset, id) "
            "WHERE item.seq > ? AND item.seq <= ? ORDER BY item.seq LIMIT ?",
            (start, position, _BATCH),
        ).fetchall()
        start = rows[-1]["seq"] if len(rows) == _BATCH else position
        moves: dict[str, dict[int, bool]] = {one.spec: {} for one in sets}
        for number, dataset, seq, size, valid, specs in rows:
            candidate = Candidate(journal, dataset, seq, bool(valid))
            present = (specs or "").split()
            for one in sets:
                if seq > reached[one.spec]:
                    belongs = bool(size) and one.accepts(candidate)
                    if belongs != (one.spec in present):
                        moves[one.spec][number] = belongs
        with journal.writing():
            for spec, moved in moves.items():
                _move(journal, spec, moved, start)
        yield


def _list(journal: Journal, listed: Listed, position: int) -> None:
    wanted = set(listed.items(journal))
    present = journal.db.execute(
        "SELECT number, dataset, id, size FROM oai_members JOIN oai_items USING (number) "
        "WHERE spec = ? AND left_at IS NULL",
        (listed.spec,),
    )
    moved = {}
    for number, dataset, local, size in present:
        item = iris.item(dataset, local)
        if not size or item not in wanted:
            moved[number] = False
        wanted.discard(item)
    live = "SELECT number FROM oai_items WHERE dataset = ? AND id = ? AND size"
    for item in wanted:
        if number := journal.value(live, *item.split("/")[2:]):
            moved[number] = True
    with journal.writing():
        _move(journal, listed.spec, moved, position)


def _move(journal: Journal, spec: str, moved: dict[int, bool], position: int) -> None:
    """`moved` says of each record whether it enters."""
    db = journal.db
    if moved:
        # A version that no list has had yet is dated late enough as it is.
        now, shown = clock.tick(journal), clock.read(journal).shown
        db.executemany(
            "UPDATE oai_items SET stamp = ? WHERE number = ? AND seq <= ?",
            [(now, number, shown) for number in moved],
        )
        db.executemany(
            "INSERT OR REPLACE INTO oai_members "
            "SELECT number, ?, iif(?, NULL, stamp) FROM oai_items WHERE number = ?",
            [(spec, enters, number) for number, enters in moved.items()],
        )
    db.execute("UPDATE oai_sets SET position = max(position, ?) WHERE spec = ?", (position, spec))
