"""Records in pages that never shift, and the history of their manifests.

The tables follow the journal's changes when somebody asks, so ingest pays nothing for them.
They remember all they need of earlier versions.
"""

import threading
import time
from typing import NamedTuple

from muniment.api.presentation.record import media_links
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

# Places are stored, so another size needs a migration.
PAGE_SIZE = 500
_BATCH = 5000
_ACTIVITY = {(False, True): "Create", (True, True): "Update", (True, False): "Delete"}
_following = threading.Lock()


class Page(NamedTuple):
    dataset: str
    number: int
    at: int
    records: int
    with_media: int


class Entry(NamedTuple):
    id: str
    at: int
    has_media: bool


class Activity(NamedTuple):
    at: int
    kind: str
    item: str


class _Version(NamedTuple):
    item: str
    at: int
    is_live: bool
    has_media: bool


def catch_up(journal: Journal, seconds: float) -> bool:
    """Take in the changes made so far. False if the time ran out; what was done is kept."""
    deadline, head = time.monotonic() + seconds, changes.head(journal)
    while _position(journal) < head:
        if not _following.acquire(timeout=max(deadline - time.monotonic(), 0)):
            return False
        try:
            _advance(journal, head)
        finally:
            _following.release()
        if time.monotonic() > deadline:
            break
    return _position(journal) >= head


def pages(journal: Journal, dataset: str = "") -> list[Page]:
    """Of one dataset or of all, with those whose records are all gone."""
    rows = journal.db.execute(
        "SELECT * FROM listing_pages WHERE ?1 IN ('', dataset) ORDER BY dataset, number", (dataset,)
    )
    return [Page(*row) for row in rows]


def entries(journal: Journal, dataset: str, page: int) -> list[Entry]:
    rows = journal.db.execute(
        "SELECT id, at, has_media FROM listings INDEXED BY listings_by_place "
        "WHERE dataset = ? AND place >= ? AND place < ? AND is_live ORDER BY place",
        (dataset, (page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    )
    return [Entry(local, at, bool(has_media)) for local, at, has_media in rows]


def had_media(journal: Journal, dataset: str, local: str) -> bool:
    query = "SELECT had_media FROM listings WHERE dataset = ? AND id = ?"
    return bool(journal.value(query, dataset, local))


def count_activities(journal: Journal) -> int:
    return int(journal.value("SELECT count(*) FROM activities"))


def activities(journal: Journal, page: int) -> list[Activity]:
    rows = journal.db.execute(
        "SELECT at, kind, item FROM activities WHERE number > ? AND number <= ? ORDER BY number",
        ((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    )
    return [Activity(*row) for row in rows]


def activity_page_after(journal: Journal, page: int) -> int | None:
    """The next that still holds anything."""
    query = "SELECT min(number) FROM activities WHERE number > ?"
    return _page_of(journal.value(query, page * PAGE_SIZE))


def activity_page_before(journal: Journal, page: int) -> int | None:
    query = "SELECT max(number) FROM activities WHERE number <= ?"
    return _page_of(journal.value(query, (page - 1) * PAGE_SIZE))


def last_activity_page(journal: Journal) -> int:
    return _page_of(journal.value("SELECT max(number) FROM activities")) or 1


def _page_of(number: int | None) -> int | None:
    return number and (number - 1) // PAGE_SIZE + 1


def _position(journal: Journal) -> int:
    return int(journal.value("SELECT seq FROM listing_position"))


def _advance(journal: Journal, head: int) -> None:
    start = _position(journal)
    end = min(start + _BATCH, head)
    rows = journal.db.execute(
        "SELECT iri, at, quads FROM changes WHERE seq > ? AND seq <= ? AND iri GLOB '/item/*' "
        "ORDER BY seq",
        (start, end),
    )
    # Unpacked before the transaction, which would hold up a harvest.
    versions = [
        _Version(item, at, bool(packed), any(media_links(changes.unpack(packed))))
        for item, at, packed in rows
    ]
    with journal.writing():
        if _position(journal) == start < end:  # another process may have been quicker
            _take(journal, versions)
            journal.db.execute("UPDATE listing_position SET seq = ?", (end,))


def _take(journal: Journal, versions: list[_Version]) -> None:
    db = journal.db
    latest = journal.value("SELECT at FROM activities ORDER BY number DESC LIMIT 1") or 0
    touched = set()
    for item, at, is_live, has_media in versions:
        dataset, local = item.split("/")[2:]
        place, before, was_shown, was_ever_shown = db.execute(
            "SELECT place, at, has_media, had_media FROM listings WHERE dataset = ? AND id = ?",
            (dataset, local),
        ).fetchone() or (_next_place(journal, dataset), 0, False, False)
        # Harvesters tell versions apart by their times, which are whole seconds.
        moment = max(at, before + 1, latest)
        db.execute(
            "INSERT OR REPLACE INTO listings VALUES (?, ?, ?, ?, ?, ?, ?)",
            (dataset, local, place, moment, is_live, has_media, has_media or was_ever_shown),
        )
        if kind := _ACTIVITY.get((bool(was_shown), has_media)):
            latest = moment
            _note(journal, Activity(moment, kind, item))
        touched.add((dataset, place // PAGE_SIZE + 1))
    db.executemany(
        "INSERT OR REPLACE INTO listing_pages SELECT ?1, ?2, max(at), sum(is_live), sum(has_media) "
        "FROM listings INDEXED BY listings_by_place "
        f"WHERE dataset = ?1 AND place >= (?2 - 1) * {PAGE_SIZE} AND place < ?2 * {PAGE_SIZE}",
        touched,
    )


def _note(journal: Journal, activity: Activity) -> None:
    """Only its last activity tells a harvester what to do with a manifest."""
    number = journal.value(
        "INSERT INTO activities VALUES (NULL, ?, ?, ?) RETURNING number", *activity
    )
    if activity.kind != "Create":
        journal.db.execute(
            "DELETE FROM activities WHERE item = ? AND kind = 'Update' AND number < ?",
            (activity.item, number),
        )


def _next_place(journal: Journal, dataset: str) -> int:
    query = "SELECT coalesce(max(place), -1) + 1 FROM listings WHERE dataset = ?"
    return int(journal.value(query, dataset))
