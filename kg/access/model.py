"""Who acts, on what, and how far they may go."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple, TypeAlias

USERS = "/user/"
# The kind of a group as a thing. Its id is its name.
GROUP = "group"

HolderKind: TypeAlias = Literal["user", "group"]


class Level(IntEnum):
    NONE = 0
    READ = 1
    WRITE = 2  # change it, and add to it
    OWN = 3  # also delete it, and grant rights


class Holder(NamedTuple):
    """A user or a group, as one who is granted something or is followed."""

    kind: HolderKind
    id: int
    name: str


@dataclass(frozen=True)
class Actor:
    """A user, or with the id 0 a stranger. An administrator is a moderator too."""

    id: int
    name: str
    is_admin: bool = False
    is_moderator: bool = False

    @property
    def signed_in(self) -> bool:
        return self.id != 0

    @property
    def iri(self) -> str:
        return USERS + self.name

    @property
    def holder(self) -> Holder:
        return Holder("user", self.id, self.name)


STRANGER = Actor(0, "")


@dataclass(frozen=True)
class Thing:
    """What its own module knows of something. Its grants are found by `kind` and `id`."""

    kind: str
    id: str
    owner: int | None = None
    # Every user's level. Strangers get no more than READ of it, unless `anonymous` is set.
    public: Level = Level.NONE
    anonymous: bool = False
    # Moderators who can read it may do what its owner may.
    moderated: bool = False
    # It is read by those who can read what it is in, and by nobody else.
    within: "Thing | None" = None


# Work that belongs to a role. Ask for WRITE.
ADMINISTRATION = Thing("role", "administrators", public=Level.READ)
MODERATION = Thing("role", "moderators", public=Level.READ, moderated=True)
MEMBERSHIP = Thing("role", "users", public=Level.WRITE)
