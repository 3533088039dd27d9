"""Add, list, change and delete uploads."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import TAKES_TOKEN, allow_body, caller
from muniment.api.http.groups.shared import PAGE_SIZE
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import PROBLEMS
from muniment.api.http.uploads import models
from muniment.api.http.uploads.forms import Form, read_form
from muniment.api.http.uploads.models import OwnUploads, UploadChanges, UploadedFile, UploadedFiles
from muniment.ingest.uploads import keeping, sheets
from muniment.kg.settings import MB
from muniment.kg.uploads import describing, files, loans, stored
from muniment.kg.uploads.model import PREFIX, Upload
from muniment.kg.withdrawals import StillShown

_RETRY_SECONDS = 10

router = APIRouter(
    prefix=PREFIX, tags=["uploads"], responses=PROBLEMS, dependencies=[TAKES_TOKEN, NEVER_STORED]
)


@router.post("", status_code=201, openapi_extra=models.ONE_FILE)
async def upload_file(request: Request, response: Response, user: Member) -> UploadedFile:
    """An image, a PDF, plain text, audio or video. It is private unless `public` is true."""
    settings = settings_of(request)
    with files.workspace(settings.data) as folder:
        form = await _form(request, folder, settings.upload_max_mb, file=1)
        ((name, path),) = form.files["file"]
        offer = sheets.offer_of(path, name, form.texts)
        added = _shown(request, await run_in_threadpool(keeping.add, settings, user, offer))
    response.headers["Location"] = added.url
    return added


@router.post("/batch", status_code=201, openapi_extra=models.BATCH)
async def upload_batch(request: Request, user: Member) -> UploadedFiles:
    """Files, and a sheet with a row for each. Other fields fill empty cells. All or none."""
    settings = settings_of(request)
    with files.workspace(settings.data) as folder:
        form = await _form(request, folder, settings.quota_mb, sheet=1, file=sheets.MOST_FILES)
        sheet, sent = form.files["sheet"][0][1], form.files["file"]
        offers = await run_in_threadpool(sheets.offers_in, settings, sheet, sent, form.texts)
        added = await run_in_threadpool(keeping.add_all, settings, user, offers)
    return UploadedFiles(items=[_shown(request, upload) for upload in added])


@router.get("")
def own_uploads(
    request: Request, user: Member, after: Annotated[str, Query(pattern="^[0-9a-f]*$")] = ""
) -> OwnUploads:
    """The caller's own, the newest first."""
    settings = settings_of(request)
    with open_journal(request) as journal:
        found = stored.owned_by(journal, user, after, PAGE_SIZE + 1)
        used = stored.bytes_used(journal, user)
    page = found[:PAGE_SIZE]
    return OwnUploads(
        items=[_shown(request, upload) for upload in page],
        next=f"{settings.base_url}{PREFIX}?after={page[-1].id}" if found[PAGE_SIZE:] else None,
        used_bytes=used,
        quota_bytes=settings.quota_mb * MB,
    )


@router.get("/{id}")
def read_upload(request: Request, id: str) -> UploadedFile:
    with open_journal(request) as journal:
        return _shown(request, loans.required(journal, caller(request), id))


@router.patch("/{id}")
def change_upload(request: Request, user: Member, id: str, body: UploadChanges) -> UploadedFile:
    """`public` and `rights` need OWN, the others WRITE. Making it private withdraws its record."""
    changes = body.model_dump(exclude_none=True)
    with _withdrawing():
        return _shown(request, keeping.change(settings_of(request), user, id, **changes))


@router.delete("/{id}", status_code=204)
def delete_upload(request: Request, user: Member, id: str) -> None:
    with _withdrawing():
        keeping.delete(settings_of(request), user, id)


@contextmanager
def _withdrawing() -> Iterator[None]:
    try:
        yield
    except StillShown as error:
        raise HTTPException(503, str(error), {"Retry-After": str(_RETRY_SECONDS)}) from None


async def _form(request: Request, folder: Path, most_mb: int, **most_files: int) -> Form:
    # The extra megabyte is for the fields and the sheet.
    allow_body(request, (most_mb + 1) * MB)
    texts = (*sheets.DETAILS, "public")
    return await read_form(request, folder, texts, most_files, settings_of(request).upload_max_mb)


def _shown(request: Request, upload: Upload) -> UploadedFile:
    return UploadedFile(**describing.as_json(upload, settings_of(request).base_url))
