"""A user's uploads, and the page of one."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.groups.shared import PAGE_SIZE
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.rendering import offer, render
from muniment.ingest.uploads import sheets
from muniment.kg import access
from muniment.kg.settings import MB
from muniment.kg.uploads import loans, stored

router = APIRouter(prefix="/uploads")

_CC, _STATEMENTS = "http://creativecommons.org/", "http://rightsstatements.org/vocab/"
_RIGHTS = {
    f"{_CC}licenses/by/4.0/": "CC BY 4.0: free to reuse, with credit",
    f"{_CC}licenses/by-sa/4.0/": "CC BY-SA 4.0: with credit, on the same terms",
    f"{_CC}licenses/by-nc/4.0/": "CC BY-NC 4.0: with credit, not commercially",
    f"{_CC}licenses/by-nd/4.0/": "CC BY-ND 4.0: with credit, unchanged",
    f"{_CC}publicdomain/zero/1.0/": "CC0: I waive my rights",
    f"{_CC}publicdomain/mark/1.0/": "Public domain: out of copyright",
    f"{_STATEMENTS}InC/1.0/": "In copyright: ask before reuse",
    f"{_STATEMENTS}CNE/1.0/": "Copyright not evaluated",
}


@router.get("")
def uploads_page(
    request: Request, user: Member, after: Annotated[str, Query(pattern="^[0-9a-f]*$")] = ""
) -> Response:
    settings = settings_of(request)
    with open_journal(request) as journal, journal.reading():
        found = stored.owned_by(journal, user, after, PAGE_SIZE + 1)
        used = stored.bytes_used(journal, user)
    uploads = found[:PAGE_SIZE]
    return render(
        request,
        "curating/uploads.html",
        uploads=uploads,
        more={"after": uploads[-1].id} if found[PAGE_SIZE:] else {},
        used=used,
        quota=settings.quota_mb * MB,
        largest=settings.upload_max_mb * MB,
        most_files=sheets.MOST_FILES,
        rights=_RIGHTS,
    )


@router.get("/{id}")
def upload_page(request: Request, id: str) -> Response:
    user = caller(request)
    with open_journal(request) as journal, journal.reading():
        upload = loans.required(journal, user, id)
        level = access.level_of(journal, user, upload.thing).name
    return render(request, "curating/upload.html", upload=upload, level=level, rights=_RIGHTS)


@offer
def file_size(size: int) -> str:
    """In the units of the settings."""
    if size >= MB:
        return f"{size / MB:,.1f} MB".replace(".0 ", " ")
    return f"{size / 1024:,.0f} kB" if size >= 1024 else f"{size} bytes"
