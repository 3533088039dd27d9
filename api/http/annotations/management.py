"""/api/containers: create, change and delete containers."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from muniment.api.http.accounts.shared import Member
from muniment.api.http.callers import TAKES_TOKEN, caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.kg.access import Level
from muniment.kg.annotations import containers

router = APIRouter(dependencies=[TAKES_TOKEN])

_PREFIX = "/api/containers"
_PAGE_SIZE = 200
_OPEN = "Whether every user may post to it while it is public"


class NewContainer(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    label: str
    name: str = Field("", description="The end of its IRI, if that is free")
    public: bool = False
    open: bool = Field(True, description=_OPEN)


class ContainerChange(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    label: str | None = None
    public: bool | None = None
    open: bool | None = Field(None, description=_OPEN)


class Container(BaseModel):
    id: str
    name: str
    label: str
    public: bool
    open: bool


class Containers(BaseModel):
    items: list[Container]
    next: str | None


@router.get(_PREFIX)
def list_containers(request: Request, after: str | None = None) -> Containers:
    """Those that the caller may read, by name."""
    with open_journal(request) as journal, journal.reading():
        found = containers.readable(journal, caller(request), after, _PAGE_SIZE + 1)
    items = [_shown(request, container) for container in found[:_PAGE_SIZE]]
    start = f"{settings_of(request).base_url}{_PREFIX}?after="
    return Containers(items=items, next=start + items[-1].name if found[_PAGE_SIZE:] else None)


@router.post(_PREFIX, status_code=201)
def create_container(
    request: Request, response: Response, user: Member, new: NewContainer
) -> Container:
    """`Location` is where annotations are posted."""
    with open_journal(request) as journal:
        created = _shown(request, containers.create(journal, user, **new.model_dump()))
    response.headers["Location"] = created.id
    return created


@router.get(_PREFIX + "/{id}")
def container_settings(request: Request, id: str) -> Container:
    with open_journal(request) as journal:
        return _shown(request, containers.reach(journal, caller(request), id, Level.READ))


@router.patch(_PREFIX + "/{id}")
def change_container(request: Request, user: Member, id: str, new: ContainerChange) -> Container:
    """For its owner. Its annotations join or leave the graph with `public`."""
    base_url = settings_of(request).base_url
    with open_journal(request) as journal:
        return _shown(request, containers.change(journal, user, id, base_url, **new.model_dump()))


@router.delete(_PREFIX + "/{id}", status_code=204)
def delete_container(request: Request, user: Member, id: str) -> None:
    """For its owner, once it is empty."""
    with open_journal(request) as journal:
        containers.delete(journal, user, id)


def _shown(request: Request, container: containers.Container) -> Container:
    return Container(**container.summary(settings_of(request).base_url))
