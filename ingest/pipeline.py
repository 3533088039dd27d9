"""One run: read a dataset's source, and bring the journal and the graph up to date with it.

Each batch is committed as it is finished, together with the source's place in its list. What
the source no longer has is withdrawn only at the end, when we know how much that is.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any, TypeAlias

from muniment.ingest import definitions, events
from muniment.ingest.batches import Batch, events_of, in_batches, on_all_cores
from muniment.ingest.definitions import Definition
from muniment.ingest.events import Event, Item
from muniment.ingest.preparing import Prepared, digest_of, prepare, prepared
from muniment.ingest.processing import Failure
from muniment.ingest.summary import Summary, Tally
from muniment.kg.errors import SourceError
from muniment.kg.findings import findings_from_json
from muniment.kg.journal import changes, datasets, records
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal
from muniment.kg.journal.ledger import Delivery, Ledger, known_entries
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up, following
from muniment.kg.worker import WorkerDied

# Told the summary so far, and about how many records are to come in all (0 if unknown).
Progress: TypeAlias = Callable[[Summary, int], None]

# A run may remove this many records, or this share of the dataset, without being asked to.
FEW_RECORDS = 5
LARGE_SHARE = 1 / 3
_MOST_NOTICES = 20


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
        self.summary = Summary(name)
        self._tally = Tally()
        self._expected = 0
        self._end: events.End | None = None
        self._gaps: list[str] = []
        self._is_defined = False
        self._records_before = records.counts(journal, name).records
        # A mark means nothing for another list, or once records go by other ids.
        keys = ("source", "set", "prefix", "id_from", "encoding")
        listing = [getattr(definition, key) for key in keys]
        saved = datasets.state(journal, name)
        is_same_list = saved.get("listing") == listing
        self._state: dict[str, Any] = saved if is_same_list else {"listing": listing}
        with journal.writing():
            self._ledger = Ledger(journal, name, self._recipe.fingerprint, strict=definition.strict)

    def execute(self, full: bool, allow_deletions: bool) -> None:
        definition, state = self._definition, self._state
        request = events.Request(
            *(definition.source, self._settings, definition.set, definition.prefix, full),
            mark=state.get("mark", {}),
            resume=state.get("resume", {}),
        )
        try:
            self._take(events_of(request, definition.encoding))
        except (SourceError, WorkerDied) as error:
            self._gaps.append(str(error))
        summary = self.summary
        # One bad record in a small update must not hold the mark back for ever.
        is_update = bool(state.get("mark")) and not self._listed_everything()
        if summary.failed == summary.read > 0 and not self._gaps and not is_update:
            self._gaps.append("No record could be read.")
        self._withdraw(allow_deletions)
        if not self._gaps:
            self._redo_outdated()
        self._finish()

    def _take(self, stream: Iterable[Event], only: dict[bytes, set[str]] | None = None) -> None:
        work = partial(prepare, self._recipe)
        with closing(on_all_cores(work, self._jobs(stream), self._settings.workers)) as finished:
            for (batch, known), fresh in finished:
                self._commit(batch, known, iter(fresh), only)
                if self._progress:
                    self._progress(self.summary, self._expected)

    def _jobs(
        self, stream: Iterable[Event]
    ) -> Iterator[tuple[tuple[Batch, dict[int, Prepared]], list[Item]]]:
        """Each batch, with the items that we already know set apart from those that need work."""
        fingerprint = self._recipe.fingerprint
        with Journal(self._settings.data) as journal:  # this runs in another thread
            for batch in in_batches(stream):
                known, unknown = {}, []
                for index, item in enumerate(batch):
                    if not isinstance(item, Item):
                        continue
                    digest = digest_of(item)
                    if entries := known_entries(journal, self._name, fingerprint, digest):
                        known[index] = Prepared(Delivery(digest, item.key, item.document), entries)
                    else:
                        unknown.append(item)
                yield (batch, known), unknown

    def _commit(
        self,
        batch: Batch,
        known: dict[int, Prepared],
        fresh: Iterator[Prepared],
        only: dict[bytes, set[str]] | None,
    ) -> None:
        with changes.changing(self._journal) as writer:
            for index, event in enumerate(batch):
                match event:
                    case Item():
                        self._store(writer, known.get(index) or next(fresh), only)
                    case events.Unreadable(item, reason):
                        self._store(writer, prepared(self._recipe, item, [Failure(reason)]), None)
                    case events.Deletion(key):
                        self.summary.deleted += self._ledger.note_deletion(key)
                    case events.Notice(message) if len(self.summary.notices) < _MOST_NOTICES:
                        self.summary.notices.append(message)
                    case events.Expected(total):
                        self._expected = total
                    case events.Resumed():
                        self._ledger.since = self._state.get("since", self._ledger.run)
                    case events.Checkpoint(resume):
                        self._state |= {"resume": resume, "since": self._ledger.since}
                    case events.End():
                        self._end = event
            if self.summary.read > self.summary.failed or self.summary.deleted:
                self._define(writer)
            if self._is_defined:
                datasets.save_state(self._journal, self._name, self._state)

    def _store(
        self, writer: ChangeWriter, item: Prepared, only: dict[bytes, set[str]] | None
    ) -> None:
        entries = item.entries
        if only is not None:
            entries = [entry for entry in entries if entry.source_id in only[item.delivery.digest]]
        whole = len(entries) == len(item.entries)
        for outcome, entry in self._ledger.take(writer, item.delivery, entries, whole=whole):
            self.summary.count(outcome, valid=entry.valid)
            self._tally.add(entry.source_id, findings_from_json(entry.findings))
        if item.cut_short:
            self._gaps.append(item.cut_short)

    def _define(self, writer: ChangeWriter) -> None:
        """Only once the source has given something, so that a mistyped one replaces nothing."""
        if not self._is_defined:
            self._is_defined = True
            definitions.save(self._settings.data, self._name, self._definition)
            datasets.save_state(self._journal, self._name, self._state)
            self._describe(writer)

    def _describe(self, writer: ChangeWriter) -> None:
        title, text = self._definition.title, self._definition.description
        datasets.describe(self._journal, writer, self._name, title, text)

    def _withdraw(self, allowed: bool) -> None:
        leaving = set(self._ledger.leaving())
        missing: list[str] = []
        if self._listed_everything():
            missing = self._ledger.missing()
        elif not self._gaps and not self._definition.id_from:
            missing = self._ledger.displaced()
        leaving.update(missing)
        count, before = len(leaving), self._records_before
        is_large = count > max(FEW_RECORDS, before * LARGE_SHARE) or len(missing) >= before > 1
        if is_large and not allowed:
            self._gaps.append(
                f"This run would delete {count:,} of the dataset's {before:,} records, so none "
                "was deleted. If that is right, run again with --allow-deletions. To add to a "
                "dataset and delete nothing that is missing, ingest with --keep-missing."
            )
            return
        datasets.withdraw(self._journal, self._name, sorted(leaving))
        self.summary.deleted += count

    def _listed_everything(self) -> bool:
        whole = self._end is not None and self._end.whole
        return whole and not self._gaps and not self._definition.keep_missing

    def _redo_outdated(self) -> None:
        """Map again, from their stored bytes, the records that the source did not send."""
        outdated = self._ledger.outdated(listed_everything=self._listed_everything())
        only: dict[bytes, set[str]] = {}

        def stored() -> Iterator[Item]:
            with Journal(self._settings.data) as journal:
                for source, source_ids in outdated:
                    data, about = records.source(journal, source)
                    item = Item(data, **about)
                    only[digest_of(item)] = source_ids
                    yield item

        if outdated:
            self._expected = self.summary.read + len(outdated)
            self._take(stored(), only)

    def _finish(self) -> None:
        summary = self.summary
        summary.findings = self._tally.causes()
        summary.complete = self._end is not None and not self._gaps
        if not summary.complete:
            summary.error = " ".join(self._gaps[:3]) or "The source stopped without saying why."
        with changes.changing(self._journal) as writer:
            if summary.complete and self._end:
                self._state = {"listing": self._state["listing"], "mark": self._end.mark}
                self._define(writer)
            elif self._end:
                self._state.pop("resume", None)  # the list was read; it is to be read again
            if self._is_defined:
                datasets.save_state(self._journal, self._name, self._state)
                self._describe(writer)
            kept = {k: v for k, v in summary.to_json().items() if k not in ("findings", "seconds")}
            self._ledger.finish(kept, listed_everything=self._listed_everything())
