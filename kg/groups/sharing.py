"""Give and take away grants on a thing of any registered kind, and accept their terms."""

import math
import time
from datetime import UTC, datetime
from typing import NamedTuple

from muniment.kg import access, notifications
from muniment.kg.access import Actor, Level, Thing, grants, standing, subjects
from muniment.kg.access.grants import Grant
from muniment.kg.access.model import Holder, HolderKind
from muniment.kg.errors import Conflict, NotFound, UsageError
from muniment.kg.groups import directory, texts
from muniment.kg.journal.database import Journal

MAX_GRANTS = 1000
_EARLIEST, _LATEST = datetime(1970, 1, 1, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


class Offer(NamedTuple):
    """A grant as one whom it reaches sees it."""

    about: subjects.Titled
    grant: Grant
    awaits_acceptance: bool


def listed(journal: Journal, actor: Actor, kind: str, id: str) -> list[Grant]:
    return grants.on(journal, _owned(journal, actor, kind, id))


def share(
    journal: Journal,
    actor: Actor,
    kind: str,
    id: str,
    to: tuple[HolderKind, str],
    level: Level,
    *,
    starts: datetime | None = None,
    ends: datetime | None = None,
    terms: str = "",
) -> list[Grant]:
    """Replace the grant to a user or a group, or with NONE take it away. Gives all the grants."""
    with journal.writing():
        thing = _owned(journal, actor, kind, id)
        given = {grant.holder: grant for grant in grants.on(journal, thing)}
        holder = _holder(journal, actor, to, list(given))
        first, last, terms = _seconds("starts", starts), _seconds("ends", ends), terms.strip()
        if level:
            _check(level, first, last, terms)
            if holder not in given and len(given) >= MAX_GRANTS:
                raise Conflict(f"The {kind} has {MAX_GRANTS:,} grants. Share it with a group.")
        grants.give(journal, thing, holder, level, starts=first, ends=last, terms=terms)
        now_given = grants.on(journal, thing)
        if level and given.get(holder) not in now_given:
            told = standing.reached_by(journal, holder)
            notifications.notify(journal, told, "share", thing, actor)
        return now_given


def offers(journal: Journal, actor: Actor) -> list[Offer]:
    """All that is shared with the actor and has not ended."""
    return [
        _offer(journal, actor, about, grant)
        for grant in grants.offered(journal, actor)
        if (about := subjects.find(journal, grant.kind, grant.thing))
    ]


def offers_of(journal: Journal, actor: Actor, kind: str, id: str) -> list[Offer]:
    """The same for one thing, which the actor need not be able to read yet."""
    about = _found(journal, actor, kind, id)
    if not (offered := grants.offered(journal, actor, about.thing)):
        access.require(journal, actor, about.thing, Level.READ, missing=_missing(kind))
    return [_offer(journal, actor, about, grant) for grant in offered]


def accept(journal: Journal, actor: Actor, kind: str, id: str, terms_id: str) -> list[Offer]:
    """`terms_id` names the wording that the actor read, in case it has changed since."""
    with journal.writing():
        for offer in offers_of(journal, actor, kind, id):
            if offer.grant.terms and offer.grant.terms_id == terms_id:
                grants.accept(journal, actor, offer.grant)
                return offers_of(journal, actor, kind, id)
        raise Conflict(
            f"The {kind} is not offered to {actor.name} on those terms. They may have changed: "
            "read them again, and send their terms_id."
        )


def _offer(journal: Journal, actor: Actor, about: subjects.Titled, grant: Grant) -> Offer:
    return Offer(about, grant, bool(grant.terms) and not grants.has_accepted(journal, actor, grant))


def _found(journal: Journal, actor: Actor, kind: str, id: str) -> subjects.Titled:
    access.require(journal, actor, access.MEMBERSHIP)
    if found := subjects.find(journal, kind, id):
        return found
    raise NotFound(_missing(kind))


def _owned(journal: Journal, actor: Actor, kind: str, id: str) -> Thing:
    thing = _found(journal, actor, kind, id).thing
    access.require(journal, actor, thing, Level.OWN, missing=_missing(kind))
    return thing


def _missing(kind: str) -> str:
    return f"There is no such {kind}."


def _holder(
    journal: Journal, actor: Actor, to: tuple[HolderKind, str], present: list[Holder]
) -> Holder:
    """An owner can change a grant to a group that they can no longer see."""
    kind, name = to
    for holder in present:
        if (holder.kind, holder.name.lower()) == (kind, name.lower()):
            return holder
    return directory.holder_named(journal, actor, kind, name)


def _seconds(field: str, moment: datetime | None) -> int | None:
    if moment is None:
        return None
    if moment.tzinfo is None or not _EARLIEST <= moment < _LATEST:
        raise UsageError(f"{field} needs a time zone, and a year from 1970 to 9998.")
    # Rounded inwards, so that access never outlasts what was given.
    return (math.ceil if field == "starts" else math.floor)(moment.timestamp())


def _check(level: Level, starts: int | None, ends: int | None, terms: str) -> None:
    texts.check("terms", terms)
    if ends is not None and ends <= max(starts or 0, time.time()):
        raise UsageError("ends must be in the future, and after starts. Give a later time.")
    if level == Level.OWN and (ends is not None or terms):
        raise UsageError(
            "A grant of OWN can have no end and no terms, since its holder could lift them. "
            "Give READ or WRITE."
        )
