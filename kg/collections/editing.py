"""Create, change, copy and delete collections.

`versions` are those that the caller has seen; the edit is refused if the collection has moved on.
None takes any version.
"""

import secrets
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeAlias

from muniment.kg import access, uploads
from muniment.kg.access import Actor, Level, grants
from muniment.kg.collections import publishing, reading, stored
from muniment.kg.collections.stored import Collection, Kind, Member
from muniment.kg.errors import Conflict, Outdated, UsageError
from muniment.kg.groups import following, texts
from muniment.kg.journal import changes
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal

MAX_COLLECTIONS = 1000

Versions: TypeAlias = Container[int] | None


@dataclass
class Draft:
    """A collection in the middle of an edit, with all its members."""

    collection: Collection
    members: list[Member]


def create(
    journal: Journal,
    actor: Actor,
    title: str,
    *,
    description: str = "",
    kind: Kind = "collection",
    public: bool = False,
) -> Collection:
    with changes.changing(journal, interactive=True) as writer:
        draft = Draft(_begin(journal, actor, title, description, kind, public), [])
        _save(journal, writer, actor, draft, [])
        if public:  # a follower who is an administrator could read a private one too
            following.announce(journal, actor, draft.collection.thing)
    return draft.collection


def copy(journal: Journal, actor: Actor, id: str, title: str | None = None) -> Collection:
    """A private collection of the actor's, with what the actor sees of this one and no grants."""
    with changes.changing(journal, interactive=True) as writer:
        access.require(journal, actor, access.MEMBERSHIP)
        original = stored.opened(journal, actor, id)
        title = original.title if title is None else title
        draft = Draft(
            _begin(journal, actor, title, original.description, original.kind, False),
            [
                member._replace(id=new_id(), added_by=actor.id)
                for member in reading.members(journal, actor, original)
            ],
        )
        _save(journal, writer, actor, draft, [])
    return draft.collection


def revise(
    journal: Journal,
    actor: Actor,
    id: str,
    versions: Versions,
    *,
    title: str | None = None,
    description: str | None = None,
    kind: Kind | None = None,
    public: bool | None = None,
) -> Collection:
    """None leaves a field as it is. Only an owner changes `public`."""
    with drafting(journal, actor, id, versions) as draft:
        before = draft.collection
        draft.collection = after = before._replace(
            title=before.title if title is None else title,
            description=before.description if description is None else description,
            kind=kind or before.kind,
            public=before.public if public is None else public,
        )
        if after.public != before.public:
            access.require(journal, actor, before.thing, Level.OWN)
        if after.public and not before.public:
            following.announce(journal, actor, after.thing)
    return draft.collection


def delete(journal: Journal, actor: Actor, id: str, versions: Versions = None) -> None:
    with changes.changing(journal, interactive=True) as writer:
        retire(journal, writer, actor, _current(journal, actor, id, versions, Level.OWN))


def retire(journal: Journal, writer: ChangeWriter, actor: Actor, collection: Collection) -> None:
    """In the caller's transaction, with no check of access."""
    emptied = Draft(collection._replace(owner=None, title="", description=""), [])
    _store(journal, writer, actor, emptied, stored.members_of(journal, collection))
    grants.clear(journal, collection.thing)
    journal.db.execute("DELETE FROM likes WHERE item = ?", (collection.iri,))


@contextmanager
def drafting(journal: Journal, actor: Actor, id: str, versions: Versions) -> Iterator[Draft]:
    """One transaction, at whose end the draft is the collection's next version."""
    with changes.changing(journal, interactive=True) as writer:
        collection = _current(journal, actor, id, versions, Level.WRITE)
        before = stored.members_of(journal, collection)
        draft = Draft(collection, list(before))
        yield draft
        _save(journal, writer, actor, draft, before)


def new_id() -> str:
    return secrets.token_hex(10)


def _current(
    journal: Journal, actor: Actor, id: str, versions: Versions, needed: Level
) -> Collection:
    collection = stored.opened(journal, actor, id, needed)
    if versions is not None and collection.version not in versions:
        raise Outdated("The collection has changed since you read it. Read it again, and retry.")
    return collection


def _begin(
    journal: Journal, actor: Actor, title: str, description: str, kind: Kind, public: bool
) -> Collection:
    access.require(journal, actor, access.MEMBERSHIP)
    owned = journal.value("SELECT count(*) FROM collections WHERE owner = ?", actor.id)
    if owned >= MAX_COLLECTIONS:
        raise Conflict(f"{actor.name} has {MAX_COLLECTIONS:,} collections. Delete one first.")
    id, now = new_id(), int(time.time())
    number = journal.value(
        "INSERT INTO collections VALUES (NULL, ?, NULL, '', '', '', FALSE, ?, 0, 0, NULL) "
        "RETURNING number",
        *(id, now),
    )
    return Collection(number, id, actor.id, kind, title, description, public, now, now, 0, None)


def _save(
    journal: Journal, writer: ChangeWriter, actor: Actor, draft: Draft, before: list[Member]
) -> None:
    collection = draft.collection
    texts.check("title", collection.title, texts.MAX_TITLE)
    texts.check("description", collection.description)
    if not collection.title.strip():
        raise UsageError("title is empty. Give the collection one.")
    staged = any(member.caption or member.audio or member.video for member in draft.members)
    if staged and collection.kind != "exhibition":
        raise Conflict(
            'Only an exhibition has captions, audio and video. Set kind to "exhibition", '
            "or leave them empty."
        )
    _store(journal, writer, actor, draft, before)


def _store(
    journal: Journal, writer: ChangeWriter, actor: Actor, draft: Draft, before: list[Member]
) -> None:
    draft.collection = collection = draft.collection._replace(
        version=draft.collection.version + 1, modified=int(time.time())
    )
    journal.db.execute(
        "UPDATE collections SET (owner, kind, title, description, public, modified, version) = "
        "(:owner, :kind, :title, :description, :public, :modified, :version) WHERE id = :id",
        collection._asdict(),
    )
    old, new = set(enumerate(before)), set(enumerate(draft.members))
    journal.db.executemany(
        "DELETE FROM collection_members WHERE collection = ? AND id = ?",
        [(collection.id, member.id) for _, member in old - new],
    )
    journal.db.executemany(
        f"INSERT INTO collection_members (collection, place, {', '.join(Member._fields)}) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [(collection.id, place, *member) for place, member in new - old],
    )
    _lend(journal, actor, draft, before)
    publishing.settle(journal, writer, collection)


def _lend(journal: Journal, actor: Actor, draft: Draft, before: list[Member]) -> None:
    """An upload is lent when its owner puts it in, never because they edit something else."""
    db, id = journal.db, draft.collection.id
    named = _uploads_in(draft.members)
    rows = db.execute("DELETE FROM collection_uploads WHERE collection = ? RETURNING *", (id,))
    kept = {row["upload"] for row in rows.fetchall() if row["lent"]}
    put_in = {
        upload
        for *_, upload in named - _uploads_in(before)
        if (found := uploads.find(journal, upload))
        and access.allows(journal, actor, replace(found.thing, moderated=False), Level.OWN)
    }
    lent = {upload: upload in kept or upload in put_in for *_, upload in named}
    db.executemany(
        "INSERT INTO collection_uploads VALUES (?, ?, ?)", [(id, *pair) for pair in lent.items()]
    )
    uploads.lend(journal, actor, draft.collection.thing, [each for each in lent if lent[each]])


def _uploads_in(members: list[Member]) -> set[tuple[str, str, str]]:
    """Each use: the member's id, its field, and the upload's id."""
    return {
        (member.id, field, upload)
        for member in members
        for field in ("item", "audio", "video")
        if (upload := uploads.id_in(getattr(member, field)))
    }
