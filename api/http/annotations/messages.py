"""The media types, headers and bodies that annotations and containers share."""

import hashlib
import json
import re
from typing import Any

from fastapi import HTTPException, Request, Response

from muniment.api.http.bodies import json_body, media_type_of
from muniment.api.http.installation import settings_of
from muniment.api.http.negotiation import best_match
from muniment.kg.annotations import model, turtle
from muniment.kg.annotations.stored import Annotation, Json

LDP = "http://www.w3.org/ns/ldp#"
OA = "http://www.w3.org/ns/oa#"
ANNO = f'application/ld+json; profile="{model.CONTEXT}"'
_TURTLE = "text/turtle"
_JSON_TYPES = ("application/ld+json", "application/json")

# For the OpenAPI document, since these routes read their bodies themselves.
JSON_BODY = {
    "requestBody": {
        "required": True,
        "content": {name: {"schema": {"type": "object"}} for name in _JSON_TYPES},
    }
}


def chosen_type(request: Request) -> str:
    """Ask before writing, so that a 406 changes nothing."""
    offered = [*_JSON_TYPES, _TURTLE]
    chosen = best_match(request.headers.get("accept"), offered)
    if not chosen:
        raise HTTPException(406, f"Accept one of {', '.join(offered)}.", {"Vary": "Accept"})
    return ANNO if chosen == offered[0] else chosen


async def sent_json(request: Request) -> Any:
    if media_type_of(request) not in _JSON_TYPES:
        detail = "Send JSON-LD, with Content-Type: application/ld+json."
        raise HTTPException(415, detail, {"Accept-Post": ANNO})
    document = await json_body(request)
    model.refuse_repeated_keys(await request.body())
    return document


def written(document: Json, media_type: str, base_url: str) -> str:
    if media_type == _TURTLE:
        return model.turtle(document, base_url)
    return json.dumps(document, ensure_ascii=False)


def annotation_response(
    request: Request, annotation: Annotation, media_type: str, status: int = 200
) -> Response:
    base_url = settings_of(request).base_url
    form = re.findall(r"\w+", media_type)[1]
    tag = f'"{_tag_start(request, annotation.iri)}{annotation.version}-{form}"'
    headers = {"ETag": tag, "Vary": "Accept", "Cache-Control": "no-cache"}
    held = ",".join(request.headers.getlist("if-none-match"))
    if request.method in ("GET", "HEAD") and (tag in held or held.strip() == "*"):
        return Response(status_code=304, headers=headers)
    if media_type == _TURTLE:
        text = turtle.of(annotation, base_url)
    else:
        text = written(annotation.document(base_url), media_type, base_url)
    return Response(text, status, headers | {"X-Content-Type-Options": "nosniff"}, media_type)


def versions_matched(request: Request, iri: str) -> set[int] | None:
    """Those that If-Match names, by the ETag of any format. None if any version will do.

    A weak tag counts, since a proxy that compresses makes ours weak.
    """
    if request.headers.get("if-none-match", "").strip() == "*":
        return set()
    given = request.headers.getlist("if-match")
    if not given or given[0].strip() == "*":
        return None
    return set(map(int, re.findall(rf"{_tag_start(request, iri)}(\d{{1,9}})-", ",".join(given))))


def _tag_start(request: Request, iri: str) -> str:
    whole = settings_of(request).base_url + iri
    return hashlib.blake2b(whole.encode(), digest_size=8).hexdigest() + "-"
