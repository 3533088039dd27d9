"""Pages of a list, and the tokens between them.

Records keep their places whatever happens to them, and a token holds the last place given. So a
list skips nothing and repeats nothing while the data changes, and every page costs the same.
"""

import hashlib
import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from itertools import accumulate
from typing import NamedTuple, Self

from muniment.api.oai.arguments import OaiError
from muniment.kg.journal.database import Journal

# A page ends early once its records take this much as stored, which is about a fifth of their XML.
PAGE_BYTES = 2 * 1024 * 1024

_COLUMNS = (
    "item.number, dataset, id, seq, size, {stamp}, {is_gone}, "
    "(SELECT group_concat(spec, ' ') FROM oai_members "
    " WHERE number = item.number AND (left_at IS NULL OR NOT size))"
)
_SET_STAMP = "coalesce(member.left_at, stamp)"


class Entry(NamedTuple):
    number: int
    dataset: str
    id: str
    seq: int
    size: int
    stamp: int
    # Deleted, or no longer in the set that is listed.
    is_gone: bool
    # Its virtual sets, with spaces between them.
    sets: str | None


class Place(NamedTuple):
    """What is listed, and how far the list has come."""

    prefix: str
    set: str
    is_virtual: bool
    first: int
    last: int
    after: int = 0
    # Records that arrive later are left to the next harvest, so that a list always ends.
    end: int = 0
    cursor: int = 0
    total: int = 0

    def token(self, journal: Journal) -> str:
        text = urlsafe_b64encode(json.dumps(self, separators=(",", ":")).encode()).decode()
        return f"{text.rstrip('=')}.{_seal(journal, text.rstrip('='))}"

    @classmethod
    def of_token(cls, journal: Journal, token: str) -> Self:
        text, _, seal = token.partition(".")
        if seal != _seal(journal, text):
            message = "This repository gave no such token. Send it unchanged, or begin anew."
            raise OaiError("badResumptionToken", message)
        return cls(*json.loads(urlsafe_b64decode(f"{text}==")))


class Page(NamedTuple):
    entries: list[Entry]
    following: Place | None


def begin(journal: Journal, place: Place, since: int) -> Place:
    """`since` is when the format last changed, and so the lowest datestamp in it."""
    place = place._replace(end=journal.value("SELECT max(number) FROM oai_items") or 0)
    rows, _ = _selection(place, since)
    total = journal.db.execute(f"SELECT count(*) {rows}", place._asdict()).fetchone()[0]
    return place._replace(total=total)


def page(journal: Journal, place: Place, since: int, size: int) -> Page:
    rows, order = _selection(place, since)
    if place.is_virtual:
        columns = _COLUMNS.format(stamp=_SET_STAMP, is_gone="NOT size OR member.left_at NOT NULL")
    else:
        columns = _COLUMNS.format(stamp="stamp", is_gone="NOT size")
    found = journal.db.execute(
        f"SELECT {columns} {rows} ORDER BY {order} LIMIT :size + 1",
        place._asdict() | {"size": size},
    ).fetchall()
    sizes = accumulate(row["size"] for row in found[:size])
    entries = list(map(Entry._make, found[: max(sum(n <= PAGE_BYTES for n in sizes), 1)]))
    if len(entries) == len(found):
        return Page(entries, None)
    cursor = place.cursor + len(entries)
    total = max(place.total, cursor + 1)
    return Page(entries, place._replace(after=entries[-1].number, cursor=cursor, total=total))


def find(journal: Journal, dataset: str, local: str) -> Entry | None:
    columns = _COLUMNS.format(stamp="stamp", is_gone="NOT size")
    query = f"SELECT {columns} FROM oai_items AS item WHERE dataset = ? AND id = ?"
    row = journal.db.execute(query, (dataset, local)).fetchone()
    return Entry(*row) if row else None


def live_since(journal: Journal, seq: int, size: int) -> list[Entry]:
    """The next records to have changed after `seq`, without deletions."""
    columns = _COLUMNS.format(stamp="stamp", is_gone="NOT size")
    query = f"SELECT {columns} FROM oai_items AS item WHERE seq > ? AND size ORDER BY seq LIMIT ?"
    return list(map(Entry._make, journal.db.execute(query, (seq, size))))


def _selection(place: Place, since: int) -> tuple[str, str]:
    """SQL for the rows that are still to come, and the column that orders them."""
    stamp, order = "stamp", "item.number"
    if place.is_virtual:
        stamp, order = _SET_STAMP, "member.number"
        rows = (
            "FROM oai_members AS member INDEXED BY oai_members_by_set "
            "CROSS JOIN oai_items AS item USING (number) WHERE member.spec = :set AND"
        )
    elif place.set:
        rows = "FROM oai_items AS item INDEXED BY oai_items_by_dataset WHERE dataset = :set AND"
    else:
        rows = "FROM oai_items AS item WHERE"
    within = f"max({stamp}, {since}) BETWEEN :first AND :last"
    return f"{rows} {order} > :after AND {order} <= :end AND {within}", order


def _seal(journal: Journal, text: str) -> str:
    data = text.encode(errors="replace")
    return hashlib.blake2b(data, key=journal.identity.encode(), digest_size=8).hexdigest()
