"""Records that went through the pipeline and are not published.

Nothing here checks access, and writes are in the caller's transaction.
"""

from typing import NamedTuple

from muniment.kg import iris
from muniment.kg.compression import compress
from muniment.kg.findings import findings_from_json
from muniment.kg.journal import changes, parts
from muniment.kg.journal.changes import Version
from muniment.kg.journal.database import Journal
from muniment.kg.journal.ledger import Delivery, Entry
from muniment.kg.journal.records import StoredRecord

# In SQL, of a row of private_records.
IS_PUBLISHED = (
    "EXISTS (SELECT 1 FROM records WHERE records.dataset = private_records.dataset "
    "AND records.id = private_records.id AND digest IS NOT NULL)"
)


class Kept(NamedTuple):
    """What a record was made from, and by which recipe."""

    iri: str
    about: str
    packed: bytes
    recipe: str


def save(journal: Journal, dataset: str, recipe: str, delivery: Delivery, entry: Entry) -> str:
    """In place of any that has its key. Returns its IRI."""
    assert entry.version
    id = iris.local_id(entry.source_id)
    journal.db.execute(
        "INSERT OR REPLACE INTO private_records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(iris.item(dataset, id), dataset, id, delivery.key, entry.source_id, delivery.about),
            *(delivery.packed, recipe, _with_parts(entry.version), entry.valid, entry.findings),
        ),
    )
    return iris.item(dataset, id)


def find(journal: Journal, iri: str) -> StoredRecord | None:
    row = journal.db.execute(
        "SELECT id, source_id, quads, valid, findings FROM private_records WHERE iri = ?", (iri,)
    ).fetchone()
    if not row:
        return None
    lines, findings = changes.unpack(row["quads"]), findings_from_json(row["findings"])
    return StoredRecord(row["id"], row["source_id"], lines, bool(row["valid"]), findings)


def where(journal: Journal, condition: str, *values: object) -> list[Kept]:
    query = f"SELECT iri, about, data, recipe FROM private_records WHERE {condition}"
    return [Kept(*row) for row in journal.db.execute(query, values)]


def remove(journal: Journal, iri: str) -> None:
    journal.db.execute("DELETE FROM private_records WHERE iri = ?", (iri,))


def _with_parts(version: Version) -> bytes:
    own = [line for line in changes.unpack(version.packed) if not parts.is_reference(line)]
    shared = [line for part in version.parts for line in part.text.split("\n")]
    return compress("\n".join(dict.fromkeys(own + shared)).encode())
