"""The page of a federated search."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from muniment.api.http import federated, rendering
from muniment.api.http.reading import rights, searching
from muniment.kg.errors import UsageError

router = APIRouter()


class _Question(federated.Question):
    # The form comes before there are words.
    q: str = ""


@router.get("/search/everywhere")
async def everywhere(request: Request, asked: Annotated[_Question, Query()]) -> Response:
    found, error = None, ""
    if asked.q.strip():
        try:
            found = (await federated.search_all_sources(request, asked)).model_dump()
        except UsageError as refusal:
            error = str(refusal)

    def page() -> Response:
        return rendering.render(
            request,
            "everywhere.html",
            status=400 if error else 200,
            asked=asked,
            found=found,
            error=error,
            titles={each.name: each.title for each in federated.list_search_sources(request)},
            address=searching.Address(request, "/search/everywhere"),
            types=searching.TYPES,
            reuse=rights.REUSE,
        )

    return await run_in_threadpool(page)
