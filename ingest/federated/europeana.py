"""Europeana's Search and Record APIs."""

from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, hits, texts
from muniment.ingest.federated.dialects import Dialect, any_of, year_range
from muniment.ingest.federated.model import YEARS, FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web, refusal
from muniment.ingest.http import is_web_url
from muniment.ingest.repairs.languages import tag_for
from muniment.kg.json_values import as_list

_FIELDS = {"title": "title", "creator": "who", "subject": "what", "place": "where"}
_FILTERS = {
    "type": "TYPE",
    "provider": "PROVIDER",
    "data_provider": "DATA_PROVIDER",
    "creator": "proxy_dc_creator",
    "contributor": "proxy_dc_contributor",
    "country": "COUNTRY",
}
_TEXTS = {
    "dc:title": ("dcTitleLangAware", "title"),
    "dc:description": ("dcDescriptionLangAware", "dcDescription"),
    "dc:creator": ("dcCreatorLangAware", "dcCreator"),
    "dc:contributor": ("dcContributorLangAware", "dcContributor"),
    "dc:subject": ("dcSubjectLangAware", "dcSubject"),
    "dc:type": ("dcTypeLangAware", "dcType"),
}


def _web(call: Call) -> Web:
    return Web(call, {"X-Api-Key": call.source.key})


def _search(call: Call, query: Query) -> Page:
    dialect, given = Dialect(_FIELDS), query.filters.given()
    params: list[tuple[str, object]] = [("query", dialect.lucene(query.tree)), ("rows", query.size)]
    params += [("cursor", query.token or "*"), ("profile", "rich")]
    params += [("reusability", ",".join(query.filters.reuse))]
    for name, field in _FILTERS.items():
        if values := given.get(name):
            wanted = any_of(map(str.lower, values) if name == "country" else values)
            params.append(("qf", f"{field}:({wanted})"))
    if years := year_range(query.filters):
        params.append(("qf", f"YEAR:{years}"))
    answer = _web(call).json("/record/v2/search.json", params)
    if not answer["success"]:
        raise refusal(first(answer.get("error")))
    found = hits(answer.get("items", []), _hit)
    following = first(answer.get("nextCursor")) if found else ""
    applied = [*_FILTERS, "reuse", *(YEARS if years else ())]
    return Page(found, int(answer["totalResults"]), following, applied, dialect.notes)


def _hit(item: Any) -> Hit:
    """`guid` and `link` have the key in them, and are not used."""
    id = item["id"]
    record = Description(
        f"http://data.europeana.eu/item{id}", item.get("provider"), item.get("type")
    )
    for name, (by_language, plain) in _TEXTS.items():
        for language, values in (item.get(by_language) or {"def": item.get(plain)}).items():
            words = [text for text in texts(values) if not is_web_url(text)]
            record.text(name, words, "" if language == "def" else tag_for(language) or "")
    agents, labels = texts(item.get("edmAgent")), as_list(item.get("edmAgentLabel"))
    # Only their order says whose each label is.
    if len(agents) == len(labels) and not record.nodes[0].get("dc:creator"):
        named = zip(agents, labels, strict=True)
        creators = texts(item.get("dcCreator"))
        record.text("dc:creator", [label.get("def") for iri, label in named if iri in creators])
    record.text("dc:date", item.get("year"))
    record.text("dc:language", item.get("dcLanguage"))
    record.text("edm:dataProvider", item.get("dataProvider"))
    record.link("edm:isShownAt", item.get("edmIsShownAt"), f"https://www.europeana.eu/item{id}")
    record.link("edm:isShownBy", item.get("edmIsShownBy"))
    record.link("edm:object", item.get("edmPreview"))
    record.rights(item.get("rights"))
    return Hit(id, record.nodes)


def _fetch(call: Call, id: str) -> FullRecord:
    return _web(call).record(f"/record/v2{id}.rdf")


SOURCE = SearchSource(
    "Europeana", _search, _fetch, r"/[\w-]+/[\w-]+", url="https://api.europeana.eu", needs_key=True
)
