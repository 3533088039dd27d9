"""Requests from many threads, kept polite host by host."""

import re
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from muniment.ingest.events import Request
from muniment.ingest.http import (
    HttpClient,
    HttpError,
    Reply,
    is_web_url,
    status_error,
    without_credentials,
)
from muniment.ingest.http.replies import Overloaded, Unreachable

if TYPE_CHECKING:
    from protego import Protego

# A host that fails to answer this many requests in a row is left alone for the rest of the run.
MOST_FAILURES = 20
_AGENT = "Muniment"
_ROBOTS_BYTES = 512 * 1024
_MEDIA_TYPE = re.compile(r"\s*(?:(?:image|audio|video|font|model)/|application/(?:pdf|epub))", re.I)


class Disallowed(HttpError):
    """robots.txt forbids the request."""


class HostGivenUp(HttpError):
    """Its message is the same for every request to that host."""


@dataclass
class _Host:
    origin: str
    slots: threading.Semaphore
    lock: threading.Lock = field(default_factory=threading.Lock)
    robots: str | None = None
    rules: "Protego | None" = None
    delay: float = 0.0
    next_turn: float = 0.0
    failures: int = 0
    given_up: str = ""


class Fetcher:
    def __init__(self, request: Request) -> None:
        self._settings = request.settings
        self._location = request.location if is_web_url(request.location) else ""
        # The source's address as it may be stored and shown.
        self.source = without_credentials(self._location)
        named = request.linked_from or request.location
        self.client = HttpClient(request.settings, named if is_web_url(named) else "")
        self._hosts: dict[str, _Host] = {}
        self._closed = threading.Event()

    def close(self) -> None:
        self._closed.set()
        self.client.close()

    def get(self, url: str, headers: Mapping[str, str], *, obey_robots: bool) -> Reply:
        """The reply, whatever its status. Images, sound and the like come without their body."""
        host = self._host(url)
        if obey_robots:
            self._check(url)
        with host.slots:
            if host.given_up:
                raise HostGivenUp(host.given_up)
            self._await_turn(host)
            try:
                reply = self.client.get(
                    self._location if url == self.source else url,
                    headers=headers,
                    on_redirect=self._check if obey_robots else None,
                    wants_body=_is_no_media,
                )
            except (Unreachable, Overloaded) as error:
                self._count_failure(host, error)
                raise
        if reply.unavailable:
            self._count_failure(host, status_error(reply))
        else:
            host.failures = 0
        return reply

    def robots_of(self, url: str) -> str:
        """The text of the robots.txt that governs an address, fetched once."""
        host = self._host(url)
        with host.lock:
            if host.robots is None:
                host.robots = ""
                self._load_robots(host)
        if host.given_up:
            raise HostGivenUp(host.given_up)
        return host.robots

    def _host(self, url: str) -> _Host:
        try:
            parts = urlsplit(url)
        except ValueError as error:
            raise HttpError(f"{url} is not a valid address. Tell the provider.") from error
        origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}".lower()
        if origin not in self._hosts:
            slots = threading.Semaphore(self._settings.connections)
            self._hosts.setdefault(origin, _Host(origin, slots))
        return self._hosts[origin]

    def _check(self, url: str) -> None:
        self.robots_of(url)
        if (rules := self._host(url).rules) and not rules.can_fetch(url, _AGENT):
            raise Disallowed(f"robots.txt disallows {url}.")

    def _load_robots(self, host: _Host) -> None:
        from protego import Protego

        try:
            reply = self.client.get(f"{host.origin}/robots.txt")
            if reply.status == 429 or reply.status >= 500:
                raise status_error(reply)
        except HttpError as error:
            host.given_up = f"Without its robots.txt, {host.origin} may not be crawled: {error}"
            return
        if reply.ok:
            host.robots = reply.body[:_ROBOTS_BYTES].decode("utf-8-sig", "replace")
            host.rules = Protego.parse(host.robots)
            host.delay = host.rules.crawl_delay(_AGENT) or 0.0
        if host.delay > self._settings.http_max_wait:
            host.given_up = (
                f"{host.origin}/robots.txt asks for {host.delay:g} s between requests, which is "
                "over http_max_wait. Raise that setting, or ask the provider for a shorter delay."
            )

    def _await_turn(self, host: _Host) -> None:
        if host.delay:
            with host.lock:
                now = time.monotonic()
                turn = max(now, host.next_turn)
                host.next_turn = turn + host.delay
            self._closed.wait(turn - now)

    def _count_failure(self, host: _Host, error: HttpError) -> None:
        host.failures += 1
        if not host.given_up and (host.failures >= MOST_FAILURES or isinstance(error, Overloaded)):
            host.given_up = f"No more was asked of {host.origin}: {error}"


def _is_no_media(reply: Reply) -> bool:
    return not _MEDIA_TYPE.match(reply.headers.get("content-type", ""))
