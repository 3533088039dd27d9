"""Make the published records agree with the uploads: one for each that is public, and no other."""

import fcntl
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from muniment.ingest.depositing import Deposit, edm_item
from muniment.ingest.events import Item
from muniment.kg import withdrawals
from muniment.kg.access import users
from muniment.kg.errors import FormatError
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.uploads import describing, files, personal, stored
from muniment.kg.uploads.model import DATASET, Upload

_BATCH = 500
_LIVE = f"SELECT id FROM records WHERE dataset = '{DATASET}' AND digest IS NOT NULL"
_AMONG = " AND id IN (SELECT value FROM json_each(?))"


@contextmanager
def turn(settings: Settings) -> Iterator[None]:
    """Held from a change to its publication, so that an older state never overtakes a newer."""
    with files.writing_to(settings.data):
        lock = (settings.data / "uploads.lock").open("ab")
    with lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def catch_up(settings: Settings) -> None:
    """Mend what a crash or a new base URL has left out of date."""
    files.clear_abandoned(settings.data)
    with Journal(settings.data) as journal, turn(settings):
        publish(settings, journal)
        personal.scrub(journal, settings)


def confirm_withdrawal(settings: Settings, journal: Journal, id: str) -> None:
    """Raise unless SPARQL and search have let go of the record, if there ever was one.

    Call it without the `turn`, which others would have to wait for.
    """
    deletion = "SELECT seq FROM records WHERE dataset = ? AND id = ? AND digest IS NULL"
    seq = journal.value(deletion, DATASET, id) or 0
    if not withdrawals.await_applied(settings, journal, seq, settings.query_timeout):
        raise withdrawals.StillShown(
            "The upload is private now, but SPARQL and search are behind a harvest and still "
            "show its record. Send the same request again: it succeeds once they have caught up."
        )


def publish(settings: Settings, journal: Journal, ids: Sequence[str] | None = None) -> None:
    """These uploads, or all. The caller has the `turn`, and no transaction."""
    deposit = Deposit(settings, DATASET, "Uploads", "Files that users uploaded and made public.")
    among, values = ("", []) if ids is None else (_AMONG, [json.dumps(ids)])
    is_live = f"EXISTS ({_LIVE} AND records.id = uploads.id)"
    for upload in stored.where(journal, f"NOT public AND {is_live}{among}", *values):
        deposit.withdraw(upload.id)
        stored.tell_watchers(journal, upload)
    outdated = f"public AND (published_at != ? OR NOT {is_live}){among}"
    due = stored.where(journal, outdated, settings.base_url, *values)
    for start in range(0, len(due), _BATCH):
        batch = due[start : start + _BATCH]
        outcomes = deposit.add_all([_item(settings, journal, upload) for upload in batch])
        for upload, outcome in zip(batch, outcomes, strict=True):
            if isinstance(outcome, FormatError):
                raise FormatError(f"{upload.file_name} could not be published: {outcome}")
            stored.tell_watchers(journal, upload)
        with journal.writing():
            journal.db.executemany(
                "UPDATE uploads SET published_at = ? WHERE id = ?",
                [(settings.base_url, upload.id) for upload in batch],
            )


def _item(settings: Settings, journal: Journal, upload: Upload) -> Item:
    owner = users.by_id(journal, upload.owner)
    provider = owner.name if owner else settings.title
    return edm_item(upload.id, describing.as_edm(upload, provider, settings))
