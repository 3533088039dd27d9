"""Decide access. Nothing else looks at owners, roles or grants to that end."""

from muniment.kg.access import grants, standing
from muniment.kg.access.model import GROUP, Actor, Level, Thing
from muniment.kg.errors import Forbidden, NotFound, NotSignedIn
from muniment.kg.journal.database import Journal


def level_of(journal: Journal, actor: Actor, thing: Thing) -> Level:
    """The highest level that anything gives the actor."""
    if actor.is_admin:
        return Level.OWN
    level = thing.public
    if thing.within:
        if not level_of(journal, actor, thing.within):
            return Level.NONE
        level = max(level, Level.READ)
    if not actor.signed_in:
        return min(level, Level.WRITE if thing.anonymous else Level.READ)
    if actor.id == thing.owner:
        return Level.OWN
    level = max(level, grants.held(journal, actor, thing))
    if thing.kind == GROUP:
        level = max(level, standing.in_group(journal, actor, thing.id))
    return Level.OWN if level and thing.moderated and actor.is_moderator else level


def allows(journal: Journal, actor: Actor, thing: Thing, needed: Level = Level.READ) -> bool:
    return level_of(journal, actor, thing) >= needed


def require(
    journal: Journal, actor: Actor, thing: Thing, needed: Level = Level.WRITE, *, missing: str = ""
) -> None:
    """Raise unless the actor has the level.

    `missing` is what the caller says when there is no such thing. Whoever may not read this one
    is told the same, and so learns nothing.
    """
    level = level_of(journal, actor, thing)
    if level >= needed:
        return
    if not actor.signed_in and needed > Level.READ:
        raise NotSignedIn(
            "This needs an account. Sign in, or send a token as Authorization: Bearer TOKEN."
        )
    if not level:
        raise NotFound(missing or f"There is no such {thing.kind}.")
    if thing.kind == "role":
        raise Forbidden(f"Only {thing.id} may do this, and {actor.name} is not one.")
    if thing.kind == GROUP:
        who = "administrators" if needed == Level.OWN else "members"
        raise Forbidden(f"Only the {who} of {thing.id} may do this, and {actor.name} is not one.")
    who = "its owner or a moderator" if thing.moderated else "its owner"
    raise Forbidden(f"{actor.name} may not do this to the {thing.kind}. Ask {who}.")
