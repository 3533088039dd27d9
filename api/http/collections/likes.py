"""/api/likes and /api/me/favourites."""

from typing import Annotated

from fastapi import APIRouter, Query, Request

from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import caller
from muniment.api.http.collections.models import Favourites, ItemWithLikes
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.collections import likes
from muniment.kg.collections.items import Item
from muniment.kg.collections.reading import PAGE_SIZE
from muniment.kg.journal.database import Journal

router = APIRouter(dependencies=[NEVER_STORED])

_FAVOURITES = "/api/me/favourites"
_Iri = Annotated[str, Query(description="The IRI of a record, entity, upload or collection")]


@router.get("/api/likes")
def count_likes(request: Request, item: _Iri) -> ItemWithLikes:
    with open_journal(request) as journal, journal.reading():
        found = likes.find(journal, caller(request), item, settings_of(request).base_url)
        return _described(request, journal, found)


@router.put("/api/likes")
def like(request: Request, user: Member, item: _Iri) -> ItemWithLikes:
    """It joins the caller's favourites."""
    with open_journal(request) as journal:
        found = likes.like(journal, user, item, settings_of(request).base_url)
        return _described(request, journal, found)


@router.delete("/api/likes", status_code=204)
def unlike(request: Request, user: Member, item: _Iri) -> None:
    with open_journal(request) as journal:
        likes.unlike(journal, user, item, settings_of(request).base_url)


@router.get(_FAVOURITES)
def list_favourites(
    request: Request, user: Member, offset: Annotated[int, Query(ge=0, le=likes.MAX_LIKES)] = 0
) -> Favourites:
    """What the caller likes, newest first."""
    following = f"{settings_of(request).base_url}{_FAVOURITES}?offset={offset + PAGE_SIZE}"
    with open_journal(request) as journal, journal.reading():
        found, has_more = likes.favourites(journal, user, offset, PAGE_SIZE)
        described = [_described(request, journal, item) for item in found]
    return Favourites(items=described, next=following if has_more else None)


def _described(request: Request, journal: Journal, item: Item) -> ItemWithLikes:
    base_url = settings_of(request).base_url
    return ItemWithLikes(**likes.item_document(journal, caller(request), item, base_url))
