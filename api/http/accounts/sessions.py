"""The ways in: registering, signing in and out, and resetting a password."""

from fastapi import APIRouter, Request, Response

from muniment.api.http import callers
from muniment.api.http.accounts.models import Account, NewUser, PasswordReset, Session, SignIn
from muniment.api.http.accounts.shared import NEVER_STORED, account_of, entrance_of
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import access
from muniment.kg.access import credentials, passwords, users
from muniment.kg.errors import NotSignedIn

router = APIRouter(dependencies=[NEVER_STORED])


@router.post("/api/users", status_code=201, dependencies=[callers.TAKES_TOKEN])
def add_user(request: Request, response: Response, new: NewUser) -> Account:
    """Register, if registration is open. An administrator can always add a user, with roles."""
    actor = callers.caller(request)
    with open_journal(request) as journal:
        if (
            new.admin
            or new.moderator
            or access.allows(journal, actor, access.ADMINISTRATION, access.Level.WRITE)
        ):
            access.require(journal, actor, access.ADMINISTRATION)
            hashed = passwords.hashed(new.password) if new.password else None
            user = users.add(
                journal, new.name, password_hash=hashed, admin=new.admin, moderator=new.moderator
            )
        else:
            address = callers.address_of(request)
            user = entrance_of(request).register(journal, new.name, new.password or "", address)
        response.headers["Location"] = settings_of(request).base_url + user.iri
        return account_of(request, journal, user)


@router.post("/api/session")
def sign_in(request: Request, response: Response, given: SignIn) -> Session:
    """Set the session cookie. Every write that relies on it must send `X-CSRF-Token` too."""
    callers.refuse_other_sites(request)
    with open_journal(request) as journal:
        user, session = entrance_of(request).sign_in(
            journal, given.name, given.password, callers.address_of(request)
        )
        if replaced := request.cookies.get(callers.COOKIE):
            credentials.end_session(journal, replaced)
        callers.set_session_cookie(request, response, session)
        account = account_of(request, journal, user)
    return Session(user=account, csrf_token=callers.csrf_token(session))


@router.get("/api/session")
def current_session(request: Request) -> Session:
    """Whose session the cookie is, and its CSRF token."""
    session = _session(request)
    with open_journal(request) as journal:
        account = account_of(request, journal, callers.caller(request))
    return Session(user=account, csrf_token=callers.csrf_token(session))


@router.delete("/api/session", status_code=204)
def sign_out(request: Request, response: Response) -> None:
    """End the cookie's session."""
    with open_journal(request) as journal:
        credentials.end_session(journal, _session(request))
    callers.set_session_cookie(request, response, "")


@router.post("/api/password-reset", status_code=204)
def reset_password(request: Request, given: PasswordReset) -> None:
    """Set a password with a reset token from an administrator. It ends all the user's sessions."""
    with open_journal(request) as journal:
        passwords.reset(journal, given.token, given.password)


def _session(request: Request) -> str:
    callers.caller(request)  # refuses a write without its CSRF token
    if session := callers.session_of(request):
        return session
    raise NotSignedIn("There is no session. Sign in with POST /api/session.")
