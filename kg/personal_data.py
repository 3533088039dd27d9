"""Export or delete all that we hold about one user, across every subject."""

from typing import Any

from muniment.kg import withdrawals
from muniment.kg.access import Actor, credentials, describing, grants, passwords, users
from muniment.kg.annotations import personal as annotations
from muniment.kg.collections import outside
from muniment.kg.collections import personal as collections
from muniment.kg.feedback import personal as feedback
from muniment.kg.groups import personal as groups
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.uploads import personal as uploads

_CHECKPOINT_WAIT_MS = 2000


def export_of(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    return {
        "account": describing.account(journal, user, base_url),
        "tokens": list(map(describing.credential, credentials.listed(journal, user, "token"))),
        "sessions": list(map(describing.credential, credentials.listed(journal, user, "session"))),
        "grants": [
            {"kind": grant.kind, "id": grant.thing, "level": grant.level.name}
            for grant in grants.to(journal, user)
        ],
        "feedback": feedback.export_of(journal, user, base_url),
        **annotations.export_of(journal, user, base_url),
        **collections.export_of(journal, user, base_url),
        **uploads.export_of(journal, user, base_url),
        **groups.export_of(journal, user),
    }


def delete_user(
    journal: Journal, settings: Settings, user: Actor, *, keep_an_admin: bool = True
) -> None:
    """The account goes last, so that a deletion that was cut short can be run again."""
    # Otherwise SQLite may leave deleted text in the file's free pages.
    journal.db.execute("PRAGMA secure_delete = ON")
    users.set_roles(journal, user, admin=False, moderator=False, keep_an_admin=keep_an_admin)
    with journal.writing():
        passwords.store(journal, user, None)
        credentials.end_all(journal, user, "token")
    feedback.delete_of(journal, user)
    for subject in (annotations, collections, uploads):
        subject.erase(journal, user)
    outside.erase(journal, settings, user)
    is_gone = all([scrub(journal, settings), outside.see_through(journal, settings)])
    with journal.writing():
        groups.erase(journal, user)
        users.retire(journal, user)
    _empty_the_log(journal)
    if not is_gone:
        raise withdrawals.StillShown(
            "The account is erased, but SPARQL or search is behind, and shows what was public "
            "until it has caught up. The journal's copies go when the server next starts."
        )


def scrub(journal: Journal, settings: Settings) -> bool:
    """Wipe the old versions of what erased accounts wrote. False if some had to stay for now."""
    done = [subject.scrub(journal, settings) for subject in (annotations, collections, uploads)]
    return all(done)


def _empty_the_log(journal: Journal) -> None:
    """The write-ahead log has old pages too. Writers wait meanwhile, so we do not insist."""
    usual = journal.value("PRAGMA busy_timeout")
    journal.db.execute(f"PRAGMA busy_timeout = {_CHECKPOINT_WAIT_MS}")
    journal.value("PRAGMA wal_checkpoint(TRUNCATE)")
    journal.db.execute(f"PRAGMA busy_timeout = {usual}")
