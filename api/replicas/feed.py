"""The primary's side: pages of current versions and withdrawals, never of earlier versions."""

import json
import secrets
import time

from muniment.api.oai import clock, sets
from muniment.api.oai.provider import Provider
from muniment.api.presentation import listings
from muniment.api.replicas.page import (
    GRAPH,
    Change,
    Page,
    Part,
    Position,
    feed_format,
    key_of,
    shaping,
)
from muniment.api.replicas.selecting import DATASETS, ITEMS, Selection, is_container
from muniment.kg import iris
from muniment.kg.annotations.stored import ROOT
from muniment.kg.collections.stored import IRIS as COLLECTIONS
from muniment.kg.errors import Gone
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB

# Of changes, of touched things and of activities, each.
MOST_ENTRIES = 1000
# A page ends with the version that takes its quads and annotations past this.
_MOST_BYTES = 8 * MB
# Superseded rows are passed over, but not without end.
_MOST_SCANNED = 50_000
_PATIENCE_SECONDS = 10
# How far a replica's OAI-PMH responseDate may trail the time. Moving it on is a write.
_PROMISE_SECONDS = 10


class Feed:
    """One for a server process."""

    def __init__(self, provider: Provider) -> None:
        self._provider, self._term = provider, secrets.token_hex(12)

    def page(self, journal: Journal, after: Position) -> Page:
        """Raises sets.NotReady while the lists that replicas copy are catching up."""
        _require_same_history(journal, after)
        reach, promised = self._reach(journal)
        with journal.reading():
            gathered = _Gathering(journal)
            seq = gathered.take_changes(after.seq, reach.seq)
            touch = after.touch
            if seq == reach.seq:
                touch = gathered.take_touches(touch, reach.touch, seq)
            selection = Selection(journal, seq)
            rows = selection.of(gathered.things, gathered.deleted_items)
            told = selection.activities(after.activity, reach.activity, MOST_ENTRIES)
            activity = told[-1].number if len(told) == MOST_ENTRIES else reach.activity
            position = Position(self._term, seq, touch, activity)
            return Page(
                format=feed_format(),
                journal=journal.identity,
                settings=shaping(self._provider.settings),
                position=position,
                head=changes.head(journal),
                complete_at=promised if position == reach else None,
                earliest_datestamp=clock.read(journal).earliest,
                changes=gathered.changes,
                parts=gathered.parts(),
                touched=gathered.touched,
                dropped=gathered.dropped,
                rows=rows,
            )

    def _reach(self, journal: Journal) -> tuple[Position, int]:
        """How far replicas may read, and a time before which nothing further is dated.

        Datestamps and places in lists are given here, so that every server tells the same.
        """
        offered = sets.Offered(journal, self._provider.configured)
        with self._provider.up_to_date(journal, offered, is_resumed=True):
            dated = clock.read(journal)
            promised = dated.latest
            if dated.shown != dated.position or promised < time.time() - _PROMISE_SECONDS:
                promised = clock.promise(journal)
        if not listings.catch_up(journal, _PATIENCE_SECONDS):
            raise sets.NotReady
        reach = Position(
            self._term,
            dated.position,
            journal.value("SELECT coalesce(max(number), 0) FROM feed_touches"),
            journal.value("SELECT coalesce(max(number), 0) FROM activities"),
        )
        if _term(journal, self._term) != reach:
            with journal.writing():
                journal.db.execute(
                    "INSERT INTO feed_terms VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET "
                    "seq = max(seq, ?2), touch = max(touch, ?3), activity = max(activity, ?4)",
                    reach,
                )
        return reach, promised


def _term(journal: Journal, id: str) -> Position | None:
    found = journal.db.execute("SELECT * FROM feed_terms WHERE id = ?", (id,)).fetchone()
    return Position(*found) if found else None


def _require_same_history(journal: Journal, after: Position) -> None:
    known = _term(journal, after.term) or Position()
    if known.term != after.term or any(a > b for a, b in zip(after[1:], known[1:], strict=True)):
        raise Gone("This server never gave out that position. Begin again, with none.")


class _Gathering:
    """What goes on one page."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._room = journal, _MOST_BYTES
        self._references: set[str] = set()
        self.changes: list[Change] = []
        self.touched: list[str] = []
        self.dropped: list[str] = []
        # The IRIs whose rows go with the page.
        self.things: set[str] = set()
        self.deleted_items: set[str] = set()

    def take_changes(self, after: int, until: int) -> int:
        """Returns how far it came."""
        until = min(until, after + _MOST_SCANNED)
        current = self._journal.db.execute(
            "SELECT seq, at, iri, interactive, quads FROM changes AS version "
            "WHERE seq > ? AND seq <= ? "
            "AND NOT EXISTS (SELECT 1 FROM changes WHERE previous = version.seq) ORDER BY seq",
            (after, until),
        )
        for seq, at, iri, interactive, packed in current:
            name = iri if self._note(iri, packed) else key_of(iri)
            self.changes.append(Change(seq, at, name, interactive, packed))
            self._references.update(filter(parts.is_reference, self._weigh(iri, packed)))
            if len(self.changes) == MOST_ENTRIES or self._room < 0:
                return int(seq)
        return until

    def take_touches(self, after: int, until: int, last_change: int) -> int:
        touches = self._journal.db.execute(
            "SELECT number, iri FROM feed_touches WHERE number > ? AND number <= ? "
            "ORDER BY number LIMIT ?",
            (after, until, MOST_ENTRIES),
        ).fetchall()
        for number, iri in touches:
            if self._room < 0:
                return int(number) - 1
            if iri not in self.things and self._is_to_be_told(iri, last_change):
                self.touched.append(iri)
        return int(touches[-1]["number"]) if len(touches) == MOST_ENTRIES else until

    def parts(self) -> list[Part]:
        """Without their `outcome`, which is for curators."""
        found = self._journal.db.execute(
            "SELECT reference, subject, quads FROM parts "
            "WHERE reference IN (SELECT value FROM json_each(?))",
            (json.dumps(list(self._references)),),
        )
        return list(map(Part._make, found))

    def _note(self, iri: str, packed: bytes | None) -> bool:
        """Whether its name is public. A deleted record or dataset is still listed as such."""
        if packed or iri.startswith(DATASETS):
            self.things.add(iri)
        elif iri.startswith(ITEMS):
            self.deleted_items.add(iri)
        return iri in self.things or iri in self.deleted_items

    def _is_to_be_told(self, iri: str, last_change: int) -> bool:
        value = self._journal.value
        if is_container(iri):
            name = iri.removeprefix(ROOT).rstrip("/")
            is_public = value("SELECT public FROM containers WHERE name = ?", name)
        elif iri.startswith(GRAPH):
            is_public = value("SELECT 1 FROM graphs WHERE iri = ?", iri.removeprefix(GRAPH))
        elif iri.startswith(iris.ENTITIES):
            is_public = value("SELECT 1 FROM parts WHERE subject = ? AND uses", iri)
        elif iri.startswith(DATASETS):
            is_public = True
        else:
            seq = self._version_of(iri)
            if not seq or seq > last_change:  # its rows will come with that version
                return False
            packed = value("SELECT quads FROM changes WHERE seq = ?", seq)
            self._weigh(iri, packed)
            return self._note(iri, packed)
        if is_public:
            self.things.add(iri)
        elif not iri.startswith(iris.ENTITIES):
            self.dropped.append(key_of(iri))
        return bool(is_public)

    def _version_of(self, iri: str) -> int:
        value = self._journal.value
        if iri.startswith(ITEMS):
            dataset, _, local = iri.removeprefix(ITEMS).partition("/")
            seq = value("SELECT seq FROM records WHERE dataset = ? AND id = ?", dataset, local)
        elif iri.startswith(COLLECTIONS):
            seq = value("SELECT seq FROM collections WHERE id = ?", iri.removeprefix(COLLECTIONS))
        else:
            seq = value("SELECT seq FROM annotations WHERE iri = ?", iri)
        return int(seq or 0)

    def _weigh(self, iri: str, packed: bytes | None) -> list[str]:
        """Count a version against the page's room, and return its lines."""
        lines = changes.unpack(packed)
        self._room -= sum(map(len, lines))
        if packed and iri.startswith(ROOT):
            self._room -= self._journal.value(
                "SELECT coalesce(sum(length(document)), 0) FROM annotations "
                "JOIN annotation_versions USING (version) WHERE iri = ? AND annotation = id",
                iri,
            )
        return lines
