"""The routes of groups, sharing, following and notifications."""

from fastapi import APIRouter

from muniment.api.http.accounts.shared import NEVER_STORED
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.groups import directory, members, own, spaces
from muniment.api.http.groups.sharing import sharing_routes
from muniment.api.http.problems import PROBLEMS
from muniment.kg.access.subjects import Titled
from muniment.kg.annotations import containers
from muniment.kg.journal.database import Journal


def _container(journal: Journal, name: str) -> Titled | None:
    found = containers.get(journal, name)
    return None if found.deleted else Titled(found.thing(), found.label, found.iri)


router = APIRouter()
for _part in (directory, members, spaces, own):
    router.include_router(
        _part.router, tags=["groups"], responses=PROBLEMS, dependencies=[TAKES_TOKEN, NEVER_STORED]
    )
router.include_router(sharing_routes(containers.KIND, "/api/containers", _container))
