"""Another Muniment server: its /search, and then the EDM of each hit."""

import re
from typing import Any
from urllib.parse import parse_qs, urlsplit

from muniment.ingest.events import Item
from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import first, hits
from muniment.ingest.federated.local import IDS, id_of
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web
from muniment.ingest.formats import edm_rdf
from muniment.ingest.formats.document import Document
from muniment.kg.errors import NotFound
from muniment.kg.json_values import as_list


def _search(call: Call, query: Query) -> Page:
    web, given = Web(call, {"Accept": "application/json"}), query.filters.given()
    params = [("q", query.text), ("limit", query.size), ("cursor", query.token), ("facets", "none")]
    for name, values in given.items():
        params += [(name, v) for v in (values if isinstance(values, tuple) else [values])]
    answer = web.json("/search", params)

    def with_record(item: Any) -> tuple[Any, bytes] | None:
        id = id_of(item["id"])
        try:
            return (item, _record(web, id).data) if re.fullmatch(IDS, id, re.ASCII) else None
        except NotFound:
            return None

    fetched = list(filter(None, call.each(with_record, as_list(answer["items"])[: query.size])))
    following = first(answer.get("next"))
    token = parse_qs(urlsplit(following).query).get("cursor", [following])[0]
    return Page(hits(fetched, lambda pair: _hit(*pair)), int(answer["total"]), token, list(given))


def _hit(item: Any, data: bytes) -> Hit:
    draft, *_ = edm_rdf.FORMAT.read(Document(Item(data, item["id"])))
    return Hit(id_of(item["id"]), draft.nodes, thumbnail=first(item.get("thumbnail")))


def _record(web: Web, id: str) -> FullRecord:
    return web.record(f"/item/{id}.nt")


SOURCE = SearchSource("Muniment", _search, lambda call, id: _record(Web(call), id), IDS, url="")
