"""A user's own pages: the account and notifications."""

from fastapi import APIRouter, Request, Response

from muniment.api.http.accounts.shared import Member, account_of
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal
from muniment.api.http.rendering import offer, render
from muniment.kg import notifications
from muniment.kg.access import credentials, passwords
from muniment.kg.access.subjects import Titled
from muniment.kg.groups import following, members

router = APIRouter()

_PAGES = {"collection": "/collection/", "group": "/groups/", "upload": "/uploads/"}


@router.get("/me")
def account_page(request: Request, user: Member) -> Response:
    with open_journal(request) as journal, journal.reading():
        account = account_of(request, journal, user)
        tokens = credentials.listed(journal, user, "token")
    return render(
        request, "curating/me.html", account=account, tokens=tokens, shortest=passwords.MIN_LENGTH
    )


@router.get("/notifications")
def notifications_page(request: Request, user: Member) -> Response:
    with open_journal(request) as journal, journal.reading():
        found = notifications.listed(journal, user)
        followed = following.followed(journal, user)
        roles = {each.group.name: each.role for each in members.of_user(journal, user)}
    return render(
        request, "curating/notifications.html", notifications=found, followed=followed, roles=roles
    )


@offer
def page_of(about: Titled) -> str:
    kind, id = about.thing.kind, about.thing.id
    return _PAGES[kind] + id if kind in _PAGES else about.path


@offer
def is_followed(request: Request, kind: str, name: str) -> bool:
    with open_journal(request) as journal, journal.reading():
        followed = following.followed(journal, caller(request))
    return any((holder.kind, holder.name) == (kind, name) for holder in followed)


@offer
def unread_notifications(request: Request) -> int:
    with open_journal(request) as journal, journal.reading():
        return sum(not each.read for each in notifications.listed(journal, caller(request)))
