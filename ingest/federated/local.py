"""This installation's own index, as one source among the others."""

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource, SourceFailed
from muniment.kg import quads, search
from muniment.kg.errors import NotFound, UsageError
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

# A dataset's name and a record's id. Neither can be a step up a path.
IDS = r"[A-Za-z0-9][\w-]*/[\w~][\w.:~-]*"


def id_of(iri: str) -> str:
    return iri.rpartition("/item/")[2]


def lines_of(settings: Settings, id: str) -> list[str]:
    with Journal(settings.data) as journal:
        if lines := _lines(journal, id):
            return lines
    raise NotFound(f"There is no record {id} here. Search for it again.")


def _lines(journal: Journal, id: str) -> list[str]:
    dataset, _, local_id = id.partition("/")
    record = records.find(journal, dataset, local_id)
    return record.lines if record else []


def _search(call: Call, query: Query) -> Page:
    settings, given = call.settings, query.filters.given()
    try:
        options = {"limit": query.size, "cursor": query.token, "facets": "none", **given}
        answer = search.records(settings, search.Search.of(query.text, **options))
    except UsageError as error:
        raise SourceFailed("refused", f"refused: {error}") from None
    found = []
    with Journal(settings.data) as journal:
        for item in answer["items"]:
            # The index may be a moment behind a withdrawal.
            if lines := _lines(journal, id := id_of(item["id"])):
                nodes = quads.to_nodes(lines, settings.base_url)
                found.append(Hit(id, nodes, thumbnail=item["thumbnail"] or ""))
    return Page(found, answer["total"], answer["next"] or "", list(given))


def _fetch(call: Call, id: str) -> FullRecord:
    document = quads.with_base("\n".join(lines_of(call.settings, id)), call.settings.base_url)
    return FullRecord(document.encode(), f"{call.settings.base_url}/item/{id}")


SOURCE = SearchSource("Muniment", _search, _fetch, IDS, deadline=10)
