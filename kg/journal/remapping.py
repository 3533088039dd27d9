"""What a new recipe means for the records that are stored: which to map again, which to retire."""

import json
from collections.abc import Callable, Iterator
from typing import NamedTuple

from muniment.kg import iris
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.journal.ledger import FILTERED, UNREADABLE

_REJECTS = "FROM rejects WHERE dataset = :dataset"
_LIVE = "FROM records WHERE dataset = :dataset AND digest IS NOT NULL"
# As two ranges, since an index is of no use to "!=".
_OF_OTHER_RECIPES = (
    f"FROM records WHERE rowid IN (SELECT rowid {_LIVE} AND recipe < :recipe "
    f"UNION ALL SELECT rowid {_LIVE} AND recipe > :recipe)"
)


class Stored(NamedTuple):
    """A source, and the ids of the records that still come from it."""

    source: int
    source_ids: set[str]


class Remapping:
    def __init__(self, journal: Journal, dataset: str, recipe: str) -> None:
        self._journal, self._dataset = journal, dataset
        self._names = {"dataset": dataset, "recipe": recipe}

    def is_new(self) -> bool:
        """Nothing has been published by this recipe yet."""
        used = self._journal.db.execute(f"SELECT 1 {_LIVE} AND recipe = :recipe", self._names)
        return used.fetchone() is None

    def outdated(self, seen_since: int) -> list[Stored]:
        """The sources that another recipe mapped, in the order that they came.

        Of a record with a newer version that is held back, only that version counts. Something
        unreadable is tried again unless the record of its key has a good version.
        """
        rows = self._journal.db.execute(
            "SELECT source, json_group_array(source_id) FROM ("
            f"SELECT source, source_id {_REJECTS} AND recipe NOT IN (:recipe, '') AND run >= :kept "
            f"AND (outcome != 'failed' OR key = '' OR NOT EXISTS "
            f"(SELECT 1 {_LIVE} AND key = rejects.key)) UNION "
            f"SELECT source, source_id {_OF_OTHER_RECIPES} AND seen >= :kept "
            f"AND source_id NOT IN (SELECT source_id {_REJECTS} AND outcome = 'held_back') "
            "AND NOT leaving AND (SELECT recipe FROM sources WHERE id = source) != :recipe"
            ") GROUP BY source ORDER BY source",
            self._names | {"kept": seen_since},
        )
        return [Stored(source, set(json.loads(ids))) for source, ids in rows]

    def current(self, stored: Stored, source_ids: set[str]) -> set[str]:
        """Of the ids that a source gives now, those not since replaced or deleted."""
        if len(source_ids) == 1 or source_ids.isdisjoint(stored.source_ids):
            return source_ids
        known = "SELECT 1 FROM records WHERE dataset = ? AND id = ?"
        return {
            source_id
            for source_id in source_ids
            if source_id in stored.source_ids
            or not self._journal.value(known, self._dataset, iris.local_id(source_id))
        }

    def retired(self) -> list[str]:
        """Published records that are now filtered out, or whose source now gives other ids."""
        rows = self._journal.db.execute(
            f"SELECT id {_OF_OTHER_RECIPES} "
            "AND (SELECT recipe FROM sources WHERE id = source) = :recipe "
            f"AND source_id NOT IN (SELECT source_id {_REJECTS} AND outcome = 'held_back') "
            f"AND source NOT IN (SELECT source {_REJECTS} "
            f"AND json_extract(findings, '$[0][1]') = '{UNREADABLE}')",
            self._names,
        )
        return sorted({local for (local,) in rows}.union(self._now_filtered()))

    def _now_filtered(self) -> Iterator[str]:
        rejects = self._journal.db.execute(
            f"SELECT source_id, run {_REJECTS} AND outcome = '{FILTERED}'", self._names
        )
        seen = "SELECT seen FROM records WHERE dataset = ? AND id = ? AND digest IS NOT NULL"
        for source_id, run in rejects:
            local = iris.local_id(source_id)
            if (self._journal.value(seen, self._dataset, local) or run) < run:
                yield local

    def heirs(self, seen_since: int) -> list[Stored]:
        """The dropped duplicates of records that are no longer published."""
        rows = self._journal.db.execute(
            f"SELECT source, json_group_array(source_id) {_REJECTS} AND outcome = '{FILTERED}' "
            "AND recipe = :recipe AND run >= :kept AND duplicate_key != '' AND NOT EXISTS "
            f"(SELECT 1 {_LIVE} AND duplicate_key != '' AND duplicate_key = rejects.duplicate_key) "
            "GROUP BY source ORDER BY source",
            self._names | {"kept": seen_since},
        )
        return [Stored(source, set(json.loads(ids))) for source, ids in rows]

    def release(self, stored: Stored, run: int) -> int:
        """Forget that these were dropped. Returns how many of them `run` had dropped."""
        runs = [
            found
            for source_id in stored.source_ids
            for (found,) in self._journal.db.execute(
                "DELETE FROM rejects WHERE source = ? AND source_id = ? RETURNING run",
                (stored.source, source_id),
            ).fetchall()
        ]
        return runs.count(run)


def matching(journal: Journal, dataset: str, wanted: Callable[[list[str]], bool]) -> list[str]:
    """The ids of the published records whose lines, as stored, are wanted."""
    rows = journal.db.execute(
        f"SELECT id, (SELECT quads FROM changes WHERE seq = records.seq) {_LIVE}",
        {"dataset": dataset},
    )
    return [local for local, packed in rows if wanted(changes.unpack(packed))]


def outdate_records(journal: Journal, dataset: str, local_ids: list[str]) -> None:
    """Have these mapped again, as if by another recipe. In the caller's transaction."""
    names = [(dataset, local) for local in local_ids]
    record = "WHERE dataset = ? AND id = ?"
    source = f"WHERE id = (SELECT source FROM records {record})"
    journal.db.executemany(f"UPDATE sources SET recipe = 'outdated' {source}", names)
    journal.db.executemany(f"UPDATE records SET recipe = 'outdated' {record}", names)
