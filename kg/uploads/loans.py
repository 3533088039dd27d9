"""Who may reach an upload: by its own rights, or by those of a thing that it is lent to."""

from collections.abc import Iterable
from dataclasses import replace

from muniment.kg import access
from muniment.kg.access import Actor, Level, Thing, subjects
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal
from muniment.kg.uploads import stored
from muniment.kg.uploads.model import Upload

_MISSING = "There is no such upload."


def lend(journal: Journal, actor: Actor, thing: Thing, ids: Iterable[str]) -> None:
    """State all the uploads that `thing` now uses, in the caller's transaction.

    Only who may grant rights on an upload can begin a loan, so a reader cannot pass it on.
    """
    of_thing, wanted = (thing.kind, thing.id), set(ids)
    rows = journal.db.execute("SELECT upload FROM upload_loans WHERE kind=? AND thing=?", of_thing)
    lent = {id for (id,) in rows}
    journal.db.executemany(
        "DELETE FROM upload_loans WHERE upload = ? AND kind = ? AND thing = ?",
        [(id, *of_thing) for id in lent - wanted],
    )
    for id in wanted - lent:
        upload = stored.find(journal, id)
        if upload and access.allows(journal, actor, upload.thing, Level.OWN):
            journal.db.execute("INSERT INTO upload_loans VALUES (?, ?, ?)", (id, *of_thing))


def readable(journal: Journal, actor: Actor, id: str) -> Upload | None:
    upload = stored.find(journal, id)
    if upload and (access.allows(journal, actor, upload.thing) or _is_lent(journal, actor, id)):
        return upload
    return None


def required(journal: Journal, actor: Actor, id: str, needed: Level = Level.READ) -> Upload:
    """One that the actor may not read is as one that is not there."""
    upload = readable(journal, actor, id) if needed == Level.READ else stored.find(journal, id)
    if needed > Level.READ:
        access.require(journal, actor, access.MEMBERSHIP)
        if upload:
            access.require(journal, actor, upload.thing, needed, missing=_MISSING)
    if not upload:
        raise NotFound(_MISSING)
    return upload


def _is_lent(journal: Journal, actor: Actor, id: str) -> bool:
    rows = journal.db.execute("SELECT kind, thing FROM upload_loans WHERE upload = ?", (id,))
    borrowers = (subjects.find(journal, kind, thing) for kind, thing in rows.fetchall())
    return any(access.allows(journal, actor, _unpublished(b.thing)) for b in borrowers if b)


def _unpublished(thing: Thing) -> Thing:
    return replace(thing, public=Level.NONE, moderated=False)
