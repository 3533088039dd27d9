"""Who is in which virtual set, and since when the others are not.

A record that enters or leaves a set gets a new datestamp. One that left stays in that set's lists
as a deletion, and nowhere else.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from muniment.api.oai import clock
from muniment.kg import iris, quads
from muniment.kg.collections.stored import OAI_SETS
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.model import Node

# No dataset's name has a full stop, so none can take this one.
VALID = "europeana.valid"

_BATCH, _BATCH_OF_VERDICTS = 1000, 10_000
_FROM_THE_START = -1
_ROWS = (
    "SELECT number, dataset, id, item.seq, size, (SELECT group_concat(spec, ' ') "
    "FROM oai_members WHERE number = item.number AND left_at IS NULL) "
    "FROM oai_items AS item WHERE"
)


@dataclass
class Candidate:
    """A record's current version."""

    journal: Journal
    dataset: str
    item: str
    seq: int

    @cached_property
    def nodes(self) -> list[Node]:
        """Empty if the journal has just reclaimed the version. Its successor is judged next."""
        lines = parts.expanded(self.journal, changes.lines_of(self.journal, self.seq))
        return quads.to_nodes((line for line in lines if not quads.is_about_a_link(line)), "")


@dataclass(frozen=True)
class VirtualSet:
    spec: str
    title: str
    description: str
    # When this changes, every record is judged anew.
    definition: str
    # The relative IRIs of those that belong. Not asked of VALID, whose verdicts are stored.
    select: Callable[[Journal, list[Candidate]], Set[str]] = lambda journal, candidates: set()
    # Records to judge anew though they have not changed, after one change and up to another.
    touched: Callable[[Journal, int, int], Iterable[str]] = lambda journal, after, until: ()


def follow(journal: Journal, defined: Sequence[VirtualSet]) -> Iterator[None]:
    """Bring the members up to date with the changes taken in, pausing after each step."""
    position, sets = clock.read(journal).position, _with_retired(journal, defined)
    reached = _positions(journal, sets)
    for after in range(reached[VALID], position, _BATCH_OF_VERDICTS):
        _take_verdicts(journal, after, min(after + _BATCH_OF_VERDICTS, position))
        yield
    sets = [one for one in sets if one.spec != VALID and reached[one.spec] < position]
    for one in sets:
        if reached[one.spec] != _FROM_THE_START:
            _judge_touched(journal, one, reached[one.spec], position)
    start = min((reached[one.spec] for one in sets), default=position)
    while start < position:
        rows = journal.db.execute(
            f"{_ROWS} item.seq > ? AND item.seq <= ? ORDER BY item.seq LIMIT ?",
            (start, position, _BATCH),
        ).fetchall()
        start = rows[-1]["seq"] if len(rows) == _BATCH else position
        judged = _judged(journal, rows)
        moves = {
            one.spec: _moves(journal, one, [j for j in judged if j.seq > reached[one.spec]])
            for one in sets
        }
        with journal.writing():
            for spec, moved in moves.items():
                move(journal, spec, moved, start)
        yield


def _take_verdicts(journal: Journal, after: int, until: int) -> None:
    """Every installation has this set, and its first harvest waits for it."""
    rows = journal.db.execute(
        "SELECT number, coalesce(size AND valid, 0) AS belongs FROM oai_items AS item "
        "LEFT JOIN records USING (dataset, id) WHERE item.seq > ? AND item.seq <= ? AND belongs != "
        "EXISTS (SELECT 1 FROM oai_members "
        "WHERE number = item.number AND spec = ? AND left_at IS NULL)",
        (after, until, VALID),
    )
    moved = dict(rows)
    with journal.writing():
        move(journal, VALID, moved, until)


def _with_retired(journal: Journal, sets: Sequence[VirtualSet]) -> list[VirtualSet]:
    """A set that is no longer defined becomes empty, which its harvesters should learn."""
    rows = journal.db.execute("SELECT spec FROM oai_sets WHERE spec NOT GLOB ?", (OAI_SETS + "*",))
    retired = {spec for (spec,) in rows} - {one.spec for one in sets}
    return [*sets, *(VirtualSet(spec, "", "", "") for spec in retired)]


def _positions(journal: Journal, sets: Sequence[VirtualSet]) -> dict[str, int]:
    known = {(row[0], row[1]): row[2] for row in journal.db.execute("SELECT * FROM oai_sets")}
    if changed := [one for one in sets if (one.spec, one.definition) not in known]:
        with journal.writing():
            journal.db.executemany(
                "INSERT OR REPLACE INTO oai_sets VALUES (?, ?, ?)",
                [(one.spec, one.definition, _FROM_THE_START) for one in changed],
            )
    return {one.spec: known.get((one.spec, one.definition), _FROM_THE_START) for one in sets}


def _judge_touched(journal: Journal, one: VirtualSet, after: int, until: int) -> None:
    names = iter([item.split("/")[2:] for item in one.touched(journal, after, until)])
    query = f"{_ROWS} dataset = ? AND id = ?"
    while batch := list(islice(names, _BATCH)):
        rows = [row for name in batch for row in journal.db.execute(query, name)]
        if moved := _moves(journal, one, _judged(journal, rows)):
            with journal.writing():
                move(journal, one.spec, moved, after)


class _Judged(NamedTuple):
    number: int
    seq: int
    present_sets: list[str]
    # None for a deletion, which is in no set.
    candidate: Candidate | None


def _judged(journal: Journal, rows: list[sqlite3.Row]) -> list[_Judged]:
    found = []
    for number, dataset, local, seq, size, specs in rows:
        candidate = Candidate(journal, dataset, iris.item(dataset, local), seq)
        found.append(_Judged(number, seq, (specs or "").split(), candidate if size else None))
    return found


def _moves(journal: Journal, one: VirtualSet, judged: list[_Judged]) -> dict[int, bool]:
    live = [record.candidate for record in judged if record.candidate]
    chosen = one.select(journal, live) if live else set()
    moved = {}
    for number, _, present, candidate in judged:
        belongs = candidate is not None and candidate.item in chosen
        if belongs != (one.spec in present):
            moved[number] = belongs
    return moved


def move(journal: Journal, spec: str, moved: dict[int, bool], position: int) -> None:
    """`moved` says of each record whether it enters. Needs the caller's transaction."""
    db = journal.db
    if moved:
        # A version that no list has had yet is dated late enough as it is.
        now, shown = clock.tick(journal), clock.read(journal).shown
        given = {"spec": spec, "moved": json.dumps(moved), "now": now, "shown": shown}
        db.execute(
            "UPDATE oai_items SET stamp = :now WHERE +seq <= :shown "
            "AND number IN (SELECT CAST(key AS INTEGER) FROM json_each(:moved))",
            given,
        )
        rows = "FROM json_each(:moved) CROSS JOIN oai_items ON number = CAST(key AS INTEGER)"
        earlier = db.execute(
            "DELETE FROM oai_members WHERE spec = :spec "
            "AND number IN (SELECT CAST(key AS INTEGER) FROM json_each(:moved))",
            given,
        ).rowcount
        db.execute(
            f"INSERT INTO oai_members SELECT number, :spec, iif(value, NULL, stamp) {rows}", given
        )
        db.execute(
            "INSERT INTO oai_sizes VALUES (?, true, ?) "
            "ON CONFLICT DO UPDATE SET size = size + excluded.size",
            (spec, len(moved) - earlier),
        )
    db.execute("UPDATE oai_sets SET position = max(position, ?) WHERE spec = ?", (position, spec))
