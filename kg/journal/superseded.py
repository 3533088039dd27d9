"""Delete the versions that later ones replaced, and the parts that only they referred to.

What nothing has replaced stays, and so does every tombstone. So do annotations' versions.
"""

from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

# For one transaction, so that other writers get their turn.
_BATCH = 2000


def any_until(journal: Journal, horizon: int) -> bool:
    return bool(_replacements(journal, horizon, 1) or _released_parts(journal, horizon, 1))


def delete_some(journal: Journal, horizon: int) -> bool:
    """One batch of what the changes up to `horizon` replaced. False if nothing was left."""
    with journal.writing():
        if replacements := _replacements(journal, horizon, _BATCH):
            journal.db.executemany(
                "DELETE FROM changes WHERE seq = ? AND iri NOT GLOB '/annotations/*'",
                [(previous,) for _, previous in replacements],
            )
            journal.db.execute("UPDATE reclaimed SET seq = ?", (replacements[-1][0],))
            return True
        # Only now, when no version that is left refers to them.
        references = _released_parts(journal, horizon, _BATCH)
        unused = "FROM parts WHERE reference = ? AND NOT uses"
        for statement in (
            f"INSERT OR IGNORE INTO former_subjects SELECT subject {unused}",
            f"DELETE {unused}",
            "DELETE FROM released_parts WHERE reference = ?",
        ):
            journal.db.executemany(statement, references)
        return bool(references)


def _replacements(journal: Journal, horizon: int, most: int) -> list[tuple[int, int]]:
    return journal.db.execute(
        "SELECT seq, previous FROM changes INDEXED BY replacing_changes "
        "WHERE previous IS NOT NULL AND seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
        (changes.reclaimed(journal), horizon, most),
    ).fetchall()


def _released_parts(journal: Journal, horizon: int, most: int) -> list[tuple[str]]:
    return journal.db.execute(
        "SELECT reference FROM released_parts WHERE seq <= ? LIMIT ?", (horizon, most)
    ).fetchall()
