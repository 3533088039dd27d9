"""/api/groups/{name}/space: a group's own page, and its search."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import caller
from muniment.api.http.groups.shared import Body, Reference, reference
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg import search
from muniment.kg.groups import spaces, texts
from muniment.kg.journal.database import Journal
from muniment.kg.search.fields import FILTERS

router = APIRouter(prefix="/api/groups/{name}/space")

# spaces.save refuses wrong ones in plainer words than a pattern would.
_Colour = Annotated[str, Field(json_schema_extra={"pattern": spaces.COLOUR_PATTERN})]
_Logo = Annotated[str, Field(json_schema_extra={"pattern": spaces.LOGO_PATTERN})]
_Text = Annotated[str, Field(max_length=texts.MAX_TEXT)]
_VALUES = {"type": "array", "items": {"type": "string"}}
_FILTERS = {"parameters": [{"name": name, "in": "query", "schema": _VALUES} for name in FILTERS]}


class NewSpace(Body):
    texts: dict[spaces.TextPlace, _Text] = Field({}, description="Plain text")
    logo: _Logo | None = Field(None, description="An https address, or a path on this server")
    colours: dict[spaces.ColourPlace, _Colour] = Field({}, description="As #rrggbb")
    featured: list[str] = Field([], max_length=spaces.MAX_FEATURED, description="Collections' ids")
    scope: dict[str, list[str]] = Field(
        {},
        description="Filters of /search, each with its values",
        json_schema_extra={"propertyNames": {"enum": list(FILTERS)}},
    )


class Space(BaseModel):
    texts: dict[spaces.TextPlace, str]
    logo: str | None
    colours: dict[spaces.ColourPlace, str]
    featured: list[Reference] = Field(description="Only those that the caller may read")
    scope: dict[str, list[str]]


class SpaceResults(BaseModel):
    total: int
    items: list[dict[str, Any]] = Field(description="As /search gives them")
    facets: dict[str, Any]
    next: str | None


@router.get("")
def read_space(request: Request, name: str) -> Space:
    with open_journal(request) as journal, journal.reading():
        return _described(request, journal, name)


@router.put("")
def save_space(request: Request, user: Member, name: str, new: NewSpace) -> Space:
    """Replace the whole space."""
    with open_journal(request) as journal:
        spaces.save(journal, user, name, spaces.Space(**new.model_dump()))
        return _described(request, journal, name)


@router.get("/search", openapi_extra=_FILTERS)
def search_space(
    request: Request, name: str, q: str = "", sort: str = "", limit: int = 20, cursor: str = ""
) -> SpaceResults:
    """As /search, within the space's scope. A filter may narrow the scope but not widen it."""
    settings, given = settings_of(request), request.query_params
    filters = {filter: given.getlist(filter) for filter in FILTERS if filter in given}
    wanted = search.Search.of(q, sort=sort, limit=limit, cursor=cursor, **filters)
    with open_journal(request) as journal:
        wanted = spaces.scoped(journal, caller(request), name, wanted)
    found = search.records(settings, wanted)
    if found["next"]:
        kept = [pair for pair in given.multi_items() if pair[0] != "cursor"]
        query = urlencode([*kept, ("cursor", found["next"])])
        found["next"] = f"{settings.base_url}/api/groups/{name}/space/search?{query}"
    return SpaceResults(**found)


def _described(request: Request, journal: Journal, name: str) -> Space:
    space, featured = spaces.read(journal, caller(request), name)
    return Space.model_validate(
        vars(space) | {"featured": [reference(request, each) for each in featured]}
    )
