"""Serve the thumbnails that media analysis made."""

from fastapi import APIRouter, HTTPException, Request, Response

from muniment.kg.media import thumbnails

router = APIRouter()


@router.get("/thumbnail/{digest}.jpg")
@router.head("/thumbnail/{digest}.jpg", include_in_schema=False)
def thumbnail(request: Request, digest: str) -> Response:
    """A record's edm:preview. Its name is the hash of its content, so it never changes."""
    path = thumbnails.find(request.app.state.settings.data, digest)
    if path is None:
        raise HTTPException(
            404, "There is no such thumbnail. A record's edm:preview names its own."
        )
    headers = {
        "ETag": f'"{digest}"',
        "Cache-Control": "public, max-age=31536000, immutable",
        "X-Content-Type-Options": "nosniff",
    }
    held = request.headers.get("if-none-match", "")
    if headers["ETag"] in held or held == "*":
        return Response(status_code=304, headers=headers)
    return Response(path.read_bytes(), headers=headers, media_type=thumbnails.MIME_TYPE)
