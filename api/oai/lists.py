"""Pages of a list, and the tokens between them.

Records keep their places whatever happens to them, and a token holds the last place given. So a
list skips nothing and repeats nothing while the data changes, and every page costs the same.
"""

import hashlib
import json
import re
import secrets
from base64 import urlsafe_b64decode, urlsafe_b64encode
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate
from typing import Any, NamedTuple, Self

from muniment.api.oai import clock
from muniment.api.oai.arguments import END_OF_TIME, NAME, OaiError
from muniment.kg.journal.database import Journal

# A page ends early once its records take this much as stored, which is about a fifth of their XML.
PAGE_BYTES = 2 * 1024 * 1024
# Records that are found by their datestamps are sorted for every page.
_MOST_SORTED = 10_000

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
    # Whether its records are sooner found by their datestamps than by going through the set.
    is_narrow: bool = False
    # Tells its prepared pages from those of another harvest.
    harvest: str = ""
    # The responseDate of its first page.
    begun: int = 0

    def token(self, journal: Journal) -> str:
        text = urlsafe_b64encode(json.dumps(self, separators=(",", ":")).encode()).decode()
        return f"{text.rstrip('=')}.{_seal(journal, text.rstrip('='))}"

    @classmethod
    def of_token(cls, journal: Journal, token: str) -> Self:
        text, _, seal = token.partition(".")
        if seal == _seal(journal, text):
            with suppress(ValueError, TypeError, RecursionError):
                place = cls(*json.loads(urlsafe_b64decode(f"{text}==")))
                if place._is_sound():
                    return place
        message = "This repository gave no such token. Send it unchanged, or begin anew."
        raise OaiError("badResumptionToken", message)

    def _is_sound(self) -> bool:
        """The seal finds slips, but is no secret: replicas are told its key."""
        counts = (self.after, self.end, self.cursor, self.total, self.begun)
        return (
            [*map(type, self)] == [*Place.__annotations__.values()]
            and all(0 <= count <= END_OF_TIME for count in counts)
            and max(abs(self.first), abs(self.last)) <= END_OF_TIME
            and bool(re.fullmatch(f"({NAME}(:{NAME})*)?", self.set))
            and bool(re.fullmatch("[0-9a-f]{12}", self.harvest))
        )


class Page(NamedTuple):
    entries: list[Entry]
    following: Place | None


def begin(journal: Journal, place: Place, since: int) -> Place:
    """`since` is when the format last changed, and so the lowest datestamp in it."""
    total = end = clock.last_number(journal)
    if place.set:
        query = "SELECT size FROM oai_sizes WHERE spec = ? AND is_virtual = ?"
        total = journal.value(query, place.set, place.is_virtual) or 0
    place = place._replace(end=end, total=total, harvest=secrets.token_hex(6))
    told = clock.read(journal)
    if place.first <= max(told.earliest or 0, since) and place.last >= told.latest:
        return place
    query = f"SELECT count(*) FROM (SELECT 1 {_dated(place, since)} LIMIT :total)"
    is_narrow = journal.db.execute(query, place._asdict()).fetchone()[0] < total
    rows, order = _selection(place._replace(is_narrow=is_narrow), since)
    query = f"SELECT count(*), coalesce(min({order}), 1), coalesce(max({order}), 0) {rows}"
    total, first, end = journal.db.execute(query, place._asdict()).fetchone()
    is_narrow = is_narrow and total <= _MOST_SORTED and end - first > _MOST_SORTED
    return place._replace(after=first - 1, end=end, total=total, is_narrow=is_narrow)


def page(journal: Journal, place: Place, since: int, size: int) -> Page:
    rows, order = _selection(place, since)
    if place.is_virtual:
        columns = _COLUMNS.format(stamp=_SET_STAMP, is_gone="NOT size OR member.left_at NOT NULL")
    else:
        columns = _COLUMNS.format(stamp="stamp", is_gone="NOT size")
    found = _plain_rows(journal, f"SELECT {columns} {rows} ORDER BY {order}", place, size + 1)
    entries = list(map(Entry._make, found[: _fitting([row[4] for row in found[:size]])]))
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


def coming(
    journal: Journal, place: Place, since: int, size: int, pages: int
) -> dict[int, list[int]]:
    """The live versions on this page and the next ones, by the `after` of each."""
    rows, order = _selection(place, since)
    is_live = "size AND member.left_at IS NULL" if place.is_virtual else "size"
    query = f"SELECT {order}, size, iif({is_live}, seq, 0) {rows} ORDER BY {order}"
    found = _plain_rows(journal, query, place, size * pages)
    versions: dict[int, list[int]] = {}
    after = place.after
    while found and len(versions) < pages:
        numbers, sizes, seqs = zip(*found[:size], strict=True)
        count = _fitting(sizes)
        versions[after] = list(filter(None, seqs[:count]))
        after, found = numbers[count - 1], found[count:]
    return versions


def _plain_rows(journal: Journal, query: str, place: Place, most: int) -> list[Any]:
    cursor = journal.db.cursor()
    cursor.row_factory = None
    return cursor.execute(f"{query} LIMIT :most", place._asdict() | {"most": most}).fetchall()


def _fitting(sizes: Iterable[int]) -> int:
    return max(bisect_right(list(accumulate(sizes)), PAGE_BYTES), 1)


def _selection(place: Place, since: int) -> tuple[str, str]:
    """SQL for the rows that are still to come, and the column that orders them."""
    stamp, order = _SET_STAMP if place.is_virtual else "stamp", "item.number"
    if place.is_narrow:
        join = "CROSS JOIN oai_members AS member USING (number)" if place.is_virtual else ""
        of_set = "member.spec = :set AND" if place.is_virtual else "dataset = :set AND"
        rows = f"{_dated(place, since, join)} AND {of_set if place.set else ''}"
    elif place.is_virtual:
        order = "member.number"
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


def _dated(place: Place, since: int, join: str = "") -> str:
    """SQL for the records whose own datestamps do not rule them out."""
    # One that left a set is listed under that time, which may be earlier than its own.
    last = END_OF_TIME if place.is_virtual else place.last
    first = place.first if place.first > since else -END_OF_TIME
    return (
        f"FROM oai_items AS item INDEXED BY oai_items_by_stamp {join} "
        f"WHERE stamp BETWEEN {first:d} AND {last:d}"
    )


def _seal(journal: Journal, text: str) -> str:
    data = text.encode(errors="replace")
    return hashlib.blake2b(data, key=journal.identity.encode(), digest_size=8).hexdigest()
