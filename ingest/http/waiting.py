"""How long to wait before asking again, and when to give up."""

import logging
import re
import threading
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

from muniment.ingest.http.replies import HttpError, Overloaded, Reply
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

# Retry-After is a working server pacing us, so it does not use up the retries.
MOST_PAUSES = 50
_LONGEST_SECONDS = 10 * 365 * 86400


class Retries:
    """The patience that is left for one request."""

    def __init__(self, settings: Settings, closed: threading.Event) -> None:
        self._settings = settings
        self._closed = closed
        self._pauses = 0
        self.failures = 0

    def back_off(self, url: str, cause: str, factor: int = 1) -> bool:
        """Wait after a failure. False, at once, if the retries are spent."""
        if self.failures >= self._settings.http_retries:
            return False
        seconds = self._settings.http_backoff * factor * 2 ** min(self.failures, 30)
        self.failures += 1
        self._wait(url, cause, min(seconds, self._settings.http_max_wait))
        return True

    def pause(self, url: str, seconds: float) -> None:
        """Wait as long as the server asks, within limits."""
        if seconds > self._settings.http_max_wait:
            when = datetime.now(UTC) + timedelta(seconds=seconds)
            raise Overloaded(
                f"{url} asks us to wait {seconds:,.0f} s, which is over http_max_wait "
                f"({self._settings.http_max_wait:g} s). Run again after "
                f"{when:%Y-%m-%d %H:%M:%S} UTC, or raise that setting."
            )
        self._pauses += 1
        if self._pauses > MOST_PAUSES:
            raise Overloaded(f"{url} is still busy after {MOST_PAUSES} waits. Try again later.")
        self._wait(url, "the server is busy", max(seconds, self._settings.http_backoff))

    def _wait(self, url: str, cause: str, seconds: float) -> None:
        if not self._closed.is_set():
            log.warning("%s: %s. Asking again in %g s.", url, cause, round(seconds, 2))
        if self._closed.wait(seconds):
            raise HttpError(f"{url} was not fetched, because the run was stopped.")


def retry_after(reply: Reply) -> float | None:
    """The seconds asked for. Some servers send the header with every answer, meaning nothing."""
    if reply.status not in (429, 503):
        return None
    value = reply.headers.get("retry-after", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return min(float(value), _LONGEST_SECONDS)
    if not (until := http_date(value)):
        return None
    # The server's clock may be off, so its date is measured against its own time.
    now = http_date(reply.headers.get("date", "")) or datetime.now(UTC)
    return min(max((until - now).total_seconds(), 0), _LONGEST_SECONDS)


def http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
