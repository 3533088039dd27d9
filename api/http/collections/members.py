"""/api/collections/{id}/members. Every answer has the collection's ETag."""

from typing import Any

from anyio import to_thread
from fastapi import APIRouter, HTTPException, Request, Response

from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import caller
from muniment.api.http.collections import versions
from muniment.api.http.collections.models import (
    CollectionMember,
    MemberRemarks,
    NewCollectionMember,
)
from muniment.api.http.collections.versions import if_match
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import PROBLEMS
from muniment.ingest import federated
from muniment.kg.access import Level
from muniment.kg.collections import membership, reading, stored
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal

router = APIRouter(prefix=stored.API + "/{id}/members", dependencies=[NEVER_STORED])

_SOURCE_FAILS: dict[int | str, dict[str, Any]] = {
    502: PROBLEMS["4XX"] | {"description": "The outside source failed."}
}


@router.post("", status_code=201, responses=_SOURCE_FAILS, openapi_extra=if_match(required=False))
async def add_to_collection(
    request: Request, response: Response, _: Member, id: str, new: NewCollectionMember
) -> CollectionMember:
    """An outside item is first fetched and ingested. Its record is as public as the collection."""
    # Waiting for a slow source must not use up the threads that other routes share.
    threads = request.app.state.collecting_threads if new.source else None
    member = await to_thread.run_sync(_add, request, response, id, new, limiter=threads)
    response.headers["Location"] = member.url
    return member


@router.get("/{member}")
def read_collection_member(
    request: Request, response: Response, id: str, member: str
) -> CollectionMember:
    with open_journal(request) as journal, journal.reading():
        collection = stored.opened(journal, caller(request), id)
        found = reading.member(journal, caller(request), collection, member)
        return _described(request, response, journal, collection, found)


@router.patch("/{member}", openapi_extra=if_match(required=True))
def change_collection_member(
    request: Request, response: Response, user: Member, id: str, member: str, new: MemberRemarks
) -> CollectionMember:
    """Fields that are left out stay as they are. An empty one is cleared."""
    remarks, base_url = new.model_dump(exclude_unset=True), settings_of(request).base_url
    with open_journal(request) as journal:
        seen = versions.demanded(request, journal, user, id)
        revised = membership.revise(journal, user, id, seen, member, remarks, base_url)
        return _described(request, response, journal, *revised)


@router.delete("/{member}", status_code=204, openapi_extra=if_match(required=False))
def remove_from_collection(
    request: Request, response: Response, user: Member, id: str, member: str
) -> None:
    with open_journal(request) as journal:
        seen = versions.matched(request, id)
        versions.tag(response, membership.remove(journal, user, id, seen, member))
        federated.settle(settings_of(request), journal)


def _add(
    request: Request, response: Response, id: str, new: NewCollectionMember
) -> CollectionMember:
    user, base_url = caller(request), settings_of(request).base_url
    remarks, seen = (
        new.model_dump(include=set(MemberRemarks.model_fields)),
        versions.matched(request, id),
    )
    with open_journal(request) as journal:
        # Before anything is fetched on the caller's behalf.
        stored.opened(journal, user, id, Level.WRITE)
        item = _item(request, new)
        added = membership.add(journal, user, id, seen, item, remarks, base_url, before=new.before)
        federated.settle(settings_of(request), journal)
        return _described(request, response, journal, *added)


def _item(request: Request, new: NewCollectionMember) -> str:
    if new.item and not (new.source or new.id):
        return new.item
    if new.item or not (new.source and new.id):
        raise UsageError("Give either item, or the source and id of a federated search hit.")
    try:
        return federated.collect(settings_of(request), caller(request), new.source, new.id)
    except federated.SourceFailed as error:
        raise HTTPException(502, str(error)) from error


def _described(
    request: Request,
    response: Response,
    journal: Journal,
    collection: stored.Collection,
    member: stored.Member,
) -> CollectionMember:
    versions.tag(response, collection)
    reader, base_url = caller(request), settings_of(request).base_url
    return CollectionMember(
        **reading.member_document(journal, reader, collection, member, base_url)
    )
