"""Fetch records one by one, so that a record which breaks its page costs only itself."""

from dataclasses import replace

from muniment.ingest.events import Item, Unreadable
from muniment.ingest.sources.oai.pages import Entry, Page
from muniment.ingest.sources.oai.repository import Repository

_MOST_FAILURES_AT_FIRST = 10


class WayRoundFailed(Exception):
    """The records cannot be had one by one either."""


class SingleRecords:
    def __init__(self, repository: Repository, prefix: str) -> None:
        self._repository = repository
        self._prefix = prefix
        self._failures = 0
        # A record that was delivered. Asking for it again tells a bad record from an outage.
        self.known_good = ""
        self.fetched = 0

    def fetch(self, header: Item) -> Entry | Unreadable:
        """Raises WayRoundFailed if the fault seems to lie with the repository, not the record."""
        page = self._ask(header)
        if not _failure(page):
            self.known_good = header.key
            self.fetched += 1
            return page.entries[0]
        self._failures += 1
        if self.known_good:
            if _failure(self._ask(replace(header, key=self.known_good))):
                raise WayRoundFailed(f"GetRecord fails too ({_failure(page)})")
        elif self._failures >= _MOST_FAILURES_AT_FIRST:
            self.check_that_any_worked()
        return _unreadable(header, page)

    def fetch_again(self, key: str) -> Entry | Unreadable | None:
        """For a record that failed in an earlier run. None if it no longer exists."""
        header = Item(b"", self._repository.name, key)
        page = self._ask(header)
        if "idDoesNotExist" in page.errors:
            return None
        return _unreadable(header, page) if _failure(page) else page.entries[0]

    def check_that_any_worked(self) -> None:
        if self._failures and not self.known_good:
            raise WayRoundFailed("GetRecord fails too")

    def _ask(self, header: Item) -> Page:
        arguments = {"identifier": header.key, "metadataPrefix": self._prefix}
        return self._repository.ask_if_able("GetRecord", arguments, header.position or 1)


def _failure(page: Page) -> str:
    return page.damage or page.complaint or ("" if page.entries else "the answer has no record")


def _unreadable(header: Item, page: Page) -> Unreadable:
    reason = f"The repository lists {header.key} and cannot deliver it: {_failure(page)}."
    return Unreadable(header, f"{reason} Tell the provider; the next harvest asks for it again.")
