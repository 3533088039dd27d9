"""/api/users: what administrators do with accounts."""

from fastapi import APIRouter, Request

from muniment.api.http.accounts.models import Account, Accounts, IssuedToken, Roles
from muniment.api.http.accounts.shared import (
    ADMINISTRATORS_ONLY,
    NEVER_STORED,
    account_of,
    issued_token,
)
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import personal_data
from muniment.kg.access import credentials, users

router = APIRouter(dependencies=[TAKES_TOKEN, ADMINISTRATORS_ONLY, NEVER_STORED])

_PAGE_SIZE = 100


@router.get("/api/users")
def list_users(request: Request, after: str = "") -> Accounts:
    """By name, from the one `after` a name."""
    with open_journal(request) as journal, journal.reading():
        found = users.listed(journal, after, _PAGE_SIZE + 1)
        items = [account_of(request, journal, user) for user in found[:_PAGE_SIZE]]
    pages = f"{settings_of(request).base_url}/api/users?after="
    return Accounts(items=items, next=pages + items[-1].name if found[_PAGE_SIZE:] else None)


@router.patch("/api/users/{name}")
def set_roles(request: Request, name: str, roles: Roles) -> Account:
    """A role that is left out stays as it is. The last administrator stays one."""
    with open_journal(request) as journal:
        user = users.named(journal, name)
        user = users.set_roles(journal, user, admin=roles.admin, moderator=roles.moderator)
        return account_of(request, journal, user)


@router.delete("/api/users/{name}", status_code=204)
def delete_user(request: Request, name: str) -> None:
    """Erase the account and all that it wrote, with earlier versions. It cannot be undone."""
    with open_journal(request) as journal:
        personal_data.delete_user(journal, settings_of(request), users.named(journal, name))


@router.post("/api/users/{name}/reset-token", status_code=201)
def issue_reset_token(request: Request, name: str) -> IssuedToken:
    """For the user to send to /api/password-reset, once, within a day."""
    with open_journal(request) as journal:
        return issued_token(credentials.create_reset(journal, users.named(journal, name)))
