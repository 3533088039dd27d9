"""One resource in many forms: choosing among them, ETags and conditional requests."""

import hashlib
from collections.abc import Callable
from functools import lru_cache

from fastapi import HTTPException, Request, Response

from muniment.api.http.negotiation import best_match
from muniment.kg import serialise

_SYNTAXES = {
    "application/ld+json": "jsonld",
    "text/turtle": "turtle",
    "application/rdf+xml": "rdfxml",
    "application/n-triples": "ntriples",
    "text/html": "html",
    "application/json": "jsonld",
    "application/xml": "rdfxml",
    "text/xml": "rdfxml",
    "application/x-turtle": "turtle",
}
SUFFIXES = {
    ".jsonld": "application/ld+json",
    ".ttl": "text/turtle",
    ".rdf": "application/rdf+xml",
    ".nt": "application/n-triples",
    ".html": "text/html",
    ".json": "application/json",
    ".xml": "application/xml",
}
# For what is not one of our pages. It may hold providers' text, and never runs a script.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src http: https:"
# A page names whoever is signed in, and loads nothing from elsewhere but providers' media.
PAGE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src 'self' blob: http: https:; media-src 'self' blob: http: https:; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "Referrer-Policy": "same-origin",
    "Vary": "Accept, Accept-Language, Authorization, Cookie",
    "X-Content-Type-Options": "nosniff",
}


def split_suffix(segment: str) -> tuple[str, str]:
    """The name, and the media type that its suffix asks for, if it has one."""
    name, dot, ending = segment.rpartition(".")
    return (name, SUFFIXES[dot + ending]) if dot + ending in SUFFIXES else (segment, "")


def wants_page(request: Request, media_type: str) -> bool:
    return (media_type or _preferred(request.headers.get("accept"))) == "text/html"


@lru_cache(maxsize=32)
def _preferred(accept: str | None) -> str | None:
    return best_match(accept, list(_SYNTAXES))


def represent(
    request: Request,
    lines: list[str],
    page: Callable[[], str],
    media_type: str = "",
    headers: dict[str, str] | None = None,
) -> Response:
    """`lines` in the RDF syntax that was asked for, or `page()` for a browser."""
    chosen = media_type or _preferred(request.headers.get("accept"))
    if not chosen:
        offered = ", ".join(list(_SYNTAXES)[:5])
        raise HTTPException(406, f"Accept one of {offered}.", {"Vary": "Accept"})
    syntax, base_url = _SYNTAXES[chosen], request.app.state.settings.base_url
    if syntax == "html":
        return cacheable(request, page(), chosen, (headers or {}) | PAGE_HEADERS)
    body = serialise.write_one(lines, syntax, base_url)
    return cacheable(request, body, chosen, {"Vary": "Accept"} | (headers or {}))


def cacheable(request: Request, body: str, media_type: str, headers: dict[str, str]) -> Response:
    content = body.encode()
    tag = f'"{hashlib.blake2b(media_type.encode() + content, digest_size=12).hexdigest()}"'
    headers = headers | {"ETag": tag, "Cache-Control": "no-cache"}
    held = ",".join(request.headers.getlist("if-none-match")).split(",")
    if {tag, "*"} & {part.strip().removeprefix("W/") for part in held}:
        return Response(status_code=304, headers=headers)
    headers = {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"} | headers
    return Response(content, headers=headers, media_type=media_type)
