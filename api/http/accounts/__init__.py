"""The routes of accounts."""

from fastapi import APIRouter

from muniment.api.http.accounts import administration, own, profiles, sessions
from muniment.api.http.problems import PROBLEMS

router = APIRouter(tags=["accounts"], responses=PROBLEMS)
for _part in (sessions, own, administration, profiles):
    router.include_router(_part.router)
