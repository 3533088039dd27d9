"""The Rijksmuseum's search, which lists identifiers only. Each is then resolved to Linked Art."""

import json
import re
from typing import Any
from urllib.parse import parse_qs, urlsplit

from muniment.ingest.federated import linked_art
from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import hits
from muniment.ingest.federated.dialects import unsupported
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web, page_number
from muniment.kg.errors import NotFound
from muniment.kg.json_values import as_list
from muniment.kg.model import Node
from muniment.kg.search.syntax import And, Words

_URL, _RESOLVER = "https://data.rijksmuseum.nl", "https://id.rijksmuseum.nl"
_IDENTIFIER = re.compile(re.escape(_RESOLVER) + r"/(\d+)", re.ASCII)
_FIELDS = {"": "title", "title": "title", "creator": "creator", "identifier": "objectNumber"}


def _params(query: Query) -> dict[str, str]:
    params: dict[str, str] = {}
    for part in query.tree.parts if isinstance(query.tree, And) else [query.tree]:
        if not isinstance(part, Words):
            raise unsupported("with OR, NOT or brackets")
        if not (field := _FIELDS.get(part.field)):
            raise unsupported(f"by {part.field}:")
        params[field] = f"{params.get(field, '')} {part.text}".strip()
    return params


def _search(call: Call, query: Query) -> Page:
    """A token is our position in one of its pages of 100, and its own token for that page."""
    params, applied = _params(query), []
    if len(query.filters.creator) == 1 and "creator" not in params:
        params["creator"], applied = query.filters.creator[0], ["creator"]
    position, _, theirs = query.token.partition(":")
    web, start = _web(call), page_number(position) - 1
    answer = web.json("/search/collection", params | {"pageToken": theirs})
    listing, end = answer["orderedItems"], start + query.size

    def resolved(number: str) -> Any:
        if not (bundle := call.cache.get(number)):
            try:
                call.cache.put(number, bundle := _bundle(call, web, number))
            except NotFound:
                return None
        return bundle

    bundles = call.each(resolved, _numbers(listing[start:end]))
    found = hits(list(filter(None, bundles)), lambda b: Hit(_numbers(b["object"])[0], _edm(b)))
    token = f"{end + 1}:{theirs}" if end < len(listing) else ""
    if not token and (after := answer.get("next")):
        token = "1:" + parse_qs(urlsplit(after["id"]).query)["pageToken"][0]
    notes = ["Words without a field were sought in titles only."] if "title" in params else []
    return Page(found, int(answer["partOf"]["totalItems"]), token, applied, notes)


def _web(call: Call) -> Web:
    return Web(call, {"Accept": "application/ld+json"})


def _numbers(references: Any) -> list[str]:
    """Only the museum's own identifiers are followed."""
    matches = (_IDENTIFIER.fullmatch(iri) for iri in linked_art.ids(as_list(references)))
    return [match[1] for match in matches if match]


def _bundle(call: Call, web: Web, number: str) -> dict[str, Any]:
    """The object, what it shows, and the image of that."""
    resolver = _RESOLVER if call.source.url == _URL else ""

    def linked(references: Any) -> Any:
        try:
            numbers = _numbers(references)
            return json.loads(web.record(f"{resolver}/{numbers[0]}").data) if numbers else {}
        except NotFound:
            return {}

    thing = json.loads(web.record(f"{resolver}/{number}").data)
    if thing["type"] != "HumanMadeObject":
        raise NotFound(f"{call.source.title} has no object of that number.")
    visual = linked(thing.get("shows"))
    return {"object": thing, "visual": visual, "image": linked(visual.get("digitally_shown_by"))}


def _edm(bundle: Any) -> list[Node]:
    return linked_art.edm(bundle["object"], bundle["visual"], bundle["image"], "Rijksmuseum")


def _fetch(call: Call, id: str) -> FullRecord:
    bundle = _bundle(call, _web(call), id)
    return FullRecord(json.dumps(bundle).encode(), f"{_RESOLVER}/{id}")


SOURCE = SearchSource(
    *("Rijksmuseum", _search, _fetch, r"[1-9]\d*"),
    to_edm=_edm,
    url=_URL,
    types=("IMAGE",),
    country="Netherlands",
    deadline=8,
    cache_seconds=3600,
)
