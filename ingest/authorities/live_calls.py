"""Calls to one live service: one at a time, paced, tried again, and over by a deadline."""

import json
import re
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from muniment.ingest.authorities.live_cache import Cache
from muniment.ingest.authorities.streams import MISSHAPEN
from muniment.ingest.http import HttpClient, HttpError, Reply
from muniment.ingest.http.waiting import retry_after
from muniment.kg.errors import FormatError
from muniment.kg.settings import Settings

T = TypeVar("T")

# Wikimedia asks for this much after a refusal that names no time.
LEAST_PAUSE = 5.0
_OUT_OF_TIME = "the run's time (live_max_seconds) is used up"


class Stopped(Exception):
    """The service is not asked again in this run."""


class Rejected(Exception):
    """The service finds fault with this one question."""


class Busy(Exception):
    """Worth asking again, though not within `seconds`."""

    def __init__(self, cause: str, seconds: float = 0.0) -> None:
        super().__init__(cause)
        self.seconds = seconds


class Caller:
    def __init__(
        self, settings: Settings, cache: Cache, url: str, interval: float, deadline: float
    ) -> None:
        self.url = url
        self._settings = settings
        self._cache = cache
        self._interval = interval
        self._deadline = deadline
        # The client's own retries would outrun our pace, and log addresses with a user name.
        self._client = HttpClient(replace(settings, http_retries=0), url)
        self._timer = threading.Timer(deadline - time.monotonic(), self._client.close)
        self._timer.daemon = True
        self._timer.start()

    def close(self) -> None:
        self._timer.cancel()
        self._client.close()

    def ask(
        self,
        url: str,
        params: Mapping[str, str],
        read: Callable[[Any, Reply], T],
        headers: Mapping[str, str] | None = None,
    ) -> T:
        """`read` gets the JSON whatever the status, since errors are told in the body."""
        for failures in range(self._settings.http_retries + 1):
            self._await_turn()
            try:
                return self._once(url, params, read, headers)
            except Busy as busy:
                cause = str(busy)
                backoff = self._settings.http_backoff * 2 ** min(failures, 30)
                self._cache.postpone(self.url, max(busy.seconds, backoff))
                if busy.seconds > self._deadline - time.monotonic():
                    raise Stopped(f"{cause}; it is left alone for {busy.seconds:,.0f} s") from None
        raise Stopped(cause)

    def _await_turn(self) -> None:
        left = self._deadline - time.monotonic()
        wait = self._cache.take_turn(self.url, self._interval, left)
        if wait >= left:
            is_paused = wait > self._interval
            raise Stopped(f"it is left alone for {wait:,.0f} s more" if is_paused else _OUT_OF_TIME)
        time.sleep(wait)

    def _once(
        self,
        url: str,
        params: Mapping[str, str],
        read: Callable[[Any, Reply], T],
        headers: Mapping[str, str] | None,
    ) -> T:
        try:
            reply = self._client.get(url, params, headers, wants_body=_unless_busy)
        except HttpError as error:
            if time.monotonic() >= self._deadline:
                raise Stopped(_OUT_OF_TIME) from None
            raise Busy(re.sub(r"\?\S*[^\s:]", "", str(error)).rstrip(".")) from None
        try:
            found = read(json.loads(reply.body), reply)
            if reply.ok or (reply.status == 404 and b'"status"' in reply.body):  # a GeoNames miss
                return found
        except (FormatError, *MISSHAPEN):
            pass
        if reply.ok:
            raise Busy("its answer is cut short, or is not the JSON expected")
        failure = Busy if reply.status >= 500 else Stopped
        raise failure(f"it answered with HTTP {reply.status}")


def _unless_busy(reply: Reply) -> bool:
    seconds = retry_after(reply)
    if seconds is not None or reply.status == 429:
        pause = LEAST_PAUSE if seconds is None else seconds
        raise Busy(f"it answered with HTTP {reply.status}", pause)
    return True
