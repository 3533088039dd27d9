"""Votes, flags and hiding. Who voted is never shown, and who flagged only to moderators."""

from collections.abc import Iterator
from typing import NamedTuple

from muniment.kg.access import MEMBERSHIP, MODERATION, Actor, allows, require
from muniment.kg.annotations import permissions, stored, writing
from muniment.kg.annotations.stored import Annotation
from muniment.kg.errors import Forbidden
from muniment.kg.feedback import proposals
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal


class Standing(NamedTuple):
    version: int
    hidden: bool
    verdict: str | None
    up: int
    down: int
    # The caller's own.
    vote: int
    flagged: bool


class Flag(NamedTuple):
    user: str
    reason: str
    at: str


def standing(journal: Journal, actor: Actor, iri: str) -> Standing:
    annotation = permissions.readable(journal, actor, iri)
    up, down, vote, flagged = journal.db.execute(
        "SELECT count(*) FILTER (WHERE value > 0), count(*) FILTER (WHERE value < 0), "
        "coalesce(sum(value) FILTER (WHERE user = ?2), 0), "
        "EXISTS (SELECT 1 FROM flags WHERE annotation = ?1 AND user = ?2) "
        "FROM votes WHERE annotation = ?1",
        (annotation.id, actor.id),
    ).fetchone()
    hidden, verdict = annotation.state == "hidden", proposals.verdict_on(journal, annotation)
    return Standing(annotation.version, hidden, verdict, up, down, vote, bool(flagged))


def vote(journal: Journal, user: Actor, iri: str, value: int) -> None:
    """1 or -1, in place of the user's earlier vote. 0 takes that back."""
    with journal.writing():
        annotation = _reachable(journal, user, iri)
        key = (annotation.id, user.id)
        if not value:
            journal.db.execute("DELETE FROM votes WHERE annotation = ? AND user = ?", key)
        elif annotation.creator == user.id:
            raise Forbidden("Authors cannot vote on their own annotations.")
        else:
            journal.db.execute("REPLACE INTO votes VALUES (?, ?, ?)", (*key, value))


def flag(journal: Journal, user: Actor, iri: str, reason: str | None) -> None:
    """None takes the user's flag back."""
    with journal.writing():
        key = (_reachable(journal, user, iri).id, user.id)
        if reason is None:
            journal.db.execute("DELETE FROM flags WHERE annotation = ? AND user = ?", key)
        else:
            row = (*key, reason, stored.now())
            journal.db.execute("REPLACE INTO flags VALUES (?, ?, ?, ?)", row)


def flagged(
    journal: Journal, moderator: Actor, after: int = 0
) -> Iterator[tuple[Annotation, list[Flag]]]:
    """The flagged annotations that the moderator may read, oldest first."""
    for annotation in _queue(
        journal, moderator, "live", "id IN (SELECT annotation FROM flags)", after
    ):
        rows = journal.db.execute(
            "SELECT name, reason, at FROM flags JOIN users ON users.id = user "
            "WHERE annotation = ? ORDER BY at, name",
            (annotation.id,),
        )
        yield annotation, [Flag(*row) for row in rows]


def hidden(journal: Journal, moderator: Actor, after: int = 0) -> Iterator[Annotation]:
    return _queue(journal, moderator, "hidden", "true", after)


def dismiss_flags(journal: Journal, moderator: Actor, iri: str) -> None:
    with journal.writing():
        _clear_flags(journal, _moderated(journal, moderator, iri))


def set_hidden(journal: Journal, moderator: Actor, iri: str, hide: bool, base_url: str) -> None:
    """Hiding settles the flags."""
    with changes.changing(journal, interactive=True) as writer:
        annotation = _moderated(journal, moderator, iri)
        writing.set_hidden(journal, writer, iri, hide, base_url)
        if hide:
            _clear_flags(journal, annotation)


def _queue(
    journal: Journal, moderator: Actor, state: str, condition: str, after: int
) -> Iterator[Annotation]:
    require(journal, moderator, MODERATION)
    ids = journal.db.execute(
        f"SELECT id FROM annotations WHERE state = ? AND id > ? AND {condition} ORDER BY id",
        (state, after),
    )
    for (id,) in ids.fetchall():
        for annotation in stored.by_ids(journal, [id]):
            if allows(journal, moderator, permissions.thing(journal, annotation)):
                yield annotation


def _reachable(journal: Journal, user: Actor, iri: str) -> Annotation:
    require(journal, user, MEMBERSHIP)
    return permissions.readable(journal, user, iri)


def _moderated(journal: Journal, moderator: Actor, iri: str) -> Annotation:
    require(journal, moderator, MODERATION)
    return permissions.readable(journal, moderator, iri)


def _clear_flags(journal: Journal, annotation: Annotation) -> None:
    journal.db.execute("DELETE FROM flags WHERE annotation = ?", (annotation.id,))
