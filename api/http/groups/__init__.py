"""The routes of groups, sharing, following and notifications."""

from fastapi import APIRouter

from muniment.api.http.accounts.shared import NEVER_STORED
from muniment.api.http.callers import TAKES_TOKEN
from muniment.api.http.groups import directory, members, own, spaces
from muniment.api.http.problems import PROBLEMS

router = APIRouter(tags=["groups"], responses=PROBLEMS, dependencies=[TAKES_TOKEN, NEVER_STORED])
for _part in (directory, members, spaces, own):
    router.include_router(_part.router)
