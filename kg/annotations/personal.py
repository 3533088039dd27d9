"""Export or erase one user's annotations and containers."""

from muniment.kg import withdrawals
from muniment.kg.access import Actor
from muniment.kg.annotations import containers, stored, writing
from muniment.kg.annotations.stored import Json
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings


def export_of(journal: Journal, user: Actor, base_url: str) -> Json:
    """Hidden and deleted annotations too, each with its versions, oldest first."""
    return {
        "annotations": [
            {
                "id": base_url + annotation.iri,
                "state": annotation.state,
                "versions": [
                    stored.as_of(journal, annotation, version).document(base_url)
                    for version in range(1, annotation.version + 1)
                ],
            }
            for annotation in stored.select(journal, "creator = ?", user.id)
        ],
        "containers": [each.summary(base_url) for each in containers.owned_by(journal, user)],
    }


def erase(journal: Journal, user: Actor) -> None:
    """A container with other people's annotations stays, without owner or label.

    Call `scrub` afterwards.
    """
    with changes.changing(journal, interactive=True) as writer:
        for annotation in stored.select(journal, "creator = ?", user.id):
            writing.withdraw(journal, writer, annotation, "erased")
            journal.db.execute(
                "DELETE FROM annotation_versions WHERE annotation = ?", (annotation.id,)
            )
        journal.db.execute("UPDATE annotations SET creator = NULL WHERE creator = ?", (user.id,))
        journal.db.execute(
            "UPDATE annotation_versions SET editor = NULL WHERE editor = ?", (user.id,)
        )
        for container in containers.owned_by(journal, user):
            if containers.is_empty(journal, container):
                containers.retire(journal, container)
        journal.db.execute(
            "UPDATE containers SET owner = NULL, label = 'Annotations' WHERE owner = ?", (user.id,)
        )


def scrub(journal: Journal, settings: Settings) -> bool:
    """False if the graph has yet to let go of the old versions, which then stay."""
    return withdrawals.scrub(
        journal, settings, "SELECT seq FROM annotations WHERE state = 'erased'"
    )
