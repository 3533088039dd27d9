"""/api/me: what users do with their own account."""

from fastapi import APIRouter, Request, Response

from muniment.api.http import callers
from muniment.api.http.accounts import models
from muniment.api.http.accounts.shared import (
    NEVER_STORED,
    Member,
    account_of,
    entrance_of,
    issued_token,
)
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import personal_data
from muniment.kg.access import credentials, describing, passwords

router = APIRouter(dependencies=[callers.TAKES_TOKEN, NEVER_STORED])


@router.get("/api/me")
def own_account(request: Request, user: Member) -> models.Account:
    with open_journal(request) as journal:
        return account_of(request, journal, user)


@router.delete("/api/me", status_code=204)
def delete_own_account(request: Request, response: Response, user: Member) -> None:
    """Erase the account and all that it wrote, with earlier versions. It cannot be undone."""
    with open_journal(request) as journal:
        personal_data.delete_user(journal, settings_of(request), user)
    if callers.session_of(request):
        callers.set_session_cookie(request, response, "")


@router.get("/api/me/export")
def export_own_data(request: Request, response: Response, user: Member) -> models.PersonalData:
    """All that is held about the caller, except the hashes of secrets."""
    response.headers["Content-Disposition"] = f'attachment; filename="{user.name}.json"'
    with open_journal(request) as journal:
        data = personal_data.export_of(journal, user, settings_of(request).base_url)
    return models.PersonalData(**data)


@router.put("/api/me/password", status_code=204)
def change_password(request: Request, user: Member, given: models.PasswordChange) -> None:
    """It ends every other session. Tokens stay."""
    with open_journal(request) as journal:
        address = callers.address_of(request)
        entrance_of(request).confirm(journal, user, given.current_password, address)
        passwords.change(journal, user, given.password, keep_session=callers.session_of(request))


@router.get("/api/me/tokens")
def list_tokens(request: Request, user: Member) -> models.Tokens:
    with open_journal(request) as journal:
        found = credentials.listed(journal, user, "token")
    return models.Tokens(items=[models.Token(**describing.credential(token)) for token in found])


@router.post("/api/me/tokens", status_code=201)
def create_token(
    request: Request, user: Member, new: models.NewToken | None = None
) -> models.IssuedToken:
    """A token for `Authorization: Bearer`, with all the rights of its user."""
    label, days = (new.label, new.days) if new else ("", None)
    with open_journal(request) as journal:
        return issued_token(credentials.create_token(journal, user, label, days))


@router.delete("/api/me/tokens/{id}", status_code=204)
def revoke_token(request: Request, user: Member, id: str) -> None:
    with open_journal(request) as journal:
        credentials.revoke_token(journal, user, id)
