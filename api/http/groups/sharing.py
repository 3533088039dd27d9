"""The routes by which a thing of any kind is shared."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request
from pydantic import AwareDatetime, BaseModel, Field

from muniment.api.http.accounts.shared import NEVER_STORED, Member
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.groups.shared import (
    HOLDER_KINDS,
    Body,
    Holders,
    LevelName,
    Reference,
    UserOrGroup,
    reference,
)
from muniment.api.http.installation import open_journal
from muniment.api.http.problems import PROBLEMS
from muniment.kg.access import Level, grants, subjects
from muniment.kg.groups import sharing, texts
from muniment.kg.journal.database import Journal
from muniment.kg.times import moment

_Moment = Annotated[AwareDatetime, Field(strict=False)]
_HolderName = Annotated[str, Path(description="The name of the user or the group")]


class NewGrant(Body):
    level: LevelName = Field(description="NONE takes the grant away")
    starts: _Moment | None = None
    ends: _Moment | None = None
    terms: str = Field("", max_length=texts.MAX_TEXT, description="For each user to accept first")


class Acceptance(Body):
    terms_id: str = Field(max_length=64)


class _Grant(BaseModel):
    holder: UserOrGroup
    level: LevelName
    starts: datetime | None
    ends: datetime | None
    terms: str
    terms_id: str | None


class GivenGrant(_Grant):
    accepted_by: list[str] = Field(description="The users who accepted these terms")


class GivenGrants(BaseModel):
    items: list[GivenGrant]


class Share(_Grant):
    thing: Reference
    awaits_acceptance: bool


class Shares(BaseModel):
    items: list[Share]


def sharing_routes(kind: str, prefix: str, finder: subjects.Finder) -> APIRouter:
    """The routes under `{prefix}/{id}`. It registers the kind, for notifications and spaces too."""
    subjects.register(kind, finder)
    routes = APIRouter(
        prefix=prefix + "/{id}",
        tags=["sharing"],
        responses=PROBLEMS,
        dependencies=[TAKES_TOKEN, NEVER_STORED],
    )

    @routes.get("/grants")
    def list_grants(request: Request, user: Member, id: str) -> GivenGrants:
        """For owners. Grants that have ended are listed until they are taken away."""
        with open_journal(request) as journal, journal.reading():
            return _given(journal, sharing.listed(journal, user, kind, id))

    @routes.put("/grants/{holders}/{name}")
    def give_grant(
        request: Request, user: Member, id: str, holders: Holders, name: _HolderName, new: NewGrant
    ) -> GivenGrants:
        """Replace the holder's grant. A group's reaches its members and the groups under it."""
        to, level = (HOLDER_KINDS[holders], name), Level[new.level]
        bounds = new.model_dump(exclude={"level"})
        with open_journal(request) as journal:
            return _given(journal, sharing.share(journal, user, kind, id, to, level, **bounds))

    @routes.delete("/grants/{holders}/{name}", status_code=204)
    def take_grant_away(
        request: Request, user: Member, id: str, holders: Holders, name: _HolderName
    ) -> None:
        """What the holder inherits from a group stays."""
        with open_journal(request) as journal:
            sharing.share(journal, user, kind, id, (HOLDER_KINDS[holders], name), Level.NONE)

    @routes.get("/terms")
    def read_terms(request: Request, user: Member, id: str) -> Shares:
        """The grants that reach the caller and have not ended, with their terms."""
        with open_journal(request) as journal, journal.reading():
            return shares(request, sharing.offers_of(journal, user, kind, id))

    @routes.post("/terms")
    def accept_terms(request: Request, user: Member, id: str, given: Acceptance) -> Shares:
        """Accept the wording that `terms_id` names. Changed terms must be accepted anew."""
        with open_journal(request) as journal:
            return shares(request, sharing.accept(journal, user, kind, id, given.terms_id))

    return routes


def shares(request: Request, offers: list[sharing.Offer]) -> Shares:
    return Shares(
        items=[
            Share(thing=reference(request, about), awaits_acceptance=awaits, **_fields(grant))
            for about, grant, awaits in offers
        ]
    )


def _given(journal: Journal, found: list[grants.Grant]) -> GivenGrants:
    return GivenGrants(
        items=[
            GivenGrant(accepted_by=grants.accepted_by(journal, grant), **_fields(grant))
            for grant in found
        ]
    )


def _fields(grant: grants.Grant) -> dict[str, Any]:
    return {
        "holder": UserOrGroup(kind=grant.holder.kind, name=grant.holder.name),
        "level": grant.level.name,
        "starts": None if grant.starts is None else moment(grant.starts),
        "ends": None if grant.ends is None else moment(grant.ends),
        "terms": grant.terms,
        "terms_id": grant.terms_id,
    }
