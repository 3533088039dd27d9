"""The directory of groups, and a group's space, members and settings."""

from typing import Any

from fastapi import APIRouter, Request, Response

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.groups.shared import PAGE_SIZE
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards
from muniment.api.http.rendering import render
from muniment.api.http.web.curating import colours, exhibits
from muniment.kg import access, search
from muniment.kg.access import Actor, Level
from muniment.kg.collections import reading, stored
from muniment.kg.errors import UsageError
from muniment.kg.groups import directory, members, parents, spaces
from muniment.kg.journal.database import Journal
from muniment.kg.search.fields import FILTERS
from muniment.kg.uploads.stored import owned_by

router = APIRouter(prefix="/groups")

_RESULTS = 24
_TICKED_FILTERS = ("dataset", "type")
_MOST_CHOICES = 100


@router.get("")
def directory_page(request: Request, q: str = "", after: str = "") -> Response:
    user = caller(request)
    with open_journal(request) as journal, journal.reading():
        found = directory.listed(journal, user, q=q, after=after, limit=PAGE_SIZE + 1)
        own = members.of_user(journal, user)
    groups = found[:PAGE_SIZE]
    more = {"q": q, "after": groups[-1].name} if found[PAGE_SIZE:] else {}
    return render(request, "curating/groups.html", groups=groups, own=own, q=q, more=more)


@router.get("/{name}")
def space_page(request: Request, name: str, q: str = "", cursor: str = "") -> Response:
    user, refusal, results = caller(request), "", None
    with open_journal(request) as journal, journal.reading():
        shown = _group(journal, user, name)
        collections = (stored.opened(journal, user, id) for id in shown["space"].featured)
        tiles = [exhibits.tile(request, journal, each) for each in collections]
        wanted = search.Search(q, limit=_RESULTS, cursor=cursor, facets=())
        wanted = spaces.scoped(journal, user, name, wanted)
    if q or wanted.filters:
        try:
            results = search.records(settings_of(request), wanted)
            results["cards"] = cards.of_found(request, results["items"])
        except (UsageError, search.TurnedOff) as error:
            refusal = str(error)
    shown |= {"q": q, "cursor": cursor, "results": results, "refusal": refusal}
    return render(request, "curating/space.html", tiles=tiles, **shown)


@router.get("/{name}/members")
def members_page(request: Request, user: Member, name: str, after: str = "") -> Response:
    with open_journal(request) as journal, journal.reading():
        found = members.listed(journal, user, name, after=after, limit=PAGE_SIZE + 1)
        shown = _group(journal, user, name)
    people = found[:PAGE_SIZE]
    more = {"after": people[-1].user} if found[PAGE_SIZE:] else {}
    return render(request, "curating/members.html", people=people, more=more, **shown)


@router.get("/{name}/settings")
def settings_page(request: Request, user: Member, name: str) -> Response:
    with open_journal(request) as journal, journal.reading():
        shown = _group(journal, user, name, Level.OWN)
        candidates = [
            *(stored.opened(journal, user, id) for id in shown["space"].featured),
            *reading.listed(journal, user, owner=user.name).collections,
            *reading.listed(journal, user).collections,
        ]
        own = owned_by(journal, user, limit=_MOST_CHOICES)
    return render(
        request,
        "curating/group_settings.html",
        candidates=list(dict.fromkeys(candidates)),
        logos=[each for each in own if each.public and each.edm_type == "IMAGE"],
        choices=_choices(request, shown["space"]),
        filters=FILTERS,
        **shown,
    )


def _group(journal: Journal, user: Actor, name: str, needed: Level = Level.READ) -> dict[str, Any]:
    """What each of a group's pages shows."""
    group = directory.get(journal, user, name, needed)
    space, own = spaces.read(journal, user, name)[0], members.find(journal, group, user)
    return {
        "group": group,
        "space": space,
        "colours": {**colours.DEFAULTS, **space.colours},
        "role": own.role if own else "",
        "level": access.level_of(journal, user, group.thing).name,
        "links": parents.listed(journal, user, name),
    }


def _choices(request: Request, space: spaces.Space) -> dict[str, list[str]]:
    """The values to tick: those of the index, and those that the scope has already."""
    wanted = search.Search(limit=0, facets=_TICKED_FILTERS, facet_limit=_MOST_CHOICES)
    try:
        facets = search.records(settings_of(request), wanted)["facets"]
    except search.TurnedOff:
        return {}
    return {
        name: sorted({each["value"] for each in counts} | set(space.scope.get(name, ())))
        for name, counts in facets.items()
    }
