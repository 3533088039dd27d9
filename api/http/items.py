"""A record's IRI. It is answered from the journal, which has values as given."""

from collections.abc import Callable, Coroutine
from functools import cache
from typing import Annotated, Any
from typing import Literal as Choice
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.routing import APIRoute

from muniment.api.http import private_items
from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import record as record_page
from muniment.api.http.representations import represent, split_suffix, wants_page
from muniment.kg import iris, quads
from muniment.kg.annotations import finding
from muniment.kg.annotations.stored import ROOT
from muniment.kg.feedback import trust
from muniment.kg.journal import records
from muniment.kg.namespaces import expand

Whose = Choice["none", "all", "trusted"]

_MOST_LINES_AT_ONCE = 500
_PERSONAL = {"Vary": "Accept, Authorization, Cookie"}


class _RecordRoute(APIRoute):
    """Reading parameters and handing over to a thread would cost more than a usual record does."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        in_full = super().get_route_handler()

        async def handle(request: Request) -> Response:
            return _usual_record(request) or await in_full(request)

        return handle


def _usual_record(request: Request) -> Response | None:
    """One that is published and small, as RDF and with nothing else asked for."""
    dataset = request.path_params["dataset"]
    local_id, media_type = split_suffix(request.path_params["id"])
    if request.scope["query_string"] or wants_page(request, media_type):
        return None
    with open_journal(request) as journal, journal.reading():
        record = records.find(journal, dataset, local_id)
    if not record or not 0 < len(record.lines) <= _MOST_LINES_AT_ONCE:
        return None
    links = _annotation_links(iris.item(dataset, local_id), settings_of(request).base_url)
    return _represented(request, record, media_type, {"Link": links})


router = APIRouter(route_class=_RecordRoute)


@router.get("/item/{dataset}/{id}")
@router.head("/item/{dataset}/{id}", include_in_schema=False)
def item(
    request: Request,
    dataset: str,
    id: str,
    annotations: Whose = "none",
    creator: Annotated[list[str] | None, Query(max_length=200)] = None,
) -> Response:
    """One record, by Accept or by suffix.

    It comes with the public annotations of nobody, of all, or of the users whom the caller trusts,
    and with those of each `creator`.
    """
    local_id, media_type = split_suffix(id)
    if private := private_items.answer(request, dataset, local_id, media_type):
        return private
    iri, base_url = iris.item(dataset, local_id), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        record = records.find(journal, dataset, local_id)
        if record is None:
            raise HTTPException(404, f"The dataset {dataset} has no record {local_id}.")
        headers = {"Link": _annotation_links(iri, base_url)}
        if not record.lines:
            raise HTTPException(410, f"The record {local_id} of {dataset} was deleted.", headers)
        creators = finding.creators_named(journal, creator or (), base_url)
        if annotations == "trusted":
            creators |= trust.circle_of(journal, caller(request))
            headers |= _PERSONAL
        if annotations == "all" or creators:
            whose = None if annotations == "all" else creators
            record.lines.extend(trust.annotation_lines(journal, iri, whose, base_url))
    return _represented(request, record, media_type, headers)


def _represented(
    request: Request, record: records.StoredRecord, media_type: str, headers: dict[str, str]
) -> Response:
    # EDM has no place for how a link was made.
    lines = [line for line in record.lines if not quads.is_about_a_link(line)]
    return represent(request, lines, lambda: record_page.page(request, record), media_type, headers)


def _annotation_links(item: str, base_url: str) -> str:
    target = quote(item, safe="")
    return f'{_links_up_to_target(base_url)}{target}>; rel="replies"; type="application/ld+json"'


@cache
def _links_up_to_target(base_url: str) -> str:
    # A base URL may have letters that a header cannot.
    address = quote(base_url + ROOT, safe=":/%[]")
    service = f'<{address}>; rel="{expand("oa:annotationService")}"'
    return f"{service}, <{address}?target={quote(base_url, safe='')}"
