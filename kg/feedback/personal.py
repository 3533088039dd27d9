"""Export or delete one user's feedback."""

from typing import Any

from muniment.kg.access import Actor
from muniment.kg.journal.database import Journal

_ABOUT = "JOIN annotations ON annotations.id = annotation"


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    def listed(columns: str, table: str, who: str = "user") -> list[dict[str, Any]]:
        rows = journal.db.execute(
            f"SELECT ? || iri AS annotation, {columns} FROM {table} {_ABOUT} WHERE {who} = ? "
            "ORDER BY id",
            (base_url, user.id),
        )
        return list(map(dict, rows))

    trusted = journal.db.execute(
        "SELECT name FROM trust JOIN users ON id = trusted WHERE user = ? ORDER BY name", (user.id,)
    )
    return {
        "trusted": [name for (name,) in trusted],
        "votes": listed("value", "votes"),
        "flags": listed("reason, at", "flags"),
        "verdicts": listed("verdict, at", "verdicts", "moderator"),
    }


def delete_of(journal: Journal, user: Actor) -> None:
    """Call it before the user's annotations are erased, and outside a transaction.

    Accepted corrections stay, since they are part of the records and name nobody.
    """
    theirs = "annotation IN (SELECT id FROM annotations WHERE creator = ?1)"
    with journal.writing():
        for statement in (
            "DELETE FROM trust WHERE user = ?1 OR trusted = ?1",
            f"DELETE FROM votes WHERE user = ?1 OR {theirs}",
            f"DELETE FROM flags WHERE user = ?1 OR {theirs}",
            "UPDATE verdicts SET moderator = NULL WHERE moderator = ?1",
        ):
            journal.db.execute(statement, (user.id,))
