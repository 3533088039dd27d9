"""Users and their roles."""

from fastapi import APIRouter, Request, Response

from muniment.api.http.installation import open_journal
from muniment.api.http.web.operating.shared import page
from muniment.kg.access import users

_PAGE_SIZE = 50

router = APIRouter()


@router.get("/admin/users")
def all_users(request: Request, after: str = "", name: str = "") -> Response:
    with open_journal(request) as journal, journal.reading():
        if name := name.strip():
            found = list(filter(None, [users.find(journal, name)]))
        else:
            found = users.listed(journal, after, _PAGE_SIZE + 1)
        shown = [(user, users.created(journal, user)) for user in found[:_PAGE_SIZE]]
    following = found[-2].name if found[_PAGE_SIZE:] else ""
    return page(request, "users", accounts=shown, following=following, name=name)
