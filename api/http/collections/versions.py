"""A collection's ETag, which guards its members too."""

import re
from typing import Any

from fastapi import HTTPException, Request, Response

from muniment.kg.access import Actor, Level
from muniment.kg.collections import stored
from muniment.kg.collections.editing import Versions
from muniment.kg.collections.stored import Collection
from muniment.kg.journal.database import Journal


def tag(response: Response, collection: Collection) -> None:
    response.headers["ETag"] = f'"{collection.id}-{collection.version}"'


def matched(request: Request, id: str) -> Versions:
    """Those that If-Match names. A weak tag counts, since a proxy that compresses weakens ours."""
    given = ",".join(request.headers.getlist("if-match")).strip()
    if given in ("", "*"):
        return None
    return {int(version) for of, version in re.findall(r'"(\w+)-([0-9]{1,15})"', given) if of == id}


def demanded(request: Request, journal: Journal, actor: Actor, id: str) -> Versions:
    """For an edit that would overwrite another's unseen."""
    if not request.headers.get("if-match", "").strip():
        stored.opened(journal, actor, id, Level.WRITE)
        raise HTTPException(428, "Send the collection's ETag as If-Match, or * for any version.")
    return matched(request, id)


def if_match(*, required: bool) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    about = {"description": "The collection's ETag, or * for any version", "required": required}
    schema = {"type": "string", "examples": ["*"]}
    return {"parameters": [{"name": "If-Match", "in": "header", "schema": schema} | about]}
