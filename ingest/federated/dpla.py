"""The Digital Public Library of America."""

import json
from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, hits
from muniment.ingest.federated.dialects import Dialect, any_of, year_range
from muniment.ingest.federated.model import YEARS, FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web, following, page_number
from muniment.kg.errors import NotFound
from muniment.kg.model import Node

_LAST_PAGE = 100
_TYPES = {"image": "IMAGE", "text": "TEXT", "sound": "SOUND", "moving image": "VIDEO"}
_FILTERS = {
    "provider": "provider.name",
    "data_provider": "dataProvider.name",
    "creator": "sourceResource.creator",
    "contributor": "sourceResource.contributor",
}
_TEXTS = {
    **{name: f"dc:{name}" for name in ("title", "creator", "contributor", "publisher", "date")},
    **{name: f"dc:{name}" for name in ("description", "subject", "format", "type", "identifier")},
    **{name: f"dc:{name}" for name in ("language", "relation", "rights")},
    **{name: f"dcterms:{name}" for name in ("alternative", "extent", "spatial", "temporal")},
    "collection": "dcterms:isPartOf",
}


def _web(call: Call) -> Web:
    return Web(call, {"Authorization": call.source.key})


def _search(call: Call, query: Query) -> Page:
    dialect, filters, page = Dialect(), query.filters, page_number(query.token)
    params = {"q": dialect.lucene(query.tree), "page": page, "page_size": query.size}
    params |= {field: any_of(getattr(filters, name)) for name, field in _FILTERS.items()}
    params["sourceResource.type"] = any_of(t for t, ours in _TYPES.items() if ours in filters.type)
    applied = list(_FILTERS)  # "image" also finds "moving image", so the type is checked again
    if year_range(filters):
        params["sourceResource.date.after"] = f"{filters.year_from:04}" if filters.year_from else ""
        params["sourceResource.date.before"] = f"{filters.year_to:04}" if filters.year_to else ""
        applied += YEARS
    answer = _web(call).json("/v2/items", params)
    found, total = hits(answer["docs"], lambda doc: Hit(doc["id"], _edm(doc))), int(answer["count"])
    token = following(page, query.size, min(total, _LAST_PAGE * query.size))
    return Page(found, total, token, applied, dialect.notes)


def _edm(doc: Any) -> list[Node]:
    described = doc["sourceResource"]
    kind = _TYPES.get(first(described.get("type")).lower())
    record = Description(f"http://dp.la/api/items/{doc['id']}", doc.get("provider"), kind)
    for field, name in _TEXTS.items():
        record.text(name, described.get(field))
    record.text("edm:dataProvider", doc.get("dataProvider"))
    record.text("edm:intermediateProvider", doc.get("intermediateProvider"))
    record.link("edm:isShownAt", doc.get("isShownAt"))
    record.link("edm:isShownBy", doc.get("mediaMaster"))
    record.link("edm:object", doc.get("object"))
    record.rights(doc.get("rights"))
    return record.nodes


def _fetch(call: Call, id: str) -> FullRecord:
    record = _web(call).record(f"/v2/items/{id}")
    if not json.loads(record.data)["docs"]:
        raise NotFound(f"{call.source.title} has no such item. Search for it again.")
    return record


SOURCE = SearchSource(
    *("DPLA", _search, _fetch, r"[A-Za-z0-9-]{1,32}"),
    to_edm=lambda answer: _edm(answer["docs"][0]),
    url="https://api.dp.la",
    needs_key=True,
    types=tuple(_TYPES.values()),
    country="United States",
)
