"""Work out whether saved OAI-PMH responses make up a whole list."""

from muniment.ingest.xml_parsing import Element


class SavedList:
    def __init__(self) -> None:
        self.pages = 0
        self._records = self._announced = 0
        self._starts = self._ends = self._has_error = False
        # Resumption tokens that pages end with, each with its page, and those they answer.
        self._given: dict[str, str] = {}
        self._answered: set[str] = set()

    def add_page(self, name: str, envelope: Element, records: int) -> None:
        request = envelope.find("{*}request")
        arguments = {} if request is None else dict(request.items())
        token = envelope.find("{*}ListRecords/{*}resumptionToken")
        about = {} if token is None else dict(token.items())
        following = "" if token is None else (token.text or "").strip()
        self.pages += 1
        self._records += records
        if (size := about.get("completeListSize", "")).isdecimal() and len(size) < 12:
            self._announced = max(self._announced, int(size))
        if following:
            self._given[following] = name
        if answered := arguments.get("resumptionToken", "").strip():
            self._answered.add(answered)
        is_first = about.get("cursor", "0") == "0" and not answered
        self._starts |= is_first and not arguments.keys() & {"from", "until"}
        self._ends |= not following

    def add_error(self) -> None:
        """It may stand where a page was meant to be."""
        self._has_error = True

    @property
    def is_whole(self) -> bool:
        # Not every repository repeats the token it was sent, nor announces a size.
        is_unbroken = self._answered == self._given.keys() or (
            not self._answered and self._records >= self._announced
        )
        return self._starts and self._ends and is_unbroken and not self._has_error

    def what_is_left_out(self) -> str:
        if self._given and not self._ends:
            page = [*self._given.values()][-1]
            return (
                f"{page} ends with a resumption token: it is a saved page of a longer OAI-PMH "
                "list, whose further pages were not fetched. To get them all, give the "
                "repository's own address. No other record counts as deleted."
            )
        return "This is only part of an OAI-PMH list, so no other record counts as deleted."
