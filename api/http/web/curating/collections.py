"""Lists of collections, favourites, and a collection's editor, sharing and play-out."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.collections import versions
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.rendering import render
from muniment.api.http.web.curating import exhibits
from muniment.kg.access import STRANGER, Actor, Level
from muniment.kg.collections import likes, reading, stored
from muniment.kg.uploads.stored import owned_by

router = APIRouter()

_MOST_UPLOADS_OFFERED = 500


@router.get("/collections")
def public_page(request: Request, owner: str = "", after: str = "") -> Response:
    return _list(request, STRANGER, owner, after)


@router.get("/collections/mine")
def own_page(request: Request, user: Member, after: str = "") -> Response:
    return _list(request, user, user.name, after)


@router.get("/favourites")
def favourites_page(
    request: Request, user: Member, offset: Annotated[int, Query(ge=0, le=likes.MAX_LIKES)] = 0
) -> Response:
    with open_journal(request) as journal, journal.reading():
        found, has_more = likes.favourites(journal, user, offset, reading.PAGE_SIZE)
        favourites = [likes.item_document(journal, user, item, "") for item in found]
        tiles = {
            item.iri: exhibits.tile(
                request, journal, stored.opened(journal, user, item.iri.removeprefix(stored.IRIS))
            )
            for item in found
            if item.kind == "collection"
        }
    more = {"offset": offset + reading.PAGE_SIZE} if has_more else {}
    return render(request, "curating/favourites.html", liked=favourites, tiles=tiles, more=more)


@router.get("/collection/{id}/edit")
def editor_page(request: Request, user: Member, id: str) -> Response:
    with open_journal(request) as journal:
        own = owned_by(journal, user, limit=_MOST_UPLOADS_OFFERED)
    return render(request, "curating/editor.html", uploads=own, **_opened(request, id, Level.WRITE))


@router.get("/collection/{id}/sharing")
def sharing_page(request: Request, id: str) -> Response:
    return render(request, "curating/collection_sharing.html", **_opened(request, id, Level.OWN))


@router.get("/collection/{id}/play")
def play_page(request: Request, id: str) -> Response:
    return render(request, "curating/play.html", **_opened(request, id, Level.READ))


def _list(request: Request, seen_by: Actor, owner: str, after: str) -> Response:
    with open_journal(request) as journal, journal.reading():
        found, last = reading.listed(journal, seen_by, owner=owner, after=after)
        tiles = [exhibits.tile(request, journal, each) for each in found]
    more = {**request.query_params, "after": last} if last else {}
    return render(request, "curating/collections.html", tiles=tiles, more=more)


def _opened(request: Request, id: str, needed: Level) -> dict[str, Any]:
    reader, base_url = caller(request), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        found = stored.opened(journal, reader, id, needed)
        document = reading.document(journal, reader, found, base_url)
    versions.tag(tagged := Response(), found)
    return {"collection": document, "etag": tagged.headers["ETag"]}
