"""/api/collections: create, list, read, change, order, copy and delete."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import caller
from muniment.api.http.collections import resolving, versions
from muniment.api.http.collections.models import (
    CollectionChanges,
    CollectionCopy,
    Collections,
    CollectionSummary,
    MemberOrder,
    NewCollection,
    WholeCollection,
)
from muniment.api.http.collections.versions import if_match
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.negotiation import best_match
from muniment.ingest import federated
from muniment.kg.collections import editing, membership, reading, stored
from muniment.kg.collections.stored import Collection, Kind
from muniment.kg.journal.database import Journal

router = APIRouter(prefix=stored.API, dependencies=[NEVER_STORED])

_RDF = ("application/ld+json", "text/turtle", "application/rdf+xml", "application/n-triples")
_ALSO_RDF: dict[int | str, dict[str, Any]] = {200: {"content": {name: {} for name in _RDF}}}


@router.post("", status_code=201)
def create_collection(
    request: Request, response: Response, user: Member, new: NewCollection
) -> WholeCollection:
    with open_journal(request) as journal:
        made = editing.create(journal, user, **new.model_dump())
        response.headers["Location"] = settings_of(request).base_url + made.path
        return _whole(request, response, journal, made)


@router.get("")
def list_collections(
    request: Request,
    owner: Annotated[str, Query(description="Only this user's")] = "",
    kind: Kind | None = None,
    shared: Annotated[bool, Query(description="Only those shared with the caller")] = False,
    after: str = "",
) -> Collections:
    """Newest first: the public ones, the caller's own, and those shared with the caller."""
    reader, base_url = caller(request), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        found, last = reading.listed(
            journal, reader, owner=owner, kind=kind or "", shared=shared, after=after
        )
        summaries = [reading.summary(journal, reader, each, base_url) for each in found]
    query = request.url.include_query_params(after=last).query
    return Collections(
        items=[CollectionSummary(**each) for each in summaries],
        next=f"{base_url}{stored.API}?{query}" if last else None,
    )


@router.get("/{id}", response_model=WholeCollection, responses=_ALSO_RDF)
@router.head("/{id}", response_model=WholeCollection, include_in_schema=False)
def read_collection(request: Request, response: Response, id: str) -> WholeCollection | Response:
    """With its members. Asked for RDF, it answers as its `iri` does."""
    chosen = best_match(request.headers.get("accept"), ["application/json", *_RDF])
    if chosen in _RDF:
        return resolving.as_rdf(request, id, chosen)
    response.headers["Vary"] = "Accept"
    with open_journal(request) as journal, journal.reading():
        return _whole(request, response, journal, stored.opened(journal, caller(request), id))


@router.patch("/{id}", openapi_extra=if_match(required=True))
def change_collection(
    request: Request, response: Response, user: Member, id: str, changed: CollectionChanges
) -> WholeCollection:
    """Fields that are left out stay as they are."""
    with open_journal(request) as journal:
        seen = versions.demanded(request, journal, user, id)
        revised = editing.revise(journal, user, id, seen, **changed.model_dump())
        if changed.public is not None:
            federated.settle(settings_of(request), journal)
        return _whole(request, response, journal, revised)


@router.delete("/{id}", status_code=204, openapi_extra=if_match(required=False))
def delete_collection(request: Request, user: Member, id: str) -> None:
    """For owners. The items themselves stay."""
    with open_journal(request) as journal:
        editing.delete(journal, user, id, versions.matched(request, id))
        federated.settle(settings_of(request), journal)


@router.put("/{id}/order", openapi_extra=if_match(required=True))
def order_collection(
    request: Request, response: Response, user: Member, id: str, order: MemberOrder
) -> WholeCollection:
    with open_journal(request) as journal:
        seen = versions.demanded(request, journal, user, id)
        arranged = membership.arrange(journal, user, id, seen, order.members)
        return _whole(request, response, journal, arranged)


@router.post("/{id}/copies", status_code=201)
def copy_collection(
    request: Request, response: Response, user: Member, id: str, new: CollectionCopy | None = None
) -> WholeCollection:
    """For any reader with an account. The copy is theirs, and private."""
    with open_journal(request) as journal:
        made = editing.copy(journal, user, id, new.title if new else None)
        response.headers["Location"] = settings_of(request).base_url + made.path
        return _whole(request, response, journal, made)


def _whole(
    request: Request, response: Response, journal: Journal, collection: Collection
) -> WholeCollection:
    versions.tag(response, collection)
    base_url = settings_of(request).base_url
    return WholeCollection(**reading.document(journal, caller(request), collection, base_url))
