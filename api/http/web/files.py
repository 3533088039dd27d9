"""What pages load: static files, and the sample's stand-in images."""

from fastapi import APIRouter, HTTPException, Request, Response

from muniment.api.http import stand_ins, static_files
from muniment.api.http.representations import cacheable

router = APIRouter()


@router.get("/static/{name:path}")
def static(request: Request, name: str, v: str = "") -> Response:
    file = static_files.find(name)
    if not file:
        raise HTTPException(404, f"There is no file {name}.")
    response = cacheable(request, file.text, file.media_type, {})
    kept = "max-age=31536000, immutable" if v == file.version else "no-cache"
    response.headers["Cache-Control"] = f"public, {kept}"
    return response


@router.get("/favicon.ico")
def favicon(request: Request) -> Response:
    """Browsers ask for it beside answers that are not pages."""
    return static(request, "icon.svg")


@router.get(stand_ins.PATH + "{name}.svg")
def stand_in(request: Request, name: str) -> Response:
    response = cacheable(request, stand_ins.draw(name), "image/svg+xml", {})
    response.headers["Cache-Control"] = "public, max-age=86400"
    return response
