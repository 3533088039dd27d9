"""The IRI of a record that is not published, for those who may read it."""

from fastapi import Request, Response

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import record as record_page
from muniment.api.http.representations import represent
from muniment.ingest.depositing import Deposit
from muniment.kg import iris, private_records, quads
from muniment.kg.collections import items
from muniment.kg.journal import records

_UNSHARED = {"Cache-Control": "private, no-store", "X-Robots-Tag": "noindex"}
_VARY = {"Vary": "Accept, Authorization, Cookie"}


def answer(request: Request, dataset: str, local_id: str, media_type: str) -> Response | None:
    """None unless there is such a record for this caller, who then gets the public answer."""
    if not items.can_be_private(dataset):
        return None
    iri = iris.item(dataset, local_id)
    with open_journal(request) as journal:
        published = records.find(journal, dataset, local_id)
        if (published and published.lines) or not items.private(journal, caller(request), iri):
            return None
        Deposit(settings_of(request), journal, dataset).refresh(iri)
        record = private_records.find(journal, iri)
    if not record:
        return None
    lines = [line for line in record.lines if not quads.is_about_a_link(line)]
    response = represent(
        request,
        lines,
        lambda: record_page.page(request, record, is_private=True),
        media_type,
        _VARY,
    )
    response.headers.update(_UNSHARED)
    return response
