"""Who sent a request: the holder of a token, of a session cookie, or a stranger."""

import hashlib
import hmac
import ipaddress
import re
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPBearer

from muniment.api.http.bodies import LimitedBody, allow_body, json_body, media_type_of
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.access import STRANGER, Actor, credentials
from muniment.kg.errors import Forbidden, MunimentError, NotSignedIn

__all__ = ["allow_body", "caller", "json_body"]

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
COOKIE = "muniment_session"
CSRF_HEADER = "X-CSRF-Token"
CSRF_FIELD = "csrf_token"
# Among a route's `dependencies`, it tells the OpenAPI document that the route takes a token.
TAKES_TOKEN = Depends(HTTPBearer(auto_error=False, scheme_name="token"))

_SCOPE_KEY = "muniment.caller"
_FORMS = {
    "application/x-www-form-urlencoded": re.compile(rf"(?:^|&){CSRF_FIELD}=(\w+)".encode()),
    "multipart/form-data": re.compile(
        rf'; name="{CSRF_FIELD}"\r\n(?:[^\r\n]+\r\n){{0,3}}\r\n(\w+)'.encode()
    ),
}
_FORM_START = 64 * 1024


class Identity(NamedTuple):
    actor: Actor = STRANGER
    session: str = ""
    # Raised only if the route asks who calls: an old cookie must not keep one from signing in.
    refusal: MunimentError | None = None


def caller(request: Request) -> Actor:
    """It does not block: the guards have looked the caller up."""
    identity: Identity = request.scope[_SCOPE_KEY]
    if identity.refusal:
        raise identity.refusal
    return identity.actor


def session_of(request: Request) -> str:
    """The secret of the caller's session, if they came with one."""
    identity: Identity = request.scope[_SCOPE_KEY]
    return identity.session


def csrf_token(session: str) -> str:
    return hmac.new(session.encode(), b"csrf", hashlib.sha256).hexdigest()


async def identify(request: Request, body: LimitedBody) -> Actor:
    """For the guards. A wrong token is refused here, whatever the route."""
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    # Basic belongs to a proxy in front of us.
    if scheme.lower() in ("", "basic"):
        identity = await _by_cookie(request, body)
    elif scheme.lower() != "bearer":
        raise NotSignedIn("Send the token as Authorization: Bearer TOKEN.")
    elif user := await run_in_threadpool(_holder, request, "token", token.strip()):
        identity = Identity(user)
    else:
        raise NotSignedIn("The token is wrong, has expired or was revoked. Create a new one.")
    request.scope[_SCOPE_KEY] = identity
    return identity.actor


def address_of(request: Request) -> str:
    """One IPv6 subscriber has a whole /64, so that counts as one address."""
    host = request.client.host if request.client else ""
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


def refuse_other_sites(request: Request) -> None:
    """For signing in, when there is no session yet and so no CSRF token."""
    if site := request.headers.get("sec-fetch-site"):
        ours = site in ("same-origin", "none")
    else:
        hosts = (request.headers.get("host"), urlsplit(settings_of(request).base_url).netloc)
        origin = request.headers.get("origin")
        ours = origin is None or origin.partition("://")[2] in hosts
    if not ours:
        raise Forbidden("A page of another site cannot sign in here. It should use a token.")


def set_session_cookie(request: Request, response: Response, session: str) -> None:
    """An empty session takes the cookie away."""
    settings = settings_of(request)
    base = urlsplit(settings.base_url)
    response.set_cookie(
        COOKIE,
        session,
        max_age=round(min(settings.session_days, credentials.MAX_DAYS) * 86400) if session else 0,
        path=base.path or "/",
        secure="https" in (base.scheme, request.scope["scheme"]),
        httponly=True,
        samesite="lax",
    )


async def _by_cookie(request: Request, body: LimitedBody) -> Identity:
    session = request.cookies.get(COOKIE, "")
    user = await run_in_threadpool(_holder, request, "session", session) if session else None
    if request.method in SAFE_METHODS:
        return Identity(user, session) if user else Identity()
    shown = request.headers.get(CSRF_HEADER, "").encode()
    if session and not shown and (field := _FORMS.get(media_type_of(request))):
        found = field.search(await body.peek(_FORM_START))
        shown = found[1] if found else b""
    if not user:
        # Who believes that they are signed in must not post as a stranger unawares.
        if shown:
            return Identity(refusal=NotSignedIn("The session has ended. Sign in again."))
        return Identity()
    if hmac.compare_digest(shown, csrf_token(session).encode()):
        return Identity(user, session)
    advice = f"Send it as {CSRF_HEADER}, or as a form's first field, {CSRF_FIELD}."
    return Identity(refusal=Forbidden(f"The session's CSRF token is missing or wrong. {advice}"))


def _holder(request: Request, kind: credentials.Kind, secret: str) -> Actor | None:
    with open_journal(request) as journal:
        return credentials.holder(journal, kind, secret)
