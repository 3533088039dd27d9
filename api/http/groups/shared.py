"""What the routes of groups have in common."""

from typing import Literal, TypeAlias

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field

from muniment.api.http.installation import settings_of
from muniment.kg.access.model import HolderKind
from muniment.kg.access.subjects import Titled

PAGE_SIZE = 100

LevelName: TypeAlias = Literal["NONE", "READ", "WRITE", "OWN"]
# A path's segment, as in /grants/users/curator.
Holders: TypeAlias = Literal["users", "groups"]
HOLDER_KINDS: dict[Holders, HolderKind] = {"users": "user", "groups": "group"}


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class UserOrGroup(BaseModel):
    kind: HolderKind
    name: str


class Reference(BaseModel):
    kind: str = Field(examples=["group", "collection", "container"])
    id: str
    title: str
    url: str


def reference(request: Request, about: Titled) -> Reference:
    url = settings_of(request).base_url + about.path
    return Reference(kind=about.thing.kind, id=about.thing.id, title=about.title, url=url)
