"""What the routes of uploads take and give."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from muniment.api.http.groups.shared import Body
from muniment.ingest.uploads.sheets import DETAILS

_FILE = {"type": "string", "format": "binary"}


class UploadChanges(Body):
    """A field that is left out, or null, stays as it is."""

    title: str | None = None
    rights: str | None = None
    description: str | None = None
    creator: str | None = None
    date: str | None = None
    language: str | None = None
    public: bool | None = None


class UploadedFile(BaseModel):
    id: str
    url: str
    title: str
    rights: str
    description: str
    creator: str
    date: str
    language: str
    public: bool
    created: datetime
    file_name: str
    type: Literal["IMAGE", "TEXT", "SOUND", "VIDEO"]
    mime_type: str = Field(description="By the file's content")
    size: int
    sha256: str
    technical: dict[str, bool | int | float | str | list[str]] = Field(
        examples=[{"width": 800, "height": 600, "colour_space": "sRGB"}]
    )
    notice: str | None = Field(description="Why less was measured than usual")
    content_url: str
    thumbnail_url: str | None
    record: str = Field(description="Its EDM record, for those who may read the upload")


class UploadedFiles(BaseModel):
    items: list[UploadedFile]


class OwnUploads(UploadedFiles):
    next: str | None
    used_bytes: int
    quota_bytes: int


def _form(required: list[str], files: dict[str, Any]) -> dict[str, Any]:
    texts: dict[str, Any] = {name: {"type": "string"} for name in DETAILS}
    texts["rights"]["examples"] = ["CC BY 4.0", "http://rightsstatements.org/vocab/InC/1.0/"]
    properties = files | texts | {"public": {"type": "boolean", "default": False}}
    schema = {"type": "object", "required": required, "properties": properties}
    content = {"multipart/form-data": {"schema": schema | {"additionalProperties": False}}}
    return {"requestBody": {"required": True, "content": content}}


ONE_FILE = _form(["file", "title", "rights"], {"file": _FILE})
BATCH = _form(["sheet", "file"], {"sheet": _FILE, "file": {"type": "array", "items": _FILE}})
