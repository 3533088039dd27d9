"""What is shared with a user, and with whom an owner shares a thing."""

import time
from typing import Any

from fastapi import APIRouter, Request, Response

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal
from muniment.api.http.rendering import offer, render
from muniment.kg.access import grants
from muniment.kg.groups import members, sharing
from muniment.kg.times import moment

router = APIRouter()

offer(moment)


@router.get("/shared")
def shared_page(request: Request, user: Member) -> Response:
    with open_journal(request) as journal, journal.reading():
        offers = sharing.offers(journal, user)
    offers.sort(key=lambda each: not each.awaits_acceptance)
    return render(request, "curating/shared.html", offers=offers, now=time.time())


@offer
def sharing_of(request: Request, kind: str, id: str) -> dict[str, Any]:
    """For owners."""
    user = caller(request)
    with open_journal(request) as journal, journal.reading():
        given = sharing.listed(journal, user, kind, id)
        return {
            "grants": [(grant, grants.accepted_by(journal, grant)) for grant in given],
            "groups": [each.group for each in members.of_user(journal, user)],
            "now": time.time(),
        }
