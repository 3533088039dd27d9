"""What curators decided about mentions. The journal keeps it, apart from any record or run."""

import hashlib
import json
from typing import NamedTuple

from muniment.kg.journal.database import Journal
from muniment.kg.linking.model import AGENT, CONCEPT, PLACE, TIME_SPAN

# Each kind's name in IRIs, lists and reports.
SEGMENTS = {AGENT: "agent", PLACE: "place", TIME_SPAN: "timespan", CONCEPT: "concept"}
CURATOR = "curator"


class Decision(NamedTuple):
    kind: str
    identity: str
    # As a record had it, for when none does any more.
    name: str
    accepted: str = ""
    rejected: tuple[str, ...] = ()


def mention_id(kind: str, identity: str) -> str:
    """Short enough to type, and the same in every installation."""
    text = f"{kind} {identity}".encode(errors="surrogatepass")
    return hashlib.blake2b(text, digest_size=6).hexdigest()


def decided(journal: Journal) -> dict[str, Decision]:
    rows = journal.db.execute("SELECT * FROM decisions")
    return {
        id: Decision(kind, identity, name, accepted, tuple(json.loads(rejected)))
        for id, kind, identity, name, accepted, rejected in rows
    }


def save(journal: Journal, decision: Decision) -> None:
    """One that neither accepts nor rejects anything is forgotten."""
    id = mention_id(decision.kind, decision.identity)
    with journal.writing():
        journal.db.execute("DELETE FROM decisions WHERE id = ?", (id,))
        if decision.accepted or decision.rejected:
            journal.db.execute(
                "INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?)",
                (id, *decision[:4], json.dumps(decision.rejected)),
            )
        await_relinking(journal, {id})


def await_relinking(journal: Journal, ids: set[str]) -> None:
    """For every dataset, since a run at work may yet bring the mention. In a transaction."""
    journal.db.executemany(
        "INSERT OR IGNORE INTO pending_links SELECT name, ?1 FROM datasets WHERE NOT removed "
        "UNION SELECT dataset, ?1 FROM runs WHERE summary IS NULL",
        [(id,) for id in ids],
    )


def pending(journal: Journal, dataset: str) -> set[str]:
    rows = journal.db.execute("SELECT id FROM pending_links WHERE dataset = ?", (dataset,))
    return {id for (id,) in rows}


def settle(journal: Journal, dataset: str, ids: set[str]) -> None:
    """In the caller's transaction."""
    journal.db.executemany(
        "DELETE FROM pending_links WHERE dataset = ? AND id = ?", [(dataset, id) for id in ids]
    )
