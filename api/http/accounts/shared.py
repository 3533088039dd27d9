"""What the routes of accounts have in common."""

import threading
from typing import Annotated

from fastapi import Depends, Request, Response

from muniment.api.http.accounts.models import Account, IssuedToken
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import access
from muniment.kg.access import Actor, Thing, describing
from muniment.kg.access.credentials import Issued
from muniment.kg.access.entrance import Entrance
from muniment.kg.journal.database import Journal

_FIRST_USE = threading.Lock()


def entrance_of(request: Request) -> Entrance:
    with _FIRST_USE:
        if not hasattr(request.app.state, "entrance"):
            request.app.state.entrance = Entrance(settings_of(request))
    entrance: Entrance = request.app.state.entrance
    return entrance


def account_of(request: Request, journal: Journal, user: Actor) -> Account:
    return Account(**describing.account(journal, user, settings_of(request).base_url))


def issued_token(issued: Issued) -> IssuedToken:
    return IssuedToken(token=issued.secret, **describing.credential(issued.credential))


def _caller_in(request: Request, role: Thing) -> Actor:
    with open_journal(request) as journal:
        access.require(journal, caller(request), role)
    return caller(request)


def _member(request: Request) -> Actor:
    return _caller_in(request, access.MEMBERSHIP)


def _administrator(request: Request) -> Actor:
    return _caller_in(request, access.ADMINISTRATION)


async def _never_stored(response: Response) -> None:
    response.headers["Cache-Control"] = "no-store"


# As dependencies, these refuse a caller before the body's fields are judged.
Member = Annotated[Actor, Depends(_member)]
ADMINISTRATORS_ONLY = Depends(_administrator)
NEVER_STORED = Depends(_never_stored)
