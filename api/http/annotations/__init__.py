"""The Web Annotation Protocol, and the routes that manage containers and batches."""

from fastapi import APIRouter

from muniment.api.http.annotations import batches, container, management, single
from muniment.api.http.problems import PROBLEMS

router = APIRouter(tags=["annotations"], responses=PROBLEMS)
for _part in (container, single, management, batches):
    router.include_router(_part.router)
