"""The replica's side: fetch page after page, and say how it stands."""

import json
import logging
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from muniment.api.replicas import applying, checking
from muniment.api.replicas.page import PATH, Page, Position, feed_format, shaping
from muniment.ingest import definitions
from muniment.ingest.http.client import HttpClient
from muniment.ingest.http.replies import Reply, status_error
from muniment.kg import replicas, withdrawals
from muniment.kg.errors import FormatError, Gone, MunimentError, SourceError, UsageError
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.replicas import Standing
from muniment.kg.search import withdrawing
from muniment.kg.settings import Settings
from muniment.kg.store.snapshots import GraphFolder

log = logging.getLogger(__name__)

POLL_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 8
_START_AFRESH = "stop the replica, empty its data directory and start it again"


def check_directory(settings: Settings) -> None:
    """Raises UsageError unless the directory is what `primary_url` says: a replica's, or not."""
    data = settings.data
    if not settings.primary_url:
        if found := replicas.standing(settings):
            raise UsageError(
                f"{data} is a read replica of {found.primary}, and has no accounts or sources to "
                "stand alone with. Set primary_url again, or choose another directory with --data."
            )
        return
    with Journal(data) as journal:
        if applying.position(journal).term:
            return
        has_users = journal.value("SELECT 1 FROM users")
        if changes.head(journal) or has_users or definitions.saved_names(data):
            raise UsageError(
                f"{data} holds data of its own, so it cannot follow {settings.primary_url}. "
                "Nothing was changed. Give the replica an empty directory with --data, or unset "
                "primary_url."
            )


@contextmanager
def following(settings: Settings) -> Iterator[None]:
    """Follow in the background until the block ends. The caller keeps other processes out."""
    stop = threading.Event()
    # We try again ourselves, and for ever.
    with HttpClient(replace(settings, http_retries=0), settings.primary_url) as client:
        thread = threading.Thread(
            target=Follower(settings, client).run, args=[stop], name="replica", daemon=True
        )
        thread.start()
        try:
            yield
        finally:
            stop.set()
            client.close()
            thread.join()


class Follower:
    def __init__(self, settings: Settings, client: HttpClient) -> None:
        self._settings, self._client, self._primary = settings, client, settings.primary_url
        self._scrubbed = self._complete_at = self._first_whole = 0
        self._standing = replicas.standing(settings) or Standing(self._primary)
        with Journal(settings.data) as journal:
            has_copy = self._standing.is_serving and bool(applying.position(journal).term)
        self._note(primary=self._primary, is_serving=has_copy, problem="", other_settings="")

    def run(self, stop: threading.Event) -> None:
        pause = 0.0
        while not stop.wait(pause):
            try:
                with Journal(self._settings.data) as journal:
                    while not stop.wait(POLL_SECONDS if self.step(journal) else 0):
                        pause = 0
            except Exception as error:
                if not stop.is_set():
                    self._note_fault(error)
                pause = min(max(2 * pause, POLL_SECONDS), _LONGEST_PAUSE_SECONDS)

    def step(self, journal: Journal) -> bool:
        """Fetch and apply one page. True if the primary had no more."""
        after, asked_at = applying.position(journal), time.time()
        if changes.head(journal) > after.seq:
            raise Gone("Something else has written to this replica's journal")
        body = self._fetch(after)
        try:
            page, versions = checking.read(body, after)
            if after.term and page.journal != journal.identity:
                raise FormatError("it is of another journal")
            if page.position[1:] != after[1:] or page.complete_at != self._complete_at:
                applying.apply(journal, page, versions)
                self._complete_at = page.complete_at or 0
        except (FormatError, sqlite3.IntegrityError) as error:
            raise SourceError(
                f"{self._primary}{PATH} gave no sound page of changes ({error}), so none of it "
                "was applied. Check that primary_url names a Muniment server."
            ) from error
        if not after.term:  # it was made under the journal's earlier identity
            GraphFolder(self._settings.data).request_rebuild()
        self._note_page(journal, page, asked_at)
        return page.complete_at is not None

    def _fetch(self, after: Position) -> bytes:
        asked = {"format": feed_format()} | {k: str(v) for k, v in after._asdict().items()}
        reply = self._client.get(self._primary + PATH, asked)
        if reply.status == 410 and after.term:
            raise Gone(
                f"{self._primary} no longer has the history that this replica holds: it was "
                "replaced, or restored from an older backup"
            )
        if reply.status == 409:
            raise SourceError(f"{self._primary} refuses: {_detail(reply)}")
        if not reply.ok:
            raise status_error(reply)
        return reply.body

    def _note_page(self, journal: Journal, page: Page, asked_at: float) -> None:
        own, before = shaping(self._settings), self._standing
        other = " ".join(name for name in own if page.settings.get(name) != own[name])
        if other and other != before.other_settings:
            log.warning(
                "Some answers will differ from the primary's, as these settings do: %s", other
            )
        is_serving, in_step_at = before.is_serving, before.in_step_at
        if page.complete_at is not None:
            in_step_at = asked_at
            self._first_whole = self._first_whole or changes.head(journal)
            is_serving = is_serving or self._shows(journal, self._first_whole)
            self._scrub(journal)
        if is_serving and (before.problem or not before.is_serving):
            log.info("Following %s.", self._primary)
        self._note(
            is_serving=is_serving,
            in_step_at=in_step_at,
            behind=max(page.head - page.position.seq, 0),
            problem="",
            other_settings=other,
        )

    def _shows(self, journal: Journal, seq: int) -> bool:
        """Whether the graph and the index have come this far."""
        graph = GraphFolder(self._settings.data).state()
        if not graph or graph.journal != journal.identity or graph.applied < seq:
            return False
        return not self._settings.search_index or withdrawing.applied(journal) >= seq

    def _scrub(self, journal: Journal) -> None:
        """Wipe what people withdrew. Reclaiming is later, and spares annotations."""
        last = changes.last_interactive(journal)
        withdrawn = (
            f"SELECT seq FROM changes AS gone WHERE interactive AND seq > {self._scrubbed} "
            "AND quads IS NULL AND NOT EXISTS (SELECT 1 FROM changes WHERE previous = gone.seq)"
        )
        if last > self._scrubbed and withdrawals.scrub(journal, self._settings, withdrawn):
            self._scrubbed = last

    def _note_fault(self, error: Exception) -> None:
        problem, is_serving = str(error), self._standing.is_serving
        if isinstance(error, Gone):
            # What it holds may be wrong, or private by now. But the old primary may come back.
            problem += f". All requests go to the primary. To follow it, {_START_AFRESH}."
            is_serving = False
        is_expected = isinstance(error, MunimentError | OSError | sqlite3.Error)
        if problem != self._standing.problem:
            log.error("The replica is not being updated. %s", problem, exc_info=not is_expected)
        with suppress(OSError):  # a full disk; the lag that was saved last still grows
            self._note(problem=problem, is_serving=is_serving)

    def _note(self, **facts: Any) -> None:
        self._standing = replace(self._standing, **facts)
        self._standing.save(self._settings.data)


def _detail(reply: Reply) -> str:
    try:
        return " ".join(str(json.loads(reply.body)["detail"]).split())[:300]
    except (ValueError, KeyError, TypeError, RecursionError):
        return "HTTP 409."
