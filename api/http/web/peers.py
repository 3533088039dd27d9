"""The page of the peer network: a search for all, and the node's own records for administrators."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from muniment.api.http import peers, rendering
from muniment.api.http.accounts.shared import ADMINISTRATORS_ONLY
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.problems import problem_for
from muniment.api.peers import configuration, control, records, singles, status
from muniment.ingest.federated.describing import web_address
from muniment.kg import access
from muniment.kg.errors import Conflict, FormatError, NotFound, TooLarge, UsageError

_SEARCHED = {
    "title": "Title",
    "creator": "Creator",
    "entity": "Wikidata id or authority IRI",
    "owner": "Owner",
    "related_asset": "Related asset",
    "mime_type": "MIME type",
}

router = APIRouter()


@router.get("/peers")
async def peer_network(
    request: Request,
    field: str = "title",
    value: str = "",
    cursor: Annotated[str, Query(pattern=f"^({records.RECORD_ID})?$")] = "",
    saved: str = "",
    withdrawn: bool = False,
) -> Response:
    shown: dict[str, Any] = {"value": value, "saved": saved, "withdrawn": withdrawn}
    try:
        shown["field"] = records.field_named(field)
        if value.strip():
            shown["found"] = await peers.search_peers(request, field, value, cursor=cursor)
    except (UsageError, Conflict) as error:
        shown |= {"error": str(error), "code": problem_for(error).status_code}
    return await run_in_threadpool(_page, request, **shown)


@router.post("/peers/records", dependencies=[ADMINISTRATORS_ONLY])
async def add_record(request: Request) -> Response:
    entered, overlays = await peers.read_form(request)

    def add() -> Response:
        data = settings_of(request).data
        try:
            key = singles.save(data, records.checked(entered), overlays)
        except (FormatError, TooLarge, NotFound, Conflict) as error:
            again = {"entered": entered, "only": overlays, "refusal": str(error)}
            return _page(request, problem_for(error).status_code, **again)
        control.settle(data)
        return _back(request, f"saved={key}")

    return await run_in_threadpool(add)


@router.post("/peers/records/{key}/withdraw", dependencies=[ADMINISTRATORS_ONLY])
def withdraw_record(request: Request, key: str) -> Response:
    peers.withdraw_peer_record(request, key)
    return _back(request, "withdrawn=true")


def _back(request: Request, query: str) -> Response:
    return RedirectResponse(f"{rendering.root(request)}/peers?{query}#records", 303)


def _page(request: Request, code: int = 200, **shown: Any) -> Response:
    settings = settings_of(request)
    with open_journal(request) as journal:
        operates = access.allows(
            journal, caller(request), access.ADMINISTRATION, access.Level.WRITE
        )
    blank: dict[str, Any] = {
        "field": "title",
        "value": "",
        "found": None,
        "error": "",
        "refusal": "",
    }
    blank |= {"entered": {}, "only": [], "saved": "", "withdrawn": False}
    response = rendering.render(
        request,
        "peers/network.html",
        status=code,
        searched=_SEARCHED,
        is_joined=bool(configuration.load(settings.data).overlays),
        can_collect="peers" in settings.search_sources,
        node=status.describe(settings.data) if operates else None,
        web_address=web_address,
        **(blank | shown),
    )
    # What its publisher withdraws must be gone at once.
    response.headers["Cache-Control"] = "no-store"
    return response
