"""One run: take up or begin a list, and get round its faults until it ends or cannot go on."""

from collections.abc import Generator, Iterator
from typing import TypeAlias

from muniment.ingest.events import (
    Checkpoint,
    Deletion,
    Event,
    Expected,
    Item,
    Notice,
    Request,
    Resumed,
    Unreadable,
)
from muniment.ingest.sources.oai.listing import DamagedPage, EndlessList, Listing, TokenLost
from muniment.ingest.sources.oai.pages import EMPTY, Entry, Page
from muniment.ingest.sources.oai.progress import Progress, conclusion, from_arguments
from muniment.ingest.sources.oai.repeats import Repeats
from muniment.ingest.sources.oai.repository import Refused, Repository
from muniment.ingest.sources.oai.selection import choose_prefix
from muniment.ingest.sources.oai.single_records import SingleRecords, WayRoundFailed
from muniment.kg.errors import SourceError

Batch: TypeAlias = list[Event]

MOST_RESTARTS = 3


class Harvest:
    _progress: Progress
    _singles: SingleRecords
    _from_arguments: list[str]

    def __init__(self, repository: Repository, request: Request) -> None:
        self._repository = repository
        self._request = request
        self._name = repository.name
        self._repeats = Repeats()
        self._faults_told: set[str] = set()
        self._total_told = False
        self._count_before = 0
        # What broke ListRecords, once records have to be fetched one by one.
        self._breakage = ""

    def batches(self) -> Iterator[Batch]:
        """The run's events, in a batch for each request."""
        if self._repository.endpoint.pasted.keys() & {"from", "until", "resumptionToken"}:
            yield [Notice(f"{self._name}: the dates or the token in the address are not used.")]
        page = yield from self._resume()
        if not page:
            yield from self._begin()
        self._singles = SingleRecords(self._repository, self._progress.prefix)
        try:
            yield from self._list(page)
        except EndlessList:
            yield [Checkpoint({})]  # such a list's tokens say nothing about how far we are
            raise
        except WayRoundFailed as error:
            raise self._incomplete(str(error)) from error
        if self._progress.has_shrunk:
            raise self._incomplete(
                f"the list ends, though it had {self._progress.reached:,} before"
            )
        yield from self._fetch_missing()
        yield conclusion(self._progress, self._request, self._name)

    def _resume(self) -> Generator[Batch, None, Page | None]:
        if not (saved := Progress.saved(self._request)):
            return None
        try:
            page = Listing(self._repository, saved, self._repeats).next_page(resuming=True)
        except (TokenLost, DamagedPage) as error:
            yield [Notice(f"{self._name}: the interrupted list is begun anew, as {error}.")]
            return None
        self._progress, self._from_arguments = saved, [saved.since]
        self._count_before = saved.count
        yield [Resumed()]
        return page

    def _begin(self) -> Iterator[Batch]:
        request, endpoint = self._request, self._repository.endpoint
        identity = self._repository.identify()
        prefix = endpoint.prefix or request.mark.get("prefix")
        if not prefix:
            prefix, notice = choose_prefix(self._repository)
            yield [notice]
        self._progress = Progress(prefix)
        self._from_arguments = from_arguments(request, identity, bool(endpoint.set))

    def _list(self, page: Page | None) -> Iterator[Batch]:
        progress = self._progress
        restarts = 0
        while True:
            try:
                yield from self._pass(page)
                return
            except TokenLost as error:
                if restarts == MOST_RESTARTS:
                    cause = f"{error}, also after starting over {restarts} times"
                    raise self._incomplete(cause) from error
                cause, start_over = str(error), True
            except DamagedPage as error:
                if progress.verb == "ListRecords":
                    yield self._new_records(error.page.entries)
                cause = str(error)
                # An empty answer is how some repositories refuse a token that is spent.
                start_over = cause == EMPTY and bool(progress.token) and restarts < MOST_RESTARTS
                if not start_over and progress.verb != "ListRecords":
                    raise self._incomplete(f"ListIdentifiers fails too ({cause})") from error
            place = f"{self._name}, after {progress.count:,} records"
            if start_over:
                restarts += 1
                yield [Notice(f"{place}: {cause}. The list is started over.")]
            else:
                self._breakage, progress.verb = f"{place}: {cause}", "ListIdentifiers"
                yield [Notice(f"{self._breakage}. The rest is asked for one record at a time.")]
            page, self._from_arguments = None, [progress.since]
            progress.start_over()
            self._repeats.start_over()

    def _pass(self, first: Page | None) -> Iterator[Batch]:
        progress = self._progress
        listing = Listing(self._repository, progress, self._repeats)
        try:
            first = first or listing.first_page(self._from_arguments)
        except Refused as refusal:
            if not self._breakage:
                raise
            raise WayRoundFailed(f"ListIdentifiers fails too (HTTP {refusal.status})") from refusal
        for page in listing.pages(first):
            batch: Batch = [*listing.notices, *self._remarks(page)]
            if progress.verb == "ListRecords":
                batch += self._new_records(page.entries)
            else:
                yield batch
                yield from self._one_by_one(page.entries)
                batch = []
            # Until the slow way has proved itself, the next run had better try the fast one.
            if page.token and (not self._breakage or self._singles.fetched):
                batch.append(progress.checkpoint())
            yield batch
        self._singles.check_that_any_worked()

    def _remarks(self, page: Page) -> Iterator[Event]:
        if page.announced and not self._total_told:
            self._total_told = True
            yield Expected(max(page.announced - self._count_before, len(page.entries)))
        for fault in page.faults:
            if fault not in self._faults_told and len(self._faults_told) < 10:
                self._faults_told.add(fault)
                yield Notice(f"{self._name}: {fault} The response was read all the same.")

    def _new_records(self, entries: list[Entry]) -> Batch:
        for entry in entries[-1:]:
            self._singles.known_good = entry.key
        return [*self._repeats.fresh(entries)]

    def _one_by_one(self, headers: list[Entry]) -> Iterator[Batch]:
        keys = [header.key for header in headers if isinstance(header, Item)]
        if len(set(keys) - {""}) < len(keys):
            raise WayRoundFailed("its identifiers do not tell the records apart")
        for header in self._repeats.fresh(headers):
            event = header if isinstance(header, Deletion) else self._singles.fetch(header)
            if isinstance(event, Unreadable) and header.key not in self._progress.missing:
                self._progress.missing.append(header.key)
            yield [event]

    def _fetch_missing(self) -> Iterator[Batch]:
        """The mark has moved past records that failed before, so no list of changes has them."""
        progress = self._progress
        for key in self._request.mark.get("missing", []) if progress.since else []:
            if self._repeats.has_key(key) or key in progress.missing:
                continue
            event = self._singles.fetch_again(key)
            if isinstance(event, Unreadable):
                progress.missing.append(key)
            if event:
                yield [event]

    def _incomplete(self, cause: str) -> SourceError:
        place = f"{self._name}, after {self._progress.count:,} records"
        story = f"{self._breakage}, and {cause}" if self._breakage else f"{place}: {cause}"
        return SourceError(
            f"{story}. The harvest is incomplete. Run it again later, and tell the provider "
            "if the fault lasts."
        )
