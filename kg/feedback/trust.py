"""Whom a reader trusts, and a record's annotations by those people."""

from collections.abc import Collection

from muniment.kg import iris
from muniment.kg.access import MEMBERSHIP, Actor, require, users
from muniment.kg.annotations import finding, model, stored
from muniment.kg.annotations.stored import Annotation
from muniment.kg.journal.database import Journal

MOST_ANNOTATIONS = 1000


def trusted_by(journal: Journal, user: Actor) -> list[Actor]:
    require(journal, user, MEMBERSHIP)
    rows = journal.db.execute(
        "SELECT users.* FROM trust JOIN users ON id = trusted WHERE user = ? ORDER BY name",
        (user.id,),
    )
    return list(map(users.actor_from, rows))


def set_trust(journal: Journal, user: Actor, name: str, trusts: bool) -> None:
    with journal.writing():
        require(journal, user, MEMBERSHIP)
        journal.db.execute(
            "INSERT OR IGNORE INTO trust VALUES (?, ?)"
            if trusts
            else "DELETE FROM trust WHERE user = ? AND trusted = ?",
            (user.id, users.named(journal, name).id),
        )


def circle_of(journal: Journal, user: Actor) -> set[int]:
    """The user, and those whom they trust. Trust is not passed on."""
    return {user.id, *(other.id for other in trusted_by(journal, user))}


def annotation_lines(
    journal: Journal, item: str, creators: Collection[int] | None, base_url: str
) -> list[str]:
    """The record's public annotations, then the replies to them. None stands for everyone."""
    found: dict[str, Annotation] = {}
    targets = [item + suffix for suffix in ("", *iris.SUFFIXES)]
    room = stored.MOST_BYTES
    while targets and len(found) < MOST_ANNOTATIONS and room > 0:
        query = finding.Query(targets=targets, creators=creators)
        reached = finding.find(journal, query, base_url, limit=MOST_ANNOTATIONS)
        new = [each for each in reached if each.iri not in found][: MOST_ANNOTATIONS - len(found)]
        found |= {each.iri: each for each in new}
        targets = [each.iri for each in new]
        room -= sum(each.size for each in new)
    return [
        line
        for iri, annotation in found.items()
        for line in model.lines(annotation.document(base_url), iri, base_url)
    ]
