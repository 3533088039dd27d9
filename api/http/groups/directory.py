"""/api/groups: groups, and which is under which."""

from datetime import datetime
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.groups.shared import PAGE_SIZE, Body
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.access import users
from muniment.kg.groups import directory, members, parents, texts
from muniment.kg.journal.database import Journal

router = APIRouter(prefix="/api/groups")


class NewGroup(Body):
    # directory.create refuses a wrong one in plainer words than a pattern would.
    name: str = Field(max_length=texts.MAX_TITLE, json_schema_extra={"pattern": users.NAME_PATTERN})
    kind: directory.Kind = "interest"
    title: str = Field("", max_length=texts.MAX_TITLE, description="Default: the name")
    description: str = Field("", max_length=texts.MAX_TEXT)
    public: bool = Field(False, description="Whether anyone can see it and ask to join")


class GroupChange(Body):
    kind: directory.Kind | None = None
    title: str | None = Field(None, max_length=texts.MAX_TITLE)
    description: str | None = Field(None, max_length=texts.MAX_TEXT)
    public: bool | None = None


class Group(BaseModel):
    name: str
    url: str
    kind: directory.Kind
    title: str
    description: str
    public: bool
    creator: str | None
    created: datetime
    role: members.Role | None = Field(description="The caller's")


class Groups(BaseModel):
    items: list[Group]
    next: str | None


class GroupLink(BaseModel):
    child: str
    parent: str
    awaits: parents.Side | None = Field(description="Whose administrators have yet to agree")


class GroupLinks(BaseModel):
    items: list[GroupLink]


def described(request: Request, journal: Journal, group: directory.Group) -> Group:
    own = members.find(journal, group, caller(request))
    url = settings_of(request).base_url + group.path
    return Group(**vars(group), url=url, role=own.role if own else None)


@router.get("")
def list_groups(
    request: Request, q: str = "", kind: directory.Kind | None = None, after: str = ""
) -> Groups:
    """Those that the caller may read, by name. `q` is a part of the name or the title."""
    with open_journal(request) as journal, journal.reading():
        found = directory.listed(
            journal, caller(request), q=q, kind=kind, after=after, limit=PAGE_SIZE + 1
        )
        items = [described(request, journal, group) for group in found[:PAGE_SIZE]]
    if len(found) <= PAGE_SIZE:
        return Groups(items=items, next=None)
    query = urlencode({**request.query_params, "after": items[-1].name})
    return Groups(items=items, next=f"{settings_of(request).base_url}/api/groups?{query}")


@router.post("", status_code=201)
def create_group(request: Request, response: Response, user: Member, new: NewGroup) -> Group:
    """The caller becomes its first administrator."""
    with open_journal(request) as journal:
        group = described(request, journal, directory.create(journal, user, **new.model_dump()))
    response.headers["Location"] = group.url
    return group


@router.get("/{name}")
def read_group(request: Request, name: str) -> Group:
    with open_journal(request) as journal:
        return described(request, journal, directory.get(journal, caller(request), name))


@router.patch("/{name}")
def change_group(request: Request, user: Member, name: str, change: GroupChange) -> Group:
    """A field that is left out stays as it is."""
    with open_journal(request) as journal:
        group = directory.change(journal, user, name, **change.model_dump())
        return described(request, journal, group)


@router.delete("/{name}", status_code=204)
def delete_group(request: Request, user: Member, name: str) -> None:
    """Its grants end. The groups under it stay."""
    with open_journal(request) as journal:
        directory.delete(journal, user, name)


@router.get("/{name}/links")
def list_links(request: Request, name: str) -> GroupLinks:
    """To its parents, and from the groups right under it. Administrators see proposals too."""
    with open_journal(request) as journal, journal.reading():
        found = parents.listed(journal, caller(request), name)
    return GroupLinks(items=[GroupLink(**link._asdict()) for link in found])


@router.put("/{name}/parents/{parent}")
def add_parent(request: Request, user: Member, name: str, parent: str) -> GroupLink:
    """The link counts once an administrator of each group has sent this."""
    with open_journal(request) as journal:
        return GroupLink(**parents.link(journal, user, name, parent)._asdict())


@router.delete("/{name}/parents/{parent}", status_code=204)
def remove_parent(request: Request, user: Member, name: str, parent: str) -> None:
    """An administrator of either group ends the link, or turns it down."""
    with open_journal(request) as journal:
        parents.unlink(journal, user, name, parent)
