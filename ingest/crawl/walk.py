"""Walk lists depth first. Requests run ahead in threads; events come in the lists' order."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from muniment.ingest.crawl.fetcher import Disallowed, Fetcher, HostGivenUp
from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target
from muniment.ingest.crawl.memory import Memory, version_of
from muniment.ingest.crawl.remarks import Remark, Remarks
from muniment.ingest.crawl.sitemaps import in_reading_order
from muniment.ingest.crawl.streams import StreamPosition
from muniment.ingest.crawl.visit import Found, Gone, Outcome, Visit
from muniment.ingest.events import (
    Checkpoint,
    Deletion,
    End,
    Event,
    Expected,
    Item,
    Notice,
    Request,
    Unreadable,
)
from muniment.ingest.http import HttpError, without_credentials
from muniment.kg.errors import FormatError, SourceError

# Lists in a row that name no new record. Paging is no deeper than its first page.
MAX_DEPTH = 30
MAX_ADDRESSES = 10_000_000
_MOST_DEAD_ENDS = 10
# Few at first, as a sample needs no more. Later enough to keep fetching while a batch is stored.
_LEAST_AHEAD, _MOST_AHEAD = 4, 32
# A slow crawl has its records committed this often, however few they are.
_COMMIT_SECONDS = 5
# For a sample, this many addresses in a row without a record are as an empty page of a list.
_IDLE_STEPS = 20


@dataclass(slots=True)
class Step:
    target: Target
    # What to do in place of fetching the target, if its document is at hand.
    work: Callable[[], Outcome] | None = None
    future: Future[Outcome] | None = None


class Walk:
    """`taken` are addresses whose records the run has already."""

    def __init__(self, fetcher: Fetcher, request: Request, taken: Iterable[str] = ()) -> None:
        self._fetcher, self._request = fetcher, request
        self._before, self._after = Memory.of(request.mark), Memory()
        period = request.settings.full_harvest_days * 86400
        self._trusts_dates = not (request.full or 0 < period < time.time() - self._before.checked)
        if self._trusts_dates:
            self._after.checked = self._before.checked
        self._stream = StreamPosition(self._before.since if self._trusts_dates else "")
        self._seen = set(taken)
        self._stack: list[Step] = []
        self._remarks = Remarks()
        self._gaps: dict[str, None] = {}
        self._is_whole = request.full or not self._before.since
        self._has_snapshot = self._has_changes = self._has_stream = False
        self._expected = self._dead_ends = self._taken = 0

    def events(self, steps: list[Step]) -> Generator[Event, None, None]:
        """Closes the fetcher at the end."""
        # Twice the limit for one host, since records are often on another than their manifests.
        pool = ThreadPoolExecutor(2 * self._request.settings.connections, "crawl")
        try:
            self._seen.update(step.target.url for step in steps)
            self._stack = steps[::-1]
            yield from self._drain(pool)
            owed = self._before.retry.items()
            self._push([Target(url, Role.MANIFEST, stamp=stamp) for url, stamp in owed])
            yield from self._drain(pool)
        finally:
            self._fetcher.close()
            pool.shutdown(wait=False, cancel_futures=True)
        yield from self._conclusion()

    def _drain(self, pool: ThreadPoolExecutor) -> Iterator[Event]:
        committed, idle = time.monotonic(), 0
        while self._stack:
            self._run_ahead(pool)
            step = self._stack.pop()
            idle += self._request.is_sample and step.target.role != Role.DELETED
            for event in self._take(step):
                if isinstance(event, Item | Unreadable):
                    idle = 0
                yield event
            self._taken += 1
            if idle >= _IDLE_STEPS or time.monotonic() - committed > _COMMIT_SECONDS:
                committed, idle = time.monotonic(), 0
                yield Checkpoint({})

    def _run_ahead(self, pool: ThreadPoolExecutor) -> None:
        lists_left = connections = self._request.settings.connections
        earned = 0 if self._request.is_sample else self._taken // 2
        ahead = min(_LEAST_AHEAD * connections + earned, _MOST_AHEAD * connections)
        for step in islice(reversed(self._stack), ahead):
            target = step.target
            if not step.future and target.role != Role.DELETED and self._passed(target) is None:
                step.future = pool.submit(step.work or partial(self._fetch, target))
            lists_left -= target.role == Role.LIST
            if not lists_left:  # each may be large
                return

    def _fetch(self, target: Target) -> Outcome:
        return Visit(self._fetcher, self._request, target).fetch(trust_stamp=self._trusts_dates)

    def _passed(self, target: Target) -> str | None:
        if self._before.passed and target.stamp and self._trusts_dates:
            return self._before.passed.get(version_of(target))
        return None

    def _take(self, step: Step) -> Iterator[Event]:
        target = step.target
        if target.role == Role.DELETED:
            if self._request.stored(target.url) or target.url in self._before.retry:
                yield Deletion(target.url)
            return
        shared = self._passed(target)
        if shared is not None and (not shared or shared in self._seen):
            self._pass_over(target, shared)
            return
        try:
            outcome = step.future.result() if step.future else self._fetch(target)
        except (HttpError, FormatError) as error:
            yield from self._failure(target, error)
            return
        except RecursionError:
            yield from self._failure(target, FormatError("It is nested too deeply. Flatten it."))
            return
        except MemoryError:
            reason = "It needs more memory than there is. Lower `connections`, or allow more."
            yield from self._failure(target, FormatError(reason))
            return
        if isinstance(outcome, Listing):
            yield from self._open(outcome, target)
        elif outcome:
            yield from self._found(outcome, target)
        elif self._request.stored(target.url):
            reason = "It no longer holds a record. The stored one stays while the page is listed."
            yield from self._failure(target, FormatError(reason))
        else:
            self._pass_over(target, "")

    def _found(self, found: Found, target: Target) -> Iterator[Item]:
        record = found.item.document
        if target.role == Role.PAGE and record != target.url:
            if record in self._seen:
                self._pass_over(target, record)
                return
            self._seen.add(record)
        if found.missed:
            self._remarks.add(Remark.SEE_ALSO, found.missed)
        if found.is_provisional:
            self._owe(target)
        # A change list or a stream may name a record without repeating its links.
        yield replace(found.item, listed_links=target.links or found.item.listed_links)

    def _pass_over(self, target: Target, shared_record: str) -> None:
        self._after.note_passed(target, shared_record)
        self._remarks.add(Remark.SHARED if shared_record else Remark.NO_RECORD, target.url)

    def _owe(self, target: Target) -> None:
        if self._has_stream:
            self._after.retry[target.url] = target.stamp

    def _failure(self, target: Target, error: Exception) -> Iterator[Event]:
        url = target.url
        is_list = target.role == Role.LIST or url in self._before.lists
        if url in self._before.lists:
            self._after.lists[url] = True
        if isinstance(error, HostGivenUp):
            self._gaps[str(error)] = None
        elif isinstance(error, Disallowed):
            self._remarks.add(Remark.DISALLOWED, url)
            self._is_whole &= not is_list
            if stored := self._request.stored(url):
                yield stored
        elif is_list:
            self._gaps[str(error) if url in str(error) else f"{url}: {error}"] = None
        elif isinstance(error, Gone) and self._request.stored(url):
            self._after.gone[url] = True
            yield Deletion(url)
        elif isinstance(error, Gone) and url in self._before.gone:
            self._after.gone[url] = True
            self._remarks.add(Remark.STILL_GONE, url)
        else:
            self._owe(target)
            shown = without_credentials(url)
            yield Unreadable(Item(b"", shown, url), str(error).replace(f"{shown} ", "It ", 1))

    def _open(self, listing: Listing, parent: Target) -> Iterator[Event]:
        if parent.role != Role.LIST:
            self._after.lists[parent.url] = True
        if listing.protocol == Protocol.STREAM:
            # Only a stream that is entered by one of its pages is not read from its end.
            self._is_whole &= parent.is_continuation or not listing.is_partial
            self._has_stream = True
            targets = list(self._stream.select(listing, parent.url))
        else:
            targets = in_reading_order(listing)
            if listing.capability.startswith("change"):
                self._has_changes = True  # whole only beside a resource list
            else:
                self._is_whole &= not listing.is_partial
            self._has_snapshot |= listing.capability == "resourcelist"
        place = listing.found_at or parent.url
        yield from (Notice(f"{place}: {warning}") for warning in listing.warnings)
        if listing.gap:
            self._gaps[f"{place}: {listing.gap}"] = None
        is_news = any(t.role != Role.LIST and t.url not in self._seen for t in targets)
        is_busy_stream = listing.protocol == Protocol.STREAM and len(listing.targets) > 1
        depth = 0 if is_news or is_busy_stream else parent.depth + 1
        if depth > MAX_DEPTH:
            self._dead_end(parent)
            return
        for target in targets:
            target.depth = depth
            target.obeys_robots = parent.obeys_robots or not listing.protocol.is_iiif
        if records := self._push(targets):
            self._expected += records
            yield Expected(self._expected)

    def _dead_end(self, last: Target) -> None:
        cause = f"{last.url} comes after {MAX_DEPTH} lists in a row that name no new record"
        self._gaps[f"{cause}, and was not followed. Give a list further down as the source."] = None
        self._dead_ends += 1
        if self._dead_ends >= _MOST_DEAD_ENDS:
            self._stack.clear()

    def _push(self, targets: list[Target]) -> int:
        """Returns how many records are to come of them."""
        steps = []
        for target in targets:
            if target.url not in self._seen:
                self._seen.add(target.url)
                steps.append(Step(target))
        if len(self._seen) > MAX_ADDRESSES:
            raise SourceError(
                f"The source lists more than {MAX_ADDRESSES:,} addresses. "
                "Ingest its parts as datasets of their own."
            )
        self._stack += reversed(steps)
        return sum(step.target.role in (Role.MANIFEST, Role.PAGE) for step in steps)

    def _conclusion(self) -> Iterator[Event]:
        yield from self._remarks.notices()
        if self._stream.skipped:
            yield Notice(
                "Activities that concern no manifest, or another stream, were skipped "
                f"({self._stream.skipped:,})."
            )
        if gaps := list(self._gaps):
            more = f" So it is with {len(gaps) - 3:,} more." if len(gaps) > 3 else ""
            raise SourceError(" ".join(gaps[:3]) + more)
        self._after.since = self._stream.newest
        whole = self._is_whole and (self._has_snapshot or not self._has_changes)
        yield End(whole, self._after.as_mark())
