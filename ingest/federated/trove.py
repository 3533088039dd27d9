"""Trove, of the National Library of Australia, version 3."""

from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, hits, texts
from muniment.ingest.federated.dialects import Dialect, year_range
from muniment.ingest.federated.model import YEARS, FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web
from muniment.kg.json_values import as_list
from muniment.kg.model import Node

_FIELDS = {name: name for name in ("title", "creator", "subject", "identifier")}
_CATEGORIES = {"IMAGE": "image", "TEXT": "book", "SOUND": "music", "VIDEO": "music"}
_OF_TEXTS = ("book", "diary", "magazine", "newspaper", "research")
_TYPES = {
    **dict.fromkeys(("Photograph", "Art work", "Map", "Poster, chart, other", "Object"), "IMAGE"),
    **{"Sound": "SOUND", "Audio book": "SOUND", "Video": "VIDEO"},
}
_TEXTS = {
    "title": "dc:title",
    "contributor": "dc:creator",
    "issued": "dcterms:issued",
    "type": "dc:type",
    "subject": "dc:subject",
    "language": "dc:language",
    "isPartOf": "dcterms:isPartOf",
}


def _web(call: Call) -> Web:
    return Web(call, {"X-API-KEY": call.source.key})


def _category(call: Call, query: Query) -> str:
    """One only, since Trove pages through one at a time."""
    usual, types = call.source.options.get("category", "image"), query.filters.type
    fitting = [_CATEGORIES[kind] for kind in types if kind in _CATEGORIES]
    fits = not fitting or usual in fitting or ("TEXT" in types and usual in _OF_TEXTS)
    return usual if fits else fitting[0]


def _search(call: Call, query: Query) -> Page:
    dialect, category = Dialect(_FIELDS), _category(call, query)
    words = dialect.lucene(query.tree)
    # Newspapers take dates in another form.
    if years := year_range(query.filters) if category != "newspaper" else "":
        words = f"({words}) AND date:{years}"
    params = {"category": category, "q": words, "encoding": "json", "n": query.size}
    answer = _web(call).json("/v3/result", params | {"s": query.token or "*"})
    records = answer["category"][0]["records"]
    found = hits(records.get("work") or records.get("article") or [], _hit)
    notes = [*dialect.notes, f"Its category {category} was searched."]
    token, applied = first(records.get("nextStart")), YEARS if years else ()
    return Page(found, int(records["total"]), token, applied, notes)


def _hit(entry: Any) -> Hit:
    return Hit(f"{'newspaper' if 'heading' in entry else 'work'}/{entry['id']}", _edm(entry))


def _edm(entry: Any) -> list[Node]:
    record = _article(entry) if "heading" in entry else _work(entry)
    record.text("dc:description", entry.get("abstract") or entry.get("snippet"), is_html=True)
    record.link("edm:isShownAt", record.nodes[0].id)
    record.rights(entry.get("rights"))
    return record.nodes


def _article(article: Any) -> Description:
    iri = f"https://nla.gov.au/nla.news-article{int(article['id'])}"
    record = Description(iri, "Trove", "TEXT")
    record.text("dc:title", article["heading"])
    record.text("dcterms:issued", article.get("date"))
    record.text("dcterms:isPartOf", article.get("title"))
    record.text("dc:type", article.get("category"))
    record.text("edm:dataProvider", "National Library of Australia")
    record.link("edm:isShownBy", article.get("pdf"))
    return record


def _work(work: Any) -> Description:
    formats = [name.partition("/")[0] for name in texts(work.get("type"))]
    kind = next((_TYPES.get(name, "TEXT") for name in formats), None)
    record = Description(f"https://trove.nla.gov.au/work/{int(work['id'])}", "Trove", kind)
    for field, name in _TEXTS.items():
        record.text(name, work.get(field))
    for link in as_list(work.get("identifier")):
        if link.get("linktype") == "thumbnail":
            record.link("edm:object", link)
        elif link.get("linktype") == "fulltext":
            record.link("edm:isShownAt", link)
    return record


def _fetch(call: Call, id: str) -> FullRecord:
    return _web(call).record(f"/v3/{id}", {"encoding": "json", "reclevel": "full"})


SOURCE = SearchSource(
    *("Trove", _search, _fetch, r"(work|newspaper)/[1-9]\d*"),
    to_edm=_edm,
    url="https://api.trove.nla.gov.au",
    needs_key=True,
    options=("category",),
    types=tuple(_CATEGORIES),
    country="Australia",
)
