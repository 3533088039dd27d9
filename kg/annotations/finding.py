"""Find live annotations, oldest first."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from muniment.kg.access import users
from muniment.kg.access.model import USERS
from muniment.kg.annotations import stored, terms
from muniment.kg.annotations.stored import Annotation
from muniment.kg.errors import UsageError
from muniment.kg.graphs.names import relative
from muniment.kg.journal.database import Journal
from muniment.kg.search.folding import words

MOST_WORDS = 32
_AMONG = "IN (SELECT value FROM json_each(?))"
_AT_ONCE = 200


@dataclass(frozen=True)
class Query:
    """All parts must hold. IRIs are absolute, or if ours, may be relative."""

    # None is every public container. Who names one has checked that the caller may read it.
    container: str | None = None
    # Any of them.
    targets: Collection[str] = ()
    body: str = ""
    text: str = ""
    motivation: str = ""
    # Users' ids. None is everyone, and an empty set nobody.
    creators: Collection[int] | None = None
    # Dates or times in ISO 8601. The first two bound the creation, and include their ends.
    since: str = ""
    until: str = ""
    modified_since: str = ""


def find(journal: Journal, query: Query, base_url: str, *, limit: int = -1) -> list[Annotation]:
    """As many as fit in one answer."""
    return stored.by_ids(
        journal, stored.portions(journal, ids(journal, query, base_url, 0, limit))[0]
    )


def in_batches(journal: Journal, query: Query, base_url: str) -> Iterator[list[Annotation]]:
    """All of them. No transaction stays open, which a slow reader would hold for long."""
    every = ids(journal, query, base_url, 0, -1)
    for start in range(0, len(every), _AT_ONCE):
        for portion in stored.portions(journal, every[start : start + _AT_ONCE]):
            if live := [each for each in stored.by_ids(journal, portion) if each.state == "live"]:
                yield live


def count(journal: Journal, query: Query, base_url: str) -> int:
    source, values = _source(query, base_url)
    return int(journal.value(f"SELECT count(*) FROM {source}", *values))


def creators_named(journal: Journal, names: Collection[str], base_url: str) -> set[int]:
    """By their names or IRIs. One who is unknown has no annotations."""
    found = (users.find(journal, relative(name, base_url).removeprefix(USERS)) for name in names)
    return {user.id for user in found if user}


def ids(journal: Journal, query: Query, base_url: str, offset: int, limit: int) -> list[int]:
    source, values = _source(query, base_url)
    sql = f"SELECT id FROM {source} ORDER BY id LIMIT ? OFFSET ?"
    return [id for (id,) in journal.db.execute(sql, (*values, limit, offset))]


def _source(query: Query, base_url: str) -> tuple[str, list[object]]:
    """What follows FROM. The likely rarest term leads, so the size of the rest does not matter."""
    source, values = "annotations", list[object]()
    conditions = ["state = 'live'"]
    for number, (kind, wanted) in enumerate(_terms(query, base_url)):
        having = f"annotation FROM annotation_terms WHERE kind = '{kind}' AND term {_AMONG}"
        values.append(json.dumps(wanted))
        if number:
            conditions.append(f"EXISTS (SELECT {having} AND annotation = annotations.id)")
        else:
            source = f"(SELECT DISTINCT {having}) AS led CROSS JOIN {source} ON id = led.annotation"
    if query.container is None:
        conditions.append("(SELECT public FROM containers WHERE name = container)")
    creators = None if query.creators is None else json.dumps(list(query.creators))
    for condition, value in (
        ("container = ?", query.container),
        (f"creator {_AMONG}", creators),
        ("created >= ?", _moment("since", query.since, "00:00:00")),
        ("created <= ?", _moment("until", query.until, "23:59:59")),
        ("modified >= ?", _moment("modified_since", query.modified_since, "00:00:00")),
    ):
        if value is not None:
            conditions.append(condition)
            values.append(value)
    return f"{source} WHERE {' AND '.join(conditions)}", values


def _terms(query: Query, base_url: str) -> Iterator[tuple[str, list[str]]]:
    if query.targets:
        yield "target", [terms.target(iri, base_url) for iri in query.targets]
    if query.body:
        yield "body", [terms.address(query.body, base_url)]
    if query.text:
        # Text without a word matches nothing.
        wanted = sorted(set(words(query.text)), key=len, reverse=True) or [""]
        if len(wanted) > MOST_WORDS:
            raise UsageError(f"text: it has {len(wanted)} words. Give up to {MOST_WORDS}.")
        yield from (("word", [word]) for word in wanted)
    if query.motivation:
        yield "motivation", [terms.motivation(query.motivation, base_url)]


def _moment(name: str, given: str, time_of_day: str) -> str | None:
    if not given:
        return None
    # A plus sign that nobody escaped arrives as a space.
    text = re.sub(r"(T[\d:.]+) ", r"\1+", given)
    try:
        moment = datetime.fromisoformat(text if ":" in text else f"{text}T{time_of_day}")
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError) as error:
        raise UsageError(
            f"{name}: {given[:80]!r} is no date. Write it like 2024-05-31 or 2024-05-31T14:00:00Z."
        ) from error
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"
