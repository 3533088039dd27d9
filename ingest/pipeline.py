"""One run: read a dataset's source, and bring the journal and the graph up to date with it.

Each batch is committed as it is finished, together with the source's place in its list. What
the source no longer has is withdrawn only at the end, when we know how much that is.
"""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from typing import TypeAlias

from muniment.ingest import definitions, events
from muniment.ingest.batches import events_of
from muniment.ingest.bookmark import Bookmark
from muniment.ingest.definitions import Definition
from muniment.ingest.deletions import deletions_in
from muniment.ingest.intake import Ready, ready_batches, redone_batches
from muniment.ingest.preparing import Prepared
from muniment.ingest.stored_items import StoredItems
from muniment.ingest.summary import Summary, Tally, abridged
from muniment.kg.errors import SourceError, UsageError
from muniment.kg.findings import findings_from_json
from muniment.kg.journal import changes, datasets, records
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal
from muniment.kg.journal.ledger import Ledger
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up, following
from muniment.kg.worker import WorkerDied

# Told the summary so far, and about how many records are to come in all (0 if unknown).
Progress: TypeAlias = Callable[[Summary, int], None]


def run(
    settings: Settings,
    name: str,
    definition: Definition,
    *,
    full: bool = False,
    allow_deletions: bool = False,
    progress: Progress | None = None,
) -> Summary:
    """A source that fails gives a summary that is not complete, and no exception."""
    started = time.monotonic()
    with Journal(settings.data) as journal, datasets.exclusive(journal, name):
        this = _Run(settings, journal, name, definition, progress)
        with following(settings):
            this.execute(full, allow_deletions)
    catch_up(settings)
    this.summary.seconds = round(time.monotonic() - started, 2)
    return this.summary


class _Run:
    def __init__(
        self,
        settings: Settings,
        journal: Journal,
        name: str,
        definition: Definition,
        progress: Progress | None,
    ) -> None:
        self._settings, self._journal, self._name = settings, journal, name
        self._definition, self._progress = definition, progress
        self._recipe = definition.recipe(name)
        self._bookmark = Bookmark(journal, name, definition)
        # What a stopped run added must not make the same deletions look small the next time.
        self._size = self._bookmark.guarded or records.counts(journal, name).records
        self.summary = Summary(name)
        self._tally = Tally()
        self._expected = 0
        self._end: events.End | None = None
        # Why the run is not complete.
        self._gaps: list[str] = []
        self._is_defined = False
        with journal.writing():
            self._ledger = Ledger(journal, name, self._recipe.fingerprint, strict=definition.strict)

    def execute(self, full: bool, allow_deletions: bool) -> None:
        try:
            with closing(StoredItems(self._settings.data, self._name)) as stored:
                request = replace(
                    self._definition.request(self._settings),
                    full=full,
                    mark=self._bookmark.mark,
                    resume=self._bookmark.resume,
                    stored=stored.find,
                )
                self._take(ready_batches(self._settings, self._recipe, events_of(request)))
        except UsageError:
            with self._journal.writing():
                self._ledger.cancel()
            raise
        if self._has_read_nothing():
            self._gaps.append("No record could be read.")
        self._withdraw(allow_deletions)
        if not self._gaps:
            self._redo_outdated()
        self._finish()

    def _take(self, batches: Generator[Ready, None, None]) -> None:
        try:
            with closing(batches):
                for batch in batches:
                    self._commit(batch)
                    if self._progress:
                        self._progress(self.summary, self._expected)
        except SourceError as error:
            self._gaps.append(str(error))
        except WorkerDied as error:
            self._gaps.append(f"{error} If memory ran out, lower the setting workers. Run again.")

    def _commit(self, batch: Ready) -> None:
        with changes.changing(self._journal) as writer:
            for event in batch:
                if isinstance(event, Prepared):
                    self._store(writer, event)
                else:
                    self._note(event)
            if not self._is_resumed and not all(isinstance(e, events.Notice) for e in batch):
                self._drop_older_resume()
            if self.summary.read > self.summary.failed or self.summary.deleted:
                self._define(writer)
            self._save_bookmark()

    def _store(self, writer: ChangeWriter, item: Prepared) -> None:
        taken = self._ledger.take(writer, item.delivery, item.entries, whole=item.is_whole)
        for outcome, entry in taken:
            self.summary.count(outcome, valid=entry.valid)
            self._tally.add(entry.source_id, findings_from_json(entry.findings))
        if item.cut_short:
            self._gaps.append(item.cut_short)

    def _note(self, event: events.Event) -> None:
        match event:
            case events.Deletion(key):
                self.summary.deleted += self._ledger.note_deletion(key)
            case events.Notice(message):
                self.summary.notices.append(message)
            case events.Expected(total):
                self._expected = total
            case events.Resumed():
                self._ledger.since = self._bookmark.since or self._ledger.run
            case events.Checkpoint(resume):
                self._bookmark.resume, self._bookmark.since = resume, self._ledger.since
            case events.End():
                self._end = event

    @property
    def _is_resumed(self) -> bool:
        return self._ledger.since != self._ledger.run

    @property
    def _listed_everything(self) -> bool:
        whole = self._end is not None and self._end.whole
        return whole and not self._gaps and not self._definition.keep_missing

    def _drop_older_resume(self) -> None:
        if self._bookmark.since != self._ledger.run:
            self._bookmark.resume = {}

    def _has_read_nothing(self) -> bool:
        # One bad record in a small update must not hold the mark back for ever.
        is_update = bool(self._bookmark.mark and self._end and not self._end.whole)
        all_failed = self.summary.failed == self.summary.read > 0
        return all_failed and not (self._gaps or is_update or self._is_resumed)

    def _define(self, writer: ChangeWriter) -> None:
        """Only once the source has given something, so that a mistyped one replaces nothing."""
        if not self._is_defined:
            self._is_defined = True
            definitions.save(self._settings.data, self._name, self._definition)
            self._save_bookmark()
            self._describe(writer)

    def _save_bookmark(self) -> None:
        if self._is_defined or self._bookmark.is_same_list:
            self._bookmark.save()

    def _describe(self, writer: ChangeWriter) -> None:
        title, text = self._definition.title, self._definition.description
        datasets.describe(self._journal, writer, self._name, title, text)

    def _withdraw(self, allowed: bool) -> None:
        deletions = deletions_in(
            self._ledger,
            listed_everything=self._listed_everything,
            # --id-from is the way out for a source that gives many records one key.
            trust_keys=not self._gaps and not self._definition.id_from,
        )
        if deletions.are_large_for(self._size) and not allowed:
            self._gaps.append(deletions.refusal(self._size))
            self._bookmark.guarded = self._size
        else:
            datasets.withdraw(self._journal, self._name, deletions.local_ids)
            self.summary.deleted += len(deletions.local_ids)

    def _redo_outdated(self) -> None:
        """Map again, from their stored bytes, the records that the source did not send."""
        if outdated := self._ledger.outdated(listed_everything=self._listed_everything):
            self._expected = self.summary.read + len(outdated)
            self._take(redone_batches(self._settings, self._recipe, outdated))

    def _finish(self) -> None:
        summary = self.summary
        summary.findings, summary.notices = self._tally.causes(), abridged(summary.notices)
        summary.complete = self._end is not None and not self._gaps
        if not summary.complete:
            summary.error = " ".join(self._gaps[:3]) or "The source stopped without saying why."
        with changes.changing(self._journal) as writer:
            if self._end and summary.complete:
                self._bookmark.move_to(self._end.mark)
            elif self._end:  # the list is to be read again, and will bring its deletions again
                self._bookmark.resume = {}
                self._ledger.forget_deletions()
            if summary.complete or summary.deleted:
                self._define(writer)
            self._save_bookmark()
            if self._is_defined:
                self._describe(writer)
            kept = {k: v for k, v in summary.to_json().items() if k not in ("findings", "seconds")}
            self._ledger.finish(kept, listed_everything=self._listed_everything)
            if not definitions.path_of(self._settings.data, self._name).exists():
                datasets.forget_if_unknown(self._journal, self._name)
