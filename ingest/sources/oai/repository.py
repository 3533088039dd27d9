"""Ask a repository one question at a time, and ask again when the answer is damaged."""

from dataclasses import dataclass

from muniment.ingest.http import BrokenTransfer, HttpClient, HttpError, status_error
from muniment.ingest.http.waiting import http_date
from muniment.ingest.sources.oai.endpoint import Endpoint
from muniment.ingest.sources.oai.pages import Page, child_text, read_page

_MOST_PAGES_OF_SETS = 2000


class Refused(HttpError):
    """A status such as 403 or 404, with no OAI-PMH error in the body."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Identity:
    """The defaults are what is safe to assume of a repository that does not say."""

    takes_seconds: bool = False
    keeps_deletions: bool = False


class Repository:
    def __init__(self, client: HttpClient, endpoint: Endpoint) -> None:
        self._client = client
        self.endpoint = endpoint
        self.name = endpoint.name

    def ask(self, verb: str, arguments: dict[str, str] | None = None, position: int = 1) -> Page:
        """The page may be damaged. Raises HttpError if the server is away, busy or closed to us."""
        question = {"verb": verb, **(arguments or {})}
        retries = self._client.retries()
        fullest = Page()
        while True:
            page, worth_repeating = self._ask_once(question, position)
            page.retried |= retries.failures > 0
            if not page.damage:
                return page
            fullest = max(page, fullest, key=lambda attempt: len(attempt.entries))
            if not worth_repeating or not retries.back_off(self.name, page.damage):
                return fullest

    def identify(self) -> Identity:
        page = self.ask_if_able("Identify")
        return Identity(
            takes_seconds="hh" in page.text("granularity").lower(),
            keeps_deletions=page.text("deletedRecord").lower() == "persistent",
        )

    def formats(self) -> dict[str, str]:
        """Namespaces by prefix. Empty if the repository cannot say."""
        offers = self.ask_if_able("ListMetadataFormats").all("metadataFormat")
        return {
            prefix: child_text(offer, "metadataNamespace")
            for offer in offers
            if (prefix := child_text(offer, "metadataPrefix"))
        }

    def sets(self) -> list[str] | None:
        """None if the repository cannot list them all."""
        specs: dict[str, None] = {}
        token = ""
        for _ in range(_MOST_PAGES_OF_SETS):
            page = self.ask_if_able("ListSets", {"resumptionToken": token} if token else None)
            if "noSetHierarchy" in page.errors:
                return []
            if page.damage or page.errors:
                return None
            known = len(specs)
            specs |= dict.fromkeys(child_text(entry, "setSpec") for entry in page.all("set"))
            if not (token := page.token):
                return list(specs)
            if len(specs) == known:
                break
        return None

    def selection(self, prefix: str) -> dict[str, str]:
        arguments = {"metadataPrefix": prefix, "set": self.endpoint.set}
        return {name: value for name, value in arguments.items() if value}

    def ask_if_able(
        self, verb: str, arguments: dict[str, str] | None = None, position: int = 1
    ) -> Page:
        """For questions that a harvest can do without, where even a 404 is no reason to stop."""
        try:
            return self.ask(verb, arguments, position)
        except Refused as refusal:
            if refusal.status in (401, 403):
                raise
            return Page(damage=f"the answer is HTTP {refusal.status}")

    def _ask_once(self, question: dict[str, str], position: int) -> tuple[Page, bool]:
        verb = question["verb"]
        try:
            reply = self._client.get(self.endpoint.url, question)
        except BrokenTransfer as error:
            received = read_page(error.received, verb, self.name, position, "")
            return Page(received.entries, damage="the answer is cut short"), False
        page = read_page(reply.body, verb, self.name, position, reply.charset)
        page.retried = reply.retried
        page.date = page.date or http_date(reply.headers.get("date", ""))
        if reply.unavailable:
            raise status_error(reply)
        # Some repositories send the protocol's errors under a status such as 422.
        if reply.ok or page.errors:
            return page, True
        if reply.status < 500:
            raise Refused(str(status_error(reply)), reply.status)
        # The client has already repeated this request.
        return Page(page.entries, damage=f"the answer is HTTP {reply.status}"), False
