"""What is remembered: how far a list has come (the resume), and where the next begins (the mark).

The mark holds `prefix`; `since`, the repository's time when the last complete list began;
`listed`, our time of the last list of everything; and `missing`, the identifiers to ask for again.
"""

from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, Self

from muniment.ingest.events import Checkpoint, End, Event, Notice, Request
from muniment.ingest.sources.oai.pages import parse_moment
from muniment.ingest.sources.oai.repository import Identity

# completeListSize may be an estimate, but not one that is further off than this.
_TOLERATED_SHORTFALL = 0.1


@dataclass
class Progress:
    prefix: str
    # The `from` argument. Empty when everything is listed.
    since: str = ""
    verb: str = "ListRecords"
    # The responseDate of the first page.
    started: str = ""
    missing: list[str] = field(default_factory=list)
    announced: int = 0
    # How many records the longest of the abandoned passes through the list had.
    reached: int = 0
    # The rest is about the present pass.
    token: str = ""
    count: int = 0
    # Something the list did that a sound one does not.
    oddity: str = ""

    @classmethod
    def saved(cls, request: Request) -> Self | None:
        try:
            progress = cls(**request.resume)
        except TypeError:
            return None  # nothing saved, or saved in another form
        return progress if progress.token and not (request.full and progress.since) else None

    @property
    def shortfall(self) -> int:
        return max(self.announced - self.count, 0)

    @property
    def is_far_short(self) -> bool:
        return self.shortfall > self.announced * _TOLERATED_SHORTFALL

    @property
    def has_shrunk(self) -> bool:
        return self.count < self.reached * (1 - _TOLERATED_SHORTFALL)

    def start_over(self) -> None:
        self.reached = max(self.reached, self.count)
        self.token, self.count, self.oddity = "", 0, ""

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(asdict(self))


def from_arguments(request: Request, identity: Identity, in_set: bool) -> list[str]:
    """The values of `from` to try in turn, as Identify does not always tell the truth."""
    since = parse_moment(request.mark.get("since", ""))
    if not since or request.full or _whole_list_is_due(request, identity, in_set):
        return [""]
    seconds = f"{since - timedelta(seconds=1):%Y-%m-%dT%H:%M:%SZ}"
    day = since - timedelta(days=1)
    if identity.takes_seconds:
        return [seconds, f"{day:%Y-%m-%d}", ""]
    return [f"{day:%Y-%m-%d}", seconds, ""]


def conclusion(progress: Progress, request: Request, name: str) -> list[Event]:
    """The last events for a list that came to its end."""
    of_everything = not progress.since
    doubt = _doubt(progress, request) if of_everything else ""
    mark: dict[str, Any] = request.mark | {"prefix": progress.prefix, "missing": progress.missing}
    # What a thin list left out must still be within the dates of the next one.
    if not progress.is_far_short and (progress.count or not of_everything):
        if progress.started:
            mark["since"] = progress.started
        if of_everything:
            mark |= {"listed": datetime.now(UTC).isoformat()}
    events: list[Event] = []
    if progress.announced and progress.announced != progress.count:
        sizes = f"announced {progress.announced:,} records and delivered {progress.count:,}"
        events.append(Notice(f"{name} {sizes}."))
    if doubt:
        events.append(Notice(f"{name}: {doubt}, so no record is removed for being absent."))
    return [*events, End(whole=of_everything and not doubt, mark=mark)]


def _whole_list_is_due(request: Request, identity: Identity, in_set: bool) -> bool:
    days = request.settings.full_harvest_days
    # Leaving a set sends no deletion, even where deletions are kept.
    if not days or (identity.keeps_deletions and not in_set):
        return False
    listed = parse_moment(request.mark.get("listed", ""))
    return not listed or (datetime.now(UTC) - listed).total_seconds() >= days * 86400


def _doubt(progress: Progress, request: Request) -> str:
    """Why a record that is absent from the list may exist all the same."""
    if not progress.count and not request.full:
        return "the list is empty and --full was not given"
    if progress.shortfall:
        return "the list is shorter than announced"
    return "" if progress.announced else progress.oddity
