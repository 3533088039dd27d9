"""Create, replace, hide and delete annotations. Each is on disk when its function returns."""

from collections.abc import Collection
from dataclasses import replace as with_fields
from typing import Any

from muniment.kg.access import Actor, Level
from muniment.kg.annotations import containers, model, naming, permissions, stamping, stored
from muniment.kg.annotations.publishing import settle
from muniment.kg.annotations.stored import Annotation, Json, State
from muniment.kg.errors import Outdated
from muniment.kg.journal import changes
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings


def create(
    journal: Journal,
    settings: Settings,
    actor: Actor,
    document: Any,
    *,
    container: str = "",
    slug: str = "",
) -> Annotation:
    anonymous = settings.anonymous_annotations
    containers.reach(journal, actor, container, Level.WRITE, anonymous=anonymous)
    checked = model.checked(document)
    with changes.changing(journal, interactive=True) as writer:
        # Again, since checking is too slow to hold the lock for, and rights may change meanwhile.
        containers.reach(journal, actor, container, Level.WRITE, anonymous=anonymous)
        return add(journal, writer, actor, checked, container, slug, settings.base_url)


def add(
    journal: Journal,
    writer: ChangeWriter,
    actor: Actor,
    checked: Json,
    container: str,
    slug: str,
    base_url: str,
) -> Annotation:
    """For a caller that has checked the document and the actor's rights."""
    iri = naming.container_iri(container) + naming.free_segment(journal, container, slug)
    at = stored.now()
    row = (iri, container, actor.id or None, at, at, 1, "live")
    id = journal.db.execute(
        "INSERT INTO annotations VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL)", row
    ).lastrowid
    assert id
    packed = stored.pack(stamping.as_created(checked, iri, actor, at, base_url), base_url)
    annotation = Annotation(id, iri, container, actor.id or None, at, at, 1, "live", packed)
    _add_version(journal, writer, annotation, actor, base_url)
    return annotation


def replace(
    journal: Journal,
    base_url: str,
    actor: Actor,
    iri: str,
    document: Any,
    versions: Collection[int] | None = None,
) -> Annotation:
    """If `versions` are given, the present one must be among them."""
    _current(journal, actor, iri, versions)
    checked = model.checked(document)
    with changes.changing(journal, interactive=True) as writer:
        before, at = _current(journal, actor, iri, versions), stored.now()
        packed = stored.pack(stamping.as_replaced(checked, before.document(base_url), at), base_url)
        after = with_fields(before, modified=at, version=before.version + 1, packed=packed)
        journal.db.execute(
            "UPDATE annotations SET modified = ?, version = ? WHERE id = ?",
            (at, after.version, after.id),
        )
        _add_version(journal, writer, after, actor, base_url)
        return after


def delete(
    journal: Journal, actor: Actor, iri: str, versions: Collection[int] | None = None
) -> None:
    with changes.changing(journal, interactive=True) as writer:
        withdraw(journal, writer, _current(journal, actor, iri, versions), "deleted")


def set_hidden(
    journal: Journal, writer: ChangeWriter, iri: str, hidden: bool, base_url: str
) -> None:
    """In the caller's interactive `changing`. The caller decides who may. Deleted stays deleted."""
    annotation = stored.get(journal, iri)
    if annotation and annotation.state == ("live" if hidden else "hidden"):
        _set_state(journal, writer, annotation, "hidden" if hidden else "live", base_url)


def withdraw(journal: Journal, writer: ChangeWriter, annotation: Annotation, state: State) -> None:
    # Taking quads away needs no base URL.
    _set_state(journal, writer, annotation, state, "")


def _current(
    journal: Journal, actor: Actor, iri: str, versions: Collection[int] | None
) -> Annotation:
    annotation = permissions.changeable(journal, actor, iri)
    if versions is not None and annotation.version not in versions:
        raise Outdated(
            "The annotation has changed, or the request's condition is wrong. "
            "Get it again, and send its new ETag as If-Match."
        )
    return annotation


def _set_state(
    journal: Journal, writer: ChangeWriter, annotation: Annotation, state: State, base_url: str
) -> None:
    journal.db.execute("UPDATE annotations SET state = ? WHERE id = ?", (state, annotation.id))
    if "live" in (state, annotation.state):
        settle(journal, writer, with_fields(annotation, state=state), base_url)
        _touch_container(journal, annotation)


def _add_version(
    journal: Journal, writer: ChangeWriter, annotation: Annotation, editor: Actor, base_url: str
) -> None:
    journal.db.execute(
        "INSERT INTO annotation_versions VALUES (?, ?, ?, ?, ?)",
        (
            annotation.id,
            annotation.version,
            annotation.modified,
            editor.id or None,
            annotation.packed,
        ),
    )
    settle(journal, writer, annotation, base_url)
    _touch_container(journal, annotation)


def _touch_container(journal: Journal, annotation: Annotation) -> None:
    journal.db.execute(
        "UPDATE containers SET modified = ? WHERE name = ?", (stored.now(), annotation.container)
    )
