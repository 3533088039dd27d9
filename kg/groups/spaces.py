"""A group's own page: its texts, its look, its collections and the scope of its search."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Literal, TypeAlias, get_args

from muniment.kg import search
from muniment.kg.access import Actor, Level, subjects
from muniment.kg.errors import UsageError
from muniment.kg.groups import directory, following, texts
from muniment.kg.groups.directory import Group
from muniment.kg.journal.database import Journal
from muniment.kg.search.request import canonical

TextPlace: TypeAlias = Literal["heading", "tagline", "about", "footer"]
ColourPlace: TypeAlias = Literal["background", "text", "accent"]

MAX_FEATURED = 100
MAX_ADDRESS = 2000
COLOUR_PATTERN = r"^#[0-9a-fA-F]{6}$"
# No quote, bracket, backslash, semicolon or space, so it cannot end an attribute or a CSS url().
LOGO_PATTERN = (
    r"^(https://[A-Za-z0-9][A-Za-z0-9.-]*(:[0-9]{1,5})?)?"
    r"/[A-Za-z0-9_~%-][A-Za-z0-9_~%./?=&+,:@!-]*$"
)
_FEATURED_KIND = "collection"
_YEAR = re.compile(r"-?[0-9]{1,6}")


@dataclass(frozen=True)
class Space:
    # Plain text, for a page to escape.
    texts: Mapping[TextPlace, str] = field(default_factory=dict)
    logo: str | None = None
    colours: Mapping[ColourPlace, str] = field(default_factory=dict)
    # Collections, by id.
    featured: Sequence[str] = ()
    # The filters of a Search.
    scope: Mapping[str, Sequence[str]] = field(default_factory=dict)


def read(journal: Journal, actor: Actor, name: str) -> tuple[Space, list[subjects.Titled]]:
    """The space and its featured collections, both without those that the actor may not read."""
    space = _stored(journal, directory.get(journal, actor, name))
    found = (subjects.readable(journal, actor, _FEATURED_KIND, id) for id in space.featured)
    featured = [collection for collection in found if collection]
    return replace(space, featured=[collection.thing.id for collection in featured]), featured


def save(journal: Journal, actor: Actor, name: str, space: Space) -> None:
    """Replaces the whole space. Followers hear of newly featured collections."""
    with journal.writing():
        group = directory.get(journal, actor, name, Level.OWN)
        _check(space)
        before = _stored(journal, group).featured
        featured = {each.thing.id: each.thing for each in _collections(journal, actor, space)}
        scope = {filter: list(values) for filter, values in space.scope.items() if values}
        # The actor never saw these, and so did not mean to drop them.
        unseen = [id for id in before if not subjects.readable(journal, actor, _FEATURED_KIND, id)]
        kept = [*featured, *unseen][:MAX_FEATURED]
        settings = asdict(replace(space, featured=kept, scope=scope))
        journal.db.execute(
            "INSERT OR REPLACE INTO spaces VALUES (?, ?)", (group.id, json.dumps(settings))
        )
        for id in featured:
            if id not in before:
                following.announce(journal, actor, featured[id], group=group)


def scoped(journal: Journal, actor: Actor, name: str, wanted: search.Search) -> search.Search:
    """The search within the space's scope, which it may narrow but not widen."""
    filters = {filter: values for filter, values in wanted.filters.items() if values}
    for filter, allowed in _stored(journal, directory.get(journal, actor, name)).scope.items():
        for value in filters.setdefault(filter, allowed):
            if not any(_is_within(filter, value, bound) for bound in allowed):
                raise UsageError(
                    f"This space limits {filter} to {', '.join(allowed)}. Keep within that, or "
                    "search outside the space."
                )
    return replace(wanted, filters=filters)


def _is_within(filter: str, value: str, bound: str) -> bool:
    if filter in ("year_from", "year_to") and _YEAR.fullmatch(value) and _YEAR.fullmatch(bound):
        return int(value) >= int(bound) if filter == "year_from" else int(value) <= int(bound)
    return canonical(filter, value) == canonical(filter, bound)


def _stored(journal: Journal, group: Group) -> Space:
    settings = journal.value("SELECT settings FROM spaces WHERE group_id = ?", group.id)
    return Space(**json.loads(settings or "{}"))


def _collections(journal: Journal, actor: Actor, space: Space) -> list[subjects.Titled]:
    collections = []
    for id in space.featured:
        texts.check("featured", id, texts.MAX_TITLE)
        if not (found := subjects.readable(journal, actor, _FEATURED_KIND, id)):
            raise UsageError(f"featured: there is no collection {id!r}. Take it out.")
        collections.append(found)
    return collections


def _check(space: Space) -> None:
    for given, places in ((space.texts, TextPlace), (space.colours, ColourPlace)):
        if not set(given) <= set(get_args(places)):
            raise UsageError(f"A space has no such place. Use {', '.join(get_args(places))}.")
    for place, text in space.texts.items():
        texts.check(place, text)
    for part, colour in space.colours.items():
        if not re.fullmatch(COLOUR_PATTERN, colour):
            raise UsageError(f"{part} is {colour[:40]!r}. Give a colour such as #1a2b3c.")
    logo = space.logo
    if logo is not None and not (len(logo) <= MAX_ADDRESS and re.fullmatch(LOGO_PATTERN, logo)):
        raise UsageError(
            f"logo: give an https address or a path on this server, of up to {MAX_ADDRESS:,} "
            "characters, with quotes, brackets, semicolons and spaces percent-encoded."
        )
    if len(space.featured) > MAX_FEATURED:
        raise UsageError(f"A space features up to {MAX_FEATURED} collections. Take some out.")
    for values in space.scope.values():
        for value in values:
            texts.check("scope", value, MAX_ADDRESS)
    search.validate(search.Search(filters=space.scope))
