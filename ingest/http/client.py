"""A polite HTTP client with bounds on time, size and destination. Threads may share one."""

import io
import ssl
import threading
import zlib
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from importlib.metadata import version
from typing import BinaryIO, Self, TypeAlias

import httpcore
import httpx

from muniment.ingest.http.addresses import PrivateAddress
from muniment.ingest.http.bodies import TooLarge, capped, unpacked
from muniment.ingest.http.replies import BrokenTransfer, HttpError, Reply, Unreachable, status_error
from muniment.ingest.http.transport import TooSlow, Transport
from muniment.ingest.http.urls import (
    may_share_credentials,
    parse_url,
    with_params,
    without_credentials,
)
from muniment.ingest.http.waiting import Retries, retry_after
from muniment.kg.settings import MB, Settings

PEEK_BYTES = 64 * 1024
_MOST_REDIRECTS = 10
_PASSING_FAULTS = (
    httpcore.NetworkError,
    httpcore.TimeoutException,
    httpcore.ProtocolError,
    httpcore.ProxyError,
    zlib.error,
)

# Takes the head of a reply and its raw body, and keeps what it wants of the body.
_Reader: TypeAlias = Callable[[Reply, Iterator[bytes]], None]
_Check: TypeAlias = Callable[[str], None]


class HttpClient:
    """`source_url` is what the operator named. Only its host may be on a private address.

    It is empty for a local file, which has no host.
    """

    def __init__(self, settings: Settings, source_url: str) -> None:
        self._settings = settings
        self._source = parse_url(source_url) if source_url else httpx.URL()
        self._closed = threading.Event()
        host = self._source.raw_host.decode()
        self._transport = Transport(host, settings.http_timeout, self._closed)
        # Some repositories tie their resumption tokens to a session.
        self._cookies = httpx.Cookies()
        self._headers = {
            "User-Agent": _user_agent(settings.contact),
            "Accept": "*/*",
            "Accept-Encoding": "gzip",
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Requests and waits under way in other threads end with HttpError."""
        self._closed.set()
        self._transport.close()

    def retries(self) -> Retries:
        """The same back-off, for a caller that finds fault with a body."""
        return Retries(self._settings, self._closed)

    def get(
        self,
        url: str,
        params: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        *,
        on_redirect: _Check | None = None,
        wants_body: Callable[[Reply], bool] = lambda reply: True,
    ) -> Reply:
        """The reply, whatever its status. `on_redirect` may refuse an address by raising."""
        body = io.BytesIO()
        copy = self._copier(body, "max_document_mb")

        def read(reply: Reply, chunks: Iterator[bytes]) -> None:
            if wants_body(reply):
                copy(reply, chunks)

        try:
            reply = self._fetch(url, params, headers, read, on_redirect)
        except BrokenTransfer as error:
            error.received = body.getvalue()
            raise
        return replace(reply, body=body.getvalue())

    def peek(self, url: str, params: Mapping[str, str] | None = None) -> Reply:
        """As `get`, with only the first 64 KB of the body."""
        body = bytearray()

        def read(reply: Reply, chunks: Iterator[bytes]) -> None:
            body.clear()
            for chunk in unpacked(capped(chunks, MB), reply.headers):
                body.extend(chunk)
                if len(body) >= PEEK_BYTES:
                    return

        reply = self._fetch(url, params, None, read)
        return replace(reply, body=bytes(body[:PEEK_BYTES]))

    def download(self, url: str, file: BinaryIO) -> Reply:
        """Replace the contents of `file` with the body, and leave it at its start."""
        copy = self._copier(file, "max_source_mb")

        def read(reply: Reply, chunks: Iterator[bytes]) -> None:
            if reply.ok:
                copy(reply, chunks)

        reply = self._fetch(url, None, None, read)
        if not reply.ok:
            raise status_error(reply)
        file.seek(0)
        return reply

    def _copier(self, file: BinaryIO, setting: str) -> _Reader:
        limit = getattr(self._settings, setting) * MB

        def copy(reply: Reply, chunks: Iterator[bytes]) -> None:
            announced = reply.headers.get("content-length", "")
            try:
                if announced.isdecimal() and int(announced) > limit and reply.status != 304:
                    raise TooLarge
                file.seek(0)
                file.truncate()
                for chunk in capped(unpacked(capped(chunks, limit), reply.headers), limit):
                    file.write(chunk)
                file.flush()
            except TooLarge:
                raise HttpError(
                    f"{reply.url} is larger than {limit // MB:,} MB. "
                    f"If that is expected, raise the setting {setting}."
                ) from None
            except OSError as error:
                raise HttpError(
                    f"{reply.url} could not be saved: {error.strerror}. Check the disk."
                ) from error

        return copy

    def _fetch(
        self,
        location: str,
        params: Mapping[str, str] | None,
        headers: Mapping[str, str] | None,
        read: _Reader,
        on_redirect: _Check | None = None,
    ) -> Reply:
        url = with_params(parse_url(location), params)
        shown = without_credentials(url)
        retries = self.retries()
        while not self._closed.is_set():
            hops = [url]
            try:
                reply = self._follow(hops, headers or {}, read, on_redirect)
            except _PASSING_FAULTS as fault:
                cause, error = self._explain(_route(hops), fault)
                if _is_bad_certificate(fault) or not retries.back_off(shown, cause):
                    raise error from fault
                continue
            if (seconds := retry_after(reply)) is not None:
                retries.pause(shown, seconds)
                continue
            may_pass = reply.status in (408, 429) or reply.status >= 500
            factor = 4 if reply.status in (429, 503) else 1
            if not (may_pass and retries.back_off(shown, f"HTTP {reply.status}", factor)):
                return replace(reply, retried=retries.failures > 0)
        raise HttpError(f"{shown} was not fetched, because the run was stopped.")

    def _follow(
        self,
        hops: list[httpx.URL],
        headers: Mapping[str, str],
        read: _Reader,
        on_redirect: _Check | None,
    ) -> Reply:
        """Each redirect is added to `hops`."""
        url = first = hops[0]
        for _ in range(_MOST_REDIRECTS + 1):
            request = self._request(url, headers, may_share_credentials(first, url))
            shown = without_credentials(url)
            try:
                with self._transport.open(request) as (head, chunks):
                    if "set-cookie" in head.headers:
                        self._cookies.extract_cookies(head)
                    if not head.has_redirect_location:
                        charset = head.charset_encoding or ""
                        reply = Reply(head.status_code, head.headers, shown, charset=charset)
                        read(reply, chunks)
                        return reply
            except PrivateAddress as address:
                raise HttpError(
                    f"{_route(hops)}: {address} is a private address and not the source's own "
                    "host, so it was not contacted. If you trust it, name it as the source."
                ) from None
            except TooLarge:
                raise HttpError(f"{shown} sends data that unpacks to nothing. Check it.") from None
            url = parse_url(head.headers["location"], base=url)
            hops.append(url)
            if on_redirect:
                on_redirect(str(url))
        raise HttpError(
            f"{without_credentials(first)} redirects more than {_MOST_REDIRECTS} times. "
            "Check the address; it may need a login."
        )

    def _request(self, url: httpx.URL, given: Mapping[str, str], as_asked: bool) -> httpx.Request:
        headers = httpx.Headers(self._headers)
        headers.update(given)
        if not as_asked:
            headers.pop("authorization", None)
            headers.pop("cookie", None)
        if self._source.userinfo and may_share_credentials(self._source, url):
            pair = f"{self._source.username}:{self._source.password}".encode()
            headers.setdefault("Authorization", f"Basic {b64encode(pair).decode()}")
        bare = url.copy_with(userinfo=b"") if url.userinfo else url
        request = httpx.Request("GET", bare, headers=headers)
        if self._cookies:
            self._cookies.set_cookie_header(request)
        return request

    def _explain(self, url: str, fault: Exception) -> tuple[str, HttpError]:
        kind: type[HttpError] = Unreachable
        advice = "Try again later, or raise the setting http_timeout."
        if isinstance(fault, TooSlow):
            cause = "the answer comes too slowly"
        elif isinstance(fault, httpcore.TimeoutException):
            cause = f"no answer within {self._settings.http_timeout:g} s"
        elif _is_bad_certificate(fault):
            cause = f"its certificate is not trusted ({fault})"
            advice = "Tell the provider, or name a file of trusted authorities in SSL_CERT_FILE."
        elif isinstance(fault, httpcore.ConnectError | httpcore.ProxyError):
            cause = f"no connection could be made ({fault})"
            advice = "Check the address, the network and any proxy, then run again."
        else:
            cause = f"the answer broke off ({fault})"
            kind, advice = BrokenTransfer, "Try again later, and tell the provider if it lasts."
        return cause, kind(f"{url}: {cause}. {advice}")


def _route(hops: list[httpx.URL]) -> str:
    first, last = without_credentials(hops[0]), without_credentials(hops[-1])
    return first if first == last else f"{first} redirects to {last}"


def _is_bad_certificate(fault: Exception) -> bool:
    return any(isinstance(cause, ssl.SSLCertVerificationError) for cause in fault.args)


def _user_agent(contact: str) -> str:
    printable = " ".join(contact.split()).encode("ascii", "backslashreplace").decode()
    return f"Muniment/{version('muniment')}" + (f" ({printable})" if printable else "")
