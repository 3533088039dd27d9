"""DigitalNZ, version 3. It answers without a key too."""

from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, hits, texts
from muniment.ingest.federated.dialects import Dialect, year_range
from muniment.ingest.federated.model import YEARS, FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web, following, page_number
from muniment.kg.model import Node

_LAST_PAGE, _LAST_PAGE_WITH_KEY = 100, 50_000
_TYPES = {
    **{"Images": "IMAGE", "Audio": "SOUND", "Videos": "VIDEO"},
    **dict.fromkeys(("Books", "Newspapers", "Articles", "Journals"), "TEXT"),
    **dict.fromkeys(("Manuscripts", "Archives", "Research papers"), "TEXT"),
}
_OPEN = ("Modify", "Use commercially")
_TEXTS = {
    **{name: f"dc:{name}" for name in ("title", "creator", "contributor", "publisher")},
    **{name: f"dc:{name}" for name in ("description", "subject", "format", "language")},
    "alternate_title": "dcterms:alternative",
    "display_date": "dc:date",
    "category": "dc:type",
    "dc_identifier": "dc:identifier",
    "collection_title": "dcterms:isPartOf",
    "display_content_partner": "edm:dataProvider",
}


def _web(call: Call) -> Web:
    return Web(call, {"Authentication-Token": call.source.key} if call.source.key else {})


def _search(call: Call, query: Query) -> Page:
    dialect, filters, page = Dialect(), query.filters, page_number(query.token)
    years = year_range(filters)
    params: list[tuple[str, object]] = [("text", dialect.lucene(query.tree)), ("page", page)]
    params += [("per_page", query.size), ("and[year]", years)]
    params += [("and[or][category][]", c) for c, ours in _TYPES.items() if ours in filters.type]
    if filters.reuse and "permission" not in filters.reuse:
        usages = _OPEN if filters.reuse == ("open",) else ("Share",)
        params += [("and[usage][]", usage) for usage in usages]
    answer = _web(call).json("/v3/records.json", params)["search"]
    total, last = (
        int(answer["result_count"]),
        _LAST_PAGE_WITH_KEY if call.source.key else _LAST_PAGE,
    )
    token = following(page, query.size, min(total, last * query.size))
    applied = ["type", *(YEARS if years else ())]
    return Page(hits(answer["results"], _hit), total, token, applied, dialect.notes)


def _hit(entry: Any) -> Hit:
    nodes, usage = _edm(entry), set(texts(entry.get("usage")))
    reuse = "open" if usage.issuperset(_OPEN) else "restricted" if "Share" in usage else ""
    return Hit(str(entry["id"]), nodes, "" if nodes[1].get("edm:rights") else reuse)


def _edm(entry: Any) -> list[Node]:
    kind = _TYPES.get(first(entry.get("category")))
    record = Description(f"https://digitalnz.org/records/{int(entry['id'])}", "DigitalNZ", kind)
    for field, name in _TEXTS.items():
        record.text(name, entry.get(field))
    record.link("edm:isShownAt", entry.get("landing_url"))
    large = entry.get("large_thumbnail_url")
    record.link("edm:isShownBy", entry.get("object_url"), large if kind == "IMAGE" else None)
    record.link("edm:object", entry.get("thumbnail_url"), large)
    record.rights(entry.get("rights_url"), entry.get("rights"), entry.get("copyright"))
    if entry.get("is_commercial_use") is False:
        record.text("dc:rights", "The metadata is not for commercial use.", "en")
    return record.nodes


def _fetch(call: Call, id: str) -> FullRecord:
    return _web(call).record(f"/v3/records/{id}.json")


SOURCE = SearchSource(
    *("DigitalNZ", _search, _fetch, r"[1-9]\d*"),
    to_edm=lambda answer: _edm(answer["record"]),
    url="https://api.digitalnz.org",
    types=("IMAGE", "SOUND", "VIDEO", "TEXT"),
    country="New Zealand",
)
