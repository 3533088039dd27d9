"""One query to all sources at once, and one page of their merged answers."""

import hashlib
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from muniment.ingest.federated import cursors
from muniment.ingest.federated.asking import Answer, ask
from muniment.ingest.federated.channels import LOCAL, Channel, channels
from muniment.ingest.federated.collecting import dataset_of
from muniment.ingest.federated.merging import Merged, merge
from muniment.ingest.federated.model import Filters, Query, SourceFailed
from muniment.kg import edm, iris
from muniment.kg.errors import UsageError
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.search import reuse, syntax
from muniment.kg.search.request import within
from muniment.kg.settings import Settings

MAX_PER_SOURCE = 50
MAX_FILTER_VALUES = 20
_LONGEST_VALUE = 200


def sources(settings: Settings) -> list[dict[str, Any]]:
    """Those that are turned on. `problem` says why one cannot be used."""
    return [
        {"name": name, "title": name, "types": [], "problem": str(channel)}
        if isinstance(channel, SourceFailed)
        else {
            "name": name,
            "title": channel.source.title,
            "types": list(channel.source.plugin.types),
            "problem": None,
        }
        for name, channel in channels(settings).items()
    ]


def search(
    settings: Settings,
    q: str,
    filters: Filters | None = None,
    *,
    only: Sequence[str] = (),
    per_source: int = 10,
    by_source: bool = False,
    cursor: str = "",
) -> dict[str, Any]:
    """`items`, `sources`, `total`, `complete`, and as `next` the following cursor or None."""
    filters = filters or Filters()
    if (tree := syntax.parse(q)) is None:
        raise UsageError("The query has no word. Give one as q.")
    within("per_source", per_source, 1, MAX_PER_SOURCE)
    _check(filters)
    chosen = _chosen(settings, only)
    fingerprint = hashlib.blake2b(
        ascii((q, filters, per_source)).encode(), digest_size=4
    ).hexdigest()
    start = cursors.Place(dict.fromkeys(chosen, ""), [])
    place = cursors.decode(cursor, fingerprint) if cursor else start
    waiting = {
        name: ask(channel, Query(q, tree, filters, per_source, place.tokens[name]))
        for name, channel in chosen.items()
        if name in place.tokens
    }
    answers = {name: wait() for name, wait in waiting.items()}

    merged = merge((found for answer in answers.values() for found in answer.found), place.shown)
    groups = [[each for each in merged if each.first.source == name] for name in answers]
    ordered = [each for row in (groups if by_source else zip_longest(*groups)) for each in row]
    failed = [name for name, answer in answers.items() if answer.status not in ("ok", "skipped")]
    tokens = {name: answer.next for name, answer in answers.items() if answer.next}
    # A source that failed is asked for the same page again, for as long as the others go on.
    following = cursors.Place(tokens | {name: place.tokens[name] for name in failed}, place.shown)
    with Journal(settings.data) as journal:
        items = [_item(settings, journal, each) for each in ordered if each]
    return {
        "total": sum(answer.total or 0 for answer in answers.values()),
        "complete": not failed,
        "sources": [
            _report(name, chosen[name], answer, len(group))
            for (name, answer), group in zip(answers.items(), groups, strict=True)
        ],
        "items": items,
        "next": cursors.encode(following, fingerprint) if tokens else None,
    }


def _check(filters: Filters) -> None:
    first, last = filters.year_from, filters.year_to
    if first is not None and last is not None and first > last:
        raise UsageError(f"year_from is {first}, which is after year_to. Swap them.")
    for name, choices in (("type", edm.TYPES), ("reuse", reuse.CATEGORIES)):
        if not set(getattr(filters, name)) <= set(choices):
            raise UsageError(f"The filter {name} takes {', '.join(choices)}.")
    for name, values in filters.given().items():
        if isinstance(values, int):
            within(name, values, -9999, 9999)
        elif len(values) > MAX_FILTER_VALUES or max(map(len, values)) > _LONGEST_VALUE:
            raise UsageError(
                f"The filter {name} takes up to {MAX_FILTER_VALUES} values of up to "
                f"{_LONGEST_VALUE} characters."
            )


def _chosen(settings: Settings, only: Sequence[str]) -> dict[str, Channel | SourceFailed]:
    known = channels(settings)
    for name in only:
        if name not in known:
            raise UsageError(f"There is no source {name[:60]!r} here. Use {', '.join(known)}.")
    return {name: channel for name, channel in known.items() if name in only or not only}


def _report(
    name: str, channel: Channel | SourceFailed, answer: Answer, shown: int
) -> dict[str, Any]:
    title = channel.source.title if isinstance(channel, Channel) else name
    said = ("status", "message", "total", "filtered_here", "notes", "cached")
    return {"name": name, "title": title, "shown": shown} | {k: getattr(answer, k) for k in said}


def _item(settings: Settings, journal: Journal, merged: Merged) -> dict[str, Any]:
    found = merged.first
    here = found.iri if found.source == LOCAL else None
    if not here:
        names = (dataset_of(found.source), iris.local_id(found.id))
        if (record := records.find(journal, *names)) and record.lines:
            here = settings.base_url + iris.item(*names)
    return vars(found) | {
        "item": here,
        "also_in": [{"source": other.source, "id": other.id} for other in merged.others],
        "edm": {"@context": settings.base_url + iris.CONTEXT} | found.edm,
    }
