"""The published records, one at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from muniment.kg import iris
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal


class Row(NamedTuple):
    dataset: str
    id: str
    valid: bool
    # Unix time.
    changed: int
    lines: list[str]

    @property
    def item(self) -> str:
        return iris.item(self.dataset, self.id)


def published(journal: Journal, dataset: str | None) -> Iterator[Row]:
    rows = journal.db.execute(
        "SELECT dataset, id, valid, at, quads FROM records CROSS JOIN changes USING (seq) "
        f"WHERE digest IS NOT NULL {'AND dataset = ?' if dataset else ''} ORDER BY dataset, id",
        (dataset,) if dataset else (),
    )
    for name, local_id, valid, at, packed in rows:
        yield Row(name, local_id, bool(valid), at, parts.expanded(journal, changes.unpack(packed)))
