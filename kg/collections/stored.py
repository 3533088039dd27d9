"""Collections and their members, as the journal has them."""

import re
from typing import Literal, NamedTuple, TypeAlias

from muniment.kg import access
from muniment.kg.access import Actor, Level, Thing, subjects
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal.database import Journal

KIND = "collection"
GRAPH = "/graph/collections"
IRIS = "/collection/"
API = "/api/collections"
IIIF = "/iiif/curated/"
# A full stop, which no dataset's name has.
OAI_SETS = "collection."

Kind: TypeAlias = Literal["collection", "exhibition"]

_ID = re.compile(r"[0-9a-f]{20}")
_MISSING = "There is no such collection."


class Collection(NamedTuple):
    number: int
    id: str
    # None once it is deleted.
    owner: int | None
    kind: Kind
    title: str
    description: str
    public: bool
    created: int
    modified: int
    version: int
    seq: int | None

    @property
    def iri(self) -> str:
        return IRIS + self.id

    @property
    def path(self) -> str:
        return f"{API}/{self.id}"

    @property
    def iiif(self) -> str:
        return IIIF + self.id

    @property
    def thing(self) -> Thing:
        # Not moderated: with OWN, moderators could grant themselves the private uploads in it.
        return Thing(KIND, self.id, self.owner, Level.READ if self.public else Level.NONE)


class Member(NamedTuple):
    id: str
    item: str
    added_by: int | None
    note: str = ""
    caption: str = ""
    audio: str = ""
    video: str = ""


def where(journal: Journal, condition: str, *values: object) -> list[Collection]:
    rows = journal.db.execute(f"SELECT * FROM collections WHERE {condition}", values)
    return [Collection(*row)._replace(public=bool(row["public"])) for row in rows]


def find(journal: Journal, id: str) -> Collection | None:
    """Deleted ones too."""
    return next(iter(where(journal, "id = ?", id)), None) if _ID.fullmatch(id) else None


def opened(journal: Journal, actor: Actor, id: str, needed: Level = Level.READ) -> Collection:
    """Raises unless the actor has the level. A private one is like none to those shut out."""
    if needed > Level.READ:
        access.require(journal, actor, access.MEMBERSHIP)
    found = find(journal, id)
    if found and found.owner is None and found.public:
        raise Gone("The collection was deleted.")
    if not found or found.owner is None:
        raise NotFound(_MISSING)
    access.require(journal, actor, found.thing, needed, missing=_MISSING)
    return found


def members_of(journal: Journal, collection: Collection) -> list[Member]:
    """All of them in order, whoever may see them."""
    rows = journal.db.execute(
        f"SELECT {', '.join(Member._fields)} FROM collection_members "
        "WHERE collection = ? ORDER BY place",
        (collection.id,),
    )
    return [Member(*row) for row in rows]


def titled(journal: Journal, id: str) -> subjects.Titled | None:
    found = find(journal, id)
    if not found or found.owner is None:
        return None
    return subjects.Titled(found.thing, found.title, found.path)


subjects.register(KIND, titled)
