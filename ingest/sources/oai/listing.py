"""Follow a list's resumption tokens, and notice when they stop leading anywhere."""

from collections.abc import Iterator

from muniment.ingest.events import Notice
from muniment.ingest.sources.oai.pages import Page
from muniment.ingest.sources.oai.progress import Progress
from muniment.ingest.sources.oai.repeats import Repeats
from muniment.ingest.sources.oai.repository import Refused, Repository
from muniment.ingest.sources.oai.selection import check_prefix, check_set
from muniment.kg.errors import SourceError

_MOST_REPEATED_PAGES = 3
# Repositories that filter after paging can have long runs of empty pages.
_MOST_EMPTY_PAGES = 1000


class TokenLost(Exception):
    """The list cannot go on from here, but a new one might get further."""


class DamagedPage(Exception):
    def __init__(self, page: Page) -> None:
        super().__init__(page.damage)
        self.page = page


class EndlessList(SourceError):
    """Tokens keep coming and records do not."""


class Listing:
    """One pass through a list, from where `progress` stands. It keeps `progress` up to date."""

    def __init__(self, repository: Repository, progress: Progress, repeats: Repeats) -> None:
        self._repository = repository
        self._progress = progress
        self._repeats = repeats
        self._token_is_cursor = False
        self.notices: list[Notice] = []

    def first_page(self, from_arguments: list[str]) -> Page:
        repository, progress = self._repository, self._progress
        for progress.since in from_arguments:
            dates = {"from": progress.since} if progress.since else {}
            page = repository.ask(progress.verb, repository.selection(progress.prefix) | dates)
            if "badArgument" not in page.errors:
                break
        if page.date and not progress.started:
            progress.started = page.date.isoformat()
        if page.damage:
            raise DamagedPage(page)
        if not page.entries and not page.token:
            if progress.verb == "ListIdentifiers":  # asked only when there are records to get
                raise DamagedPage(Page(damage=page.complaint or "the list is empty"))
            self._explain_absence(page)
        return page

    def next_page(self, resuming: bool = False) -> Page:
        progress = self._progress
        arguments = {"resumptionToken": progress.token}
        try:
            page = self._repository.ask(progress.verb, arguments, progress.count + 1)
        except Refused as refusal:
            if refusal.status in (401, 403):
                raise
            raise TokenLost(f"its token was answered with HTTP {refusal.status}") from refusal
        if page.damage:
            raise DamagedPage(page)
        if page.errors.keys() - {"noRecordsMatch"}:
            raise TokenLost(f"its token was answered with {page.complaint}")
        # Sent twice, a spent token may look like the end, and one that names a cursor kept by
        # the server skips a page.
        self._token_is_cursor |= page.token == progress.token
        may_have_skipped = self._token_is_cursor or not (page.entries or page.token)
        if may_have_skipped and (resuming or page.retried):
            raise TokenLost("its token may not work twice")
        return page

    def pages(self, page: Page) -> Iterator[Page]:
        """The given page and those after it, except repeated ones."""
        progress = self._progress
        repeated = empty = largest = last = 0
        while True:
            progress.token = page.token
            progress.announced = max(progress.announced, page.announced)
            if self._repeats.is_repeated(page):
                repeated += 1
                progress.oddity = "the list repeated a page"
            else:
                progress.count += len(page.entries)
                if page.entries:
                    repeated = empty = 0
                    last = len(page.entries)
                    largest = max(largest, last)
                else:
                    empty += 1
                yield page
            if not page.token:
                break
            if repeated >= _MOST_REPEATED_PAGES or empty >= _MOST_EMPTY_PAGES:
                raise EndlessList(
                    f"{self._repository.name} keeps sending {'the same' if repeated else 'empty'} "
                    f"pages after {progress.count:,} records, so the list is incomplete. "
                    "Tell the provider that its resumption tokens do not advance."
                )
            page = self.next_page()
        # A token too many is harmless, but an expired one may be answered in the same way.
        if not page.entries and last and (last == largest or progress.is_far_short):
            progress.oddity = "the last token led to no records"
        # A sound list that came in pages ends with an empty token, so its size was only a guess.
        if page.entries and progress.is_far_short and not page.all("resumptionToken"):
            progress.oddity = "a page came without its token"
        if progress.oddity and progress.is_far_short:
            raise TokenLost(f"{progress.oddity}, though {progress.announced:,} were announced")

    def _explain_absence(self, page: Page) -> None:
        repository, progress = self._repository, self._progress
        failed = page.errors.keys() - {"noRecordsMatch"}
        if failed or not progress.since:
            check_prefix(repository, progress.prefix)
        self.notices += check_set(repository, progress.prefix)
        if failed:
            raise SourceError(
                f"{repository.name} answers {progress.verb} for {progress.prefix} with "
                f"{page.complaint}. Check the address, --prefix and --set."
            )
