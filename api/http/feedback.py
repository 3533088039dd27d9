"""Trust, votes, flags and moderation. Each names its annotation as `?annotation=IRI`."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from muniment.api.http import pages
from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.representations import represent, split_suffix
from muniment.kg import access
from muniment.kg.access import Actor
from muniment.kg.annotations import stored
from muniment.kg.annotations.stored import Annotation
from muniment.kg.feedback import corrections, proposals, reactions, trust
from muniment.kg.graphs.names import relative
from muniment.kg.model import text_of
from muniment.kg.store.follower import catch_up

router = APIRouter()
_api = APIRouter(prefix="/api", dependencies=[TAKES_TOKEN, NEVER_STORED])

_PAGE_SIZE = 100


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Vote(_Request):
    value: int = Field(ge=-1, le=1, description="1 for, -1 against, 0 for no vote")


class Flag(_Request):
    reason: str = Field("", max_length=1000)


class Verdict(_Request):
    verdict: Literal["accepted", "declined"]
    version: int = Field(description="The version of the proposal that the moderator read")


class Queue(BaseModel):
    items: list[dict[str, Any]]
    next: str | None


def _annotation(request: Request, annotation: str) -> str:
    return relative(annotation, settings_of(request).base_url)


def _moderator(request: Request) -> Actor:
    with open_journal(request) as journal:
        access.require(journal, caller(request), access.MODERATION)
    return caller(request)


Iri = Annotated[str, Depends(_annotation)]
Moderator = Annotated[Actor, Depends(_moderator)]
After = Annotated[int, Query(ge=0, lt=2**63)]


@_api.get("/me/trusted")
def trusted_users(request: Request, user: Member) -> dict[str, list[str]]:
    with open_journal(request) as journal:
        return {"items": [other.name for other in trust.trusted_by(journal, user)]}


@_api.put("/me/trusted/{name}", status_code=204)
@_api.delete("/me/trusted/{name}", status_code=204)
def set_trust(request: Request, user: Member, name: str) -> None:
    """Records asked for with `?annotations=trusted` come with what trusted users wrote."""
    with open_journal(request) as journal:
        trust.set_trust(journal, user, name, request.method == "PUT")


@_api.get("/feedback")
def standing(request: Request, iri: Iri) -> dict[str, Any]:
    """An annotation's votes and verdict, and the caller's own vote and flag."""
    with open_journal(request) as journal, journal.reading():
        return reactions.standing(journal, caller(request), iri)._asdict()


@_api.put("/feedback/vote", status_code=204)
def vote(request: Request, user: Member, iri: Iri, given: Vote) -> None:
    with open_journal(request) as journal:
        reactions.vote(journal, user, iri, given.value)


@_api.put("/feedback/flag", status_code=204)
def flag(request: Request, user: Member, iri: Iri, given: Flag | None = None) -> None:
    """Bring an annotation to the moderators' notice."""
    with open_journal(request) as journal:
        reactions.flag(journal, user, iri, given.reason if given else "")


@_api.delete("/feedback/flag", status_code=204)
def take_flag_back(request: Request, user: Member, iri: Iri) -> None:
    with open_journal(request) as journal:
        reactions.flag(journal, user, iri, None)


@_api.get("/moderation/flags")
def flagged_annotations(request: Request, user: Moderator, after: After = 0) -> Queue:
    with open_journal(request) as journal, journal.reading():
        entries = (
            (annotation, {"flags": [each._asdict() for each in flags]})
            for annotation, flags in reactions.flagged(journal, user, after)
        )
        return _queue(request, "flags", entries)


@_api.delete("/moderation/flags", status_code=204)
def dismiss_flags(request: Request, user: Moderator, iri: Iri) -> None:
    with open_journal(request) as journal:
        reactions.dismiss_flags(journal, user, iri)


@_api.get("/moderation/hidden")
def hidden_annotations(request: Request, user: Moderator, after: After = 0) -> Queue:
    with open_journal(request) as journal, journal.reading():
        found = reactions.hidden(journal, user, after)
        return _queue(request, "hidden", ((annotation, {}) for annotation in found))


@_api.put("/moderation/hidden", status_code=204)
@_api.delete("/moderation/hidden", status_code=204)
def set_hidden(request: Request, user: Moderator, iri: Iri) -> None:
    """Hide an annotation from all but its author and moderators, or show it again."""
    base_url = settings_of(request).base_url
    with open_journal(request) as journal:
        reactions.set_hidden(journal, user, iri, request.method == "PUT", base_url)


@_api.get("/moderation/proposals")
def waiting_proposals(request: Request, user: Moderator, after: After = 0) -> Queue:
    base_url = settings_of(request).base_url

    def described(proposal: proposals.Proposal) -> dict[str, Any]:
        edits = [edit._asdict() | {"value": text_of(edit.value)} for edit in proposal.edits]
        return {"record": base_url + proposal.item, "edits": edits}

    with open_journal(request) as journal, journal.reading():
        found = proposals.waiting(journal, user, base_url, after)
        return _queue(request, "proposals", ((each.annotation, described(each)) for each in found))


@_api.put("/moderation/verdict", status_code=204)
def judge(request: Request, user: Moderator, iri: Iri, given: Verdict) -> None:
    """An accepted proposal is in the record, the graph and the search index on return."""
    settings = settings_of(request)
    with open_journal(request) as journal:
        proposals.judge(journal, user, iri, given.verdict, given.version, settings.base_url)
    catch_up(settings)


@_api.delete("/moderation/verdict", status_code=204)
def reopen(request: Request, user: Moderator, iri: Iri) -> None:
    """Take a verdict back, and what was accepted out of the record."""
    with open_journal(request) as journal:
        proposals.reopen(journal, user, iri)
    catch_up(settings_of(request))


@router.get("/link/{dataset}/correction/{id}", response_class=Response)
@router.head("/link/{dataset}/correction/{id}", include_in_schema=False)
def correction(request: Request, dataset: str, id: str) -> Response:
    """An accepted correction and the annotation that it came from, by Accept or by suffix."""
    id, media_type = split_suffix(id)
    with open_journal(request) as journal:
        is_number = id.isdecimal() and len(id) < 18
        lines = corrections.evidence(journal, dataset, int(id)) if is_number else []
    if not lines:
        raise HTTPException(404, "There is no such correction.")
    return represent(request, lines, lambda: pages.resource(request, lines), media_type)


def _queue(
    request: Request, name: str, entries: Iterable[tuple[Annotation, dict[str, Any]]]
) -> Queue:
    base_url, last, size = settings_of(request).base_url, 0, 0
    items: list[dict[str, Any]] = []
    for annotation, more in entries:
        size += annotation.size
        if len(items) == _PAGE_SIZE or (items and size > stored.MOST_BYTES):
            return Queue(items=items, next=f"{base_url}/api/moderation/{name}?after={last}")
        items.append(
            {"annotation": annotation.document(base_url), "version": annotation.version} | more
        )
        last = annotation.id
    return Queue(items=items, next=None)


router.include_router(_api)
