"""The published records that a run's source no longer has."""

import html
import re

from muniment.kg.journal import records
from muniment.kg.journal.ledger import FILTERED, UNREADABLE, Ledger


class Absences:
    def __init__(self, ledger: Ledger) -> None:
        self._journal, self._db = ledger.journal, ledger.journal.db
        self._dataset, self._since = ledger.dataset, ledger.since

    def leaving(self) -> list[str]:
        """The records that the source said it has deleted."""
        rows = self._db.execute(
            "SELECT id FROM records INDEXED BY leaving_records "
            "WHERE dataset = ? AND leaving AND digest IS NOT NULL",
            (self._dataset,),
        )
        return [local for (local,) in rows]

    def missing(self) -> list[str]:
        """The records that this listing did not bring, unless one it rejected may be the same."""
        return self._missing("records_by_seen", "TRUE")

    def displaced(self) -> list[str]:
        """Missing records whose OAI record came again, with other objects in it."""
        renewed = (
            "key IN (SELECT key FROM records INDEXED BY records_by_seen "
            "WHERE dataset = :dataset AND seen >= :since AND key != '')"
        )
        return self._missing("records_by_key", renewed)

    def _missing(self, index: str, condition: str) -> list[str]:
        rejected = "FROM rejects WHERE dataset = :dataset AND run >= :since"
        rejected += f" AND outcome != '{FILTERED}'"
        names = {"dataset": self._dataset, "since": self._since}
        broken = self._db.execute(
            f"SELECT document, source {rejected} AND key = '' "
            f"AND json_extract(findings, '$[0][1]') = '{UNREADABLE}'",
            names,
        ).fetchall()
        unreadable = {document for document, _ in broken}
        absent = self._db.execute(
            f"SELECT id, document, source_id FROM records INDEXED BY {index} "
            f"WHERE dataset = :dataset AND digest IS NOT NULL AND {condition} "
            f"AND seen < :since AND source_id NOT IN (SELECT source_id {rejected}) "
            f"AND key NOT IN (SELECT key {rejected} AND key != '')",
            names,
        )
        gone = {row[2]: row[0] for row in absent if unreadable.isdisjoint(_holders(row[1]))}
        # A broken file may also have a new name. Then the ids in it are all we have to go by.
        for _, source in broken if gone else ():
            text = records.source(self._journal, source)[0].decode(errors="replace")
            for value in re.split(r'[<>"]', text):
                gone.pop(html.unescape(value.strip()), None)
        return list(gone.values())


def _holders(document: str) -> list[str]:
    """The document and the archives around it, as in outer.zip!inner.zip!record.xml."""
    parts = document.split("!")
    return ["!".join(parts[: depth + 1]) for depth in range(len(parts))]
