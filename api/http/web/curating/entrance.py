"""Sign in, register and reset a password, with plain forms that need no script."""

import re
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from muniment.api.http import callers
from muniment.api.http.accounts.shared import entrance_of
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import problem_for
from muniment.api.http.rendering import render, root
from muniment.kg.access import Actor, credentials, passwords
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import Conflict, Forbidden, NotSignedIn, UsageError
from muniment.kg.journal.database import Journal

router = APIRouter()

_Field = Annotated[str, Form(max_length=passwords.MAX_LENGTH)]
_FIRST_PAGE = "/collections"
# A browser takes //name and /\name for another host, and drops tabs and line ends first.
_LOCAL = re.compile(r"/(?!/)[^\\\x00-\x1f\x7f]{0,4000}")


@router.get("/sign-in")
def sign_in_page(request: Request, next: str = "") -> Response:
    if callers.caller(request).signed_in:
        return _onwards(request, next)
    return _page(request, "sign_in", next=next)


@router.post("/sign-in")
def sign_in(request: Request, name: _Field = "", password: _Field = "", next: str = "") -> Response:
    def enter(journal: Journal) -> str:
        address = callers.address_of(request)
        return entrance_of(request).sign_in(journal, name.strip(), password, address)[1]

    return _admit(request, "sign_in", enter, name=name, next=next)


@router.get("/register")
def registration_page(request: Request, next: str = "") -> Response:
    return _page(request, "register", next=next)


@router.post("/register")
def register(
    request: Request, name: _Field = "", password: _Field = "", next: str = ""
) -> Response:
    def enter(journal: Journal) -> str:
        address = callers.address_of(request)
        user = entrance_of(request).register(journal, name.strip(), password, address)
        return _session(request, journal, user)

    return _admit(request, "register", enter, name=name, next=next)


@router.get("/reset-password")
def reset_page(request: Request) -> Response:
    """A link has its token in the fragment, which reaches no server's log."""
    return _page(request, "reset")


@router.post("/reset-password")
def reset_password(request: Request, token: _Field = "", password: _Field = "") -> Response:
    def enter(journal: Journal) -> str:
        return _session(request, journal, passwords.reset(journal, token.strip(), password))

    return _admit(request, "reset", enter, token=token)


def _admit(request: Request, form: str, enter: Callable[[Journal], str], **typed: str) -> Response:
    """`enter` gives a new session's secret. If it refuses, the form comes back with the reason."""
    callers.refuse_other_sites(request)
    with open_journal(request) as journal:
        try:
            session = enter(journal)
        except (Conflict, Forbidden, NotSignedIn, TooOften, UsageError) as error:
            problem = problem_for(error)
            page = _page(request, form, problem.status_code, refusal=str(error), **typed)
            for name, value in problem.headers.items():
                page.headers.setdefault(name, value)
            return page
        if replaced := request.cookies.get(callers.COOKIE):
            credentials.end_session(journal, replaced)
    response = _onwards(request, typed.get("next", ""))
    callers.set_session_cookie(request, response, session)
    return response


def _session(request: Request, journal: Journal, user: Actor) -> str:
    with journal.writing():
        return credentials.start_session(journal, user, settings_of(request).session_days).secret


def _onwards(request: Request, next: str) -> Response:
    path = next if _LOCAL.fullmatch(next) else _FIRST_PAGE
    return RedirectResponse(root(request) + path, 303, {"Cache-Control": "no-store"})


def _page(request: Request, form: str, status: int = 200, /, **typed: str) -> Response:
    return render(
        request,
        f"curating/{form}.html",
        status=status,
        registration_is_open=settings_of(request).open_registration,
        shortest=passwords.MIN_LENGTH,
        **dict.fromkeys(("name", "next", "token", "refusal"), "") | typed,
    )
