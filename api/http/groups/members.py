"""/api/groups/{name}: members, invitations and requests to join."""

from datetime import datetime

from fastapi import APIRouter, Request
from pydantic import BaseModel

from muniment.api.http.accounts.shared import Member
from muniment.api.http.groups.shared import PAGE_SIZE, Body
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.groups import members

router = APIRouter(prefix="/api/groups/{name}")


class NewRank(Body):
    role: members.Rank = "member"


class Membership(BaseModel):
    group: str
    user: str
    role: members.Role
    since: datetime


class Memberships(BaseModel):
    items: list[Membership]
    next: str | None


@router.get("/members")
def list_members(request: Request, actor: Member, name: str, after: str = "") -> Memberships:
    """For members, by name. Administrators see invitations and requests too."""
    with open_journal(request) as journal, journal.reading():
        found = members.listed(journal, actor, name, after=after, limit=PAGE_SIZE + 1)
    items = [_described(each) for each in found[:PAGE_SIZE]]
    if len(found) <= PAGE_SIZE:
        return Memberships(items=items, next=None)
    url = settings_of(request).base_url + found[0].group.path
    return Memberships(items=items, next=f"{url}/members?after={items[-1].user}")


@router.put("/invitations/{user}")
def invite(request: Request, actor: Member, name: str, user: str) -> Membership:
    """A user who had asked to join is a member at once."""
    with open_journal(request) as journal:
        return _described(members.invite(journal, actor, name, user))


@router.post("/join")
def join(request: Request, actor: Member, name: str) -> Membership:
    """Accept an invitation, or without one ask to join."""
    with open_journal(request) as journal:
        return _described(members.join(journal, actor, name))


@router.put("/members/{user}")
def set_rank(request: Request, actor: Member, name: str, user: str, new: NewRank) -> Membership:
    """Admit one who asked to join, or change a member's role. The last administrator stays one."""
    with open_journal(request) as journal:
        return _described(members.set_rank(journal, actor, name, user, new.role))


@router.delete("/members/{user}", status_code=204)
def remove_member(request: Request, actor: Member, name: str, user: str) -> None:
    """End a membership, an invitation or a request: one's own, or as an administrator anyone's."""
    with open_journal(request) as journal:
        members.remove(journal, actor, name, user)


def _described(membership: members.Membership) -> Membership:
    return Membership.model_validate(membership._asdict() | {"group": membership.group.name})
