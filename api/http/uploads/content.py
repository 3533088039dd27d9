"""Serve an upload's bytes, so that they never run as a page and no cache outlives a grant."""

import codecs
import mimetypes
from pathlib import Path, PurePath
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse

from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import PROBLEMS
from muniment.ingest.media.mime_types import HEAD_BYTES, PDF
from muniment.ingest.uploads.checking import PLAIN_TEXT
from muniment.kg.errors import NotFound, StorageError
from muniment.kg.media import thumbnails
from muniment.kg.uploads import files, loans
from muniment.kg.uploads.model import PREFIX, Upload

_INERT = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "sandbox; default-src 'none'; img-src 'self'; media-src 'self'",
}
_BYTES = {"*/*": {"schema": {"type": "string", "format": "binary"}}}
_ANSWERS: dict[int | str, dict[str, Any]] = {
    200: {"description": "The file", "content": _BYTES},
    206: {"description": "The part that Range asked for", "content": _BYTES},
    304: {"description": "It has the ETag in If-None-Match"},
    416: {"description": "The range is outside the file"},
}

router = APIRouter(
    prefix=PREFIX + "/{id}",
    tags=["uploads"],
    responses=PROBLEMS | _ANSWERS,
    dependencies=[TAKES_TOKEN],
    default_response_class=Response,
)


@router.get("/content")
@router.head("/content", include_in_schema=False)
def upload_content(request: Request, id: str) -> Response:
    """The file as it was sent."""
    upload = _readable(request, id)
    return _served(request, upload, upload.digest, upload.mime_type)


@router.get("/thumbnail")
@router.head("/thumbnail", include_in_schema=False)
def upload_thumbnail(request: Request, id: str) -> Response:
    """A JPEG: the image, a first page, a frame, cover art, or else an emblem of its kind."""
    upload = _readable(request, id)
    if not upload.thumbnail:
        raise NotFound("No thumbnail could be made of this upload. Use its content.")
    return _served(request, upload, upload.thumbnail, thumbnails.MIME_TYPE)


def _readable(request: Request, id: str) -> Upload:
    with open_journal(request) as journal:
        return loans.required(journal, caller(request), id)


def _served(request: Request, upload: Upload, digest: str, mime_type: str) -> Response:
    caching = "no-cache" if upload.public else "private, no-cache"
    headers = _INERT | {"ETag": f'"{digest}"', "Cache-Control": caching}
    if headers["ETag"] in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    path = files.path_of(settings_of(request).data, digest)
    try:
        status = path.stat()
        charset = _charset(path) if mime_type == PLAIN_TEXT else ""
    except OSError as error:
        raise StorageError(f"{path} cannot be read: {error.strerror}.") from error
    return FileResponse(
        path,
        headers=headers | {"Content-Type": mime_type + charset},
        filename=_name_to_save_as(upload.file_name, mime_type),
        # A PDF can hold scripts, and browsers' viewers do not all work in a sandbox.
        content_disposition_type="attachment" if mime_type == PDF else "inline",
        stat_result=status,
    )


def _charset(path: Path) -> str:
    """Browsers read a byte order mark themselves, and guess at the rest."""
    with path.open("rb") as file:
        try:
            codecs.getincrementaldecoder("utf-8")().decode(file.read(HEAD_BYTES))
        except UnicodeDecodeError:
            return ""
    return "; charset=utf-8"


def _name_to_save_as(name: str, mime_type: str) -> str:
    """With an ending that fits the content, since that decides how a saved file is opened."""
    endings = mimetypes.guess_all_extensions(mime_type)
    fitting = [".txt"] if mime_type == PLAIN_TEXT else endings or ["." + mime_type.split("/")[1]]
    return name if PurePath(name).suffix.lower() in fitting else name + fitting[0]
