"""/api/me: the caller's groups, what is shared with them, whom they follow, and notifications."""

from datetime import datetime

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.groups.directory import Groups, described
from muniment.api.http.groups.shared import (
    HOLDER_KINDS,
    PAGE_SIZE,
    Body,
    Holders,
    Reference,
    UserOrGroup,
    reference,
)
from muniment.api.http.groups.sharing import Shares, shares
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import notifications
from muniment.kg.groups import following, members, sharing

router = APIRouter(prefix="/api/me")


class Followed(BaseModel):
    items: list[UserOrGroup]


class Notification(BaseModel):
    id: int
    event: str = Field(examples=["invitation", "request", "share", "new"])
    sender: UserOrGroup | None
    about: Reference
    created: datetime
    read: bool


class Notifications(BaseModel):
    unread: int
    items: list[Notification]
    next: str | None


class ReadMark(Body):
    up_to: int = Field(description="The id of the newest notification that the caller has seen")


@router.get("/groups")
def list_own_groups(request: Request, user: Member) -> Groups:
    """With those that the caller is invited to or has asked to join, as `role` says."""
    with open_journal(request) as journal, journal.reading():
        groups = [each.group for each in members.of_user(journal, user)]
        return Groups(items=[described(request, journal, group) for group in groups], next=None)


@router.get("/shares")
def list_shares(request: Request, user: Member) -> Shares:
    """The grants that reach the caller and have not ended, directly or through groups."""
    with open_journal(request) as journal, journal.reading():
        return shares(request, sharing.offers(journal, user))


@router.get("/following")
def list_followed(request: Request, user: Member) -> Followed:
    with open_journal(request) as journal, journal.reading():
        found = following.followed(journal, user)
    return Followed(items=[UserOrGroup(**holder._asdict()) for holder in found])


@router.put("/following/{holders}/{name}", status_code=204)
def follow(request: Request, user: Member, holders: Holders, name: str) -> None:
    with open_journal(request) as journal:
        following.follow(journal, user, HOLDER_KINDS[holders], name)


@router.delete("/following/{holders}/{name}", status_code=204)
def unfollow(request: Request, user: Member, holders: Holders, name: str) -> None:
    with open_journal(request) as journal:
        following.unfollow(journal, user, HOLDER_KINDS[holders], name)


@router.get("/notifications")
def list_notifications(request: Request, user: Member, before: int | None = None) -> Notifications:
    """The newest first, from the one `before` an id."""
    with open_journal(request) as journal, journal.reading():
        found = notifications.listed(journal, user)
    rest = [each for each in found if before is None or each.id < before]
    items = [_described(request, each) for each in rest[:PAGE_SIZE]]
    pages = f"{settings_of(request).base_url}/api/me/notifications?before="
    return Notifications(
        unread=sum(not each.read for each in found),
        items=items,
        next=f"{pages}{items[-1].id}" if rest[PAGE_SIZE:] else None,
    )


@router.post("/notifications/read", status_code=204)
def mark_notifications_read(request: Request, user: Member, mark: ReadMark | None = None) -> None:
    """Without a body, all of them."""
    with open_journal(request) as journal:
        notifications.mark_read(journal, user, mark.up_to if mark else notifications.LARGEST_ID)


@router.delete("/notifications/{id}", status_code=204)
def dismiss_notification(request: Request, user: Member, id: int) -> None:
    with open_journal(request) as journal:
        notifications.dismiss(journal, user, id)


def _described(request: Request, found: notifications.Notification) -> Notification:
    sender = UserOrGroup(**found.sender._asdict()) if found.sender else None
    shown = {"sender": sender, "about": reference(request, found.about)}
    return Notification.model_validate(found._asdict() | shown)
