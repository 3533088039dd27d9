"""The peer network as a source in federated search."""

import json
import re
import time
from typing import Any

from muniment.api.peers import control, crosswalk, records
from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.dialects import unsupported
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource, SourceFailed
from muniment.kg.errors import MunimentError, NotFound
from muniment.kg.search.syntax import And, Or, Tree, Words

_BY_FIELD = {
    "": ("title", "creator", "owner", "related_asset", "mime_type"),
    "title": ("title",),
    "creator": ("creator",),
    "identifier": ("related_asset",),
    "data_provider": ("owner",),
    "entity": ("entity",),
}


def _search(call: Call, query: Query) -> Page:
    terms = list(dict.fromkeys(_terms(query.tree)))
    if len(terms) > records.MAX_SOUGHT:
        raise unsupported("for so many alternatives at once")
    if query.token and not re.fullmatch(records.RECORD_ID, query.token):
        raise SourceFailed("refused", "refused the cursor. Start at the first page.")
    found = _ask(call, terms, after=query.token, limit=query.size)
    notes = [
        "It finds whole titles, names and identifiers, not words within them.",
        f"Overlays reached: {', '.join(found['overlays']) or 'none'}.",
    ]
    if found["unreached"]:
        notes.append(f"Not reached: {', '.join(found['unreached'])}.")
    hits = [Hit(item["id"], crosswalk.to_edm(item)) for item in found["items"]]
    return Page(hits, found["total"], found["next"] or "", notes=notes)


def _terms(tree: Tree) -> list[str]:
    if isinstance(tree, Or):
        return [term for part in tree.parts for term in _terms(part)]
    parts = tree.parts if isinstance(tree, And) else (tree,)
    words = [part for part in parts if isinstance(part, Words) and not part.is_prefix]
    if len(words) < len(parts) or any(each.field not in ("", words[0].field) for each in words):
        raise unsupported("for more than whole values, joined by OR")
    field, value = words[0].field, " ".join(each.text for each in words)
    if field not in _BY_FIELD:
        raise unsupported(f"by {field}: in the query")
    fields = _BY_FIELD[field] + (("entity",) if not field and records.is_entity(value) else ())
    return [term for name in fields for term in records.terms(name, value)]


def _fetch(call: Call, id: str) -> FullRecord:
    found = _ask(call, [records.BY_ID + id])
    if found["items"]:
        return FullRecord(json.dumps(found["items"][0]).encode(), f"urn:muniment:peer:{id}")
    if found["unreached"]:
        raise SourceFailed("refused", "was not reached in full, and the rest lacks the record.")
    raise NotFound("The peer network no longer has that record. Search for it again.")


def _ask(call: Call, terms: list[str], **options: Any) -> dict[str, Any]:
    seconds = max((call.ends - time.monotonic()) * 0.8, 0.01)
    try:
        return control.search(call.settings.data, terms, seconds=seconds, public=True, **options)
    except MunimentError:
        raise SourceFailed("unreachable", "has no node running here. Tell the operator.") from None


SOURCE = SearchSource(
    "Peer network",
    _search,
    _fetch,
    records.RECORD_ID,
    crosswalk.to_edm,
    deadline=10,
    # What its publisher withdraws must be gone at once.
    cache_seconds=0,
)
