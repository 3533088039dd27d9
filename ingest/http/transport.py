"""Connections: made only to addresses that were checked, and read under a deadline.

httpx's own transport has no hook between resolving a name and connecting to it, so this one
is built on httpcore, the layer below.
"""

import ssl
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.request import getproxies, proxy_bypass

import httpcore
import httpx

from muniment.ingest.http.addresses import is_loopback, public_addresses
from muniment.ingest.http.replies import HttpError

# A server may fall this many timeouts behind the slowest rate that we put up with.
_PATIENCE = 5
_SLOWEST_BYTES_PER_SECOND = 4096
_POLL_SECONDS = 0.1


class TooSlow(httpcore.TimeoutException):
    """The server sends just enough to escape the timeout."""


class Deadline(threading.local):
    """When the calling thread's request must be over. Real progress postpones it."""

    def __init__(self, timeout: float, closed: threading.Event) -> None:
        self._allowance = _PATIENCE * timeout
        self._closed = closed
        self.restart()

    def restart(self) -> None:
        self._end = time.monotonic() + self._allowance

    def credit(self, size: int) -> None:
        earned = self._end + size / _SLOWEST_BYTES_PER_SECOND
        self._end = min(earned, time.monotonic() + self._allowance)

    def check(self) -> None:
        if self._closed.is_set():
            raise httpcore.ReadError("the client was closed")
        if time.monotonic() > self._end:
            raise TooSlow


class Transport:
    def __init__(self, trusted_host: str, timeout: float, closed: threading.Event) -> None:
        self.deadline = Deadline(timeout, closed)
        self._trusted_host = trusted_host
        self._timeouts = {"connect": timeout, "read": timeout, "write": timeout}
        self._proxies = getproxies()
        self._pools: dict[tuple[str, str], httpcore.ConnectionPool] = {}
        self._lock = threading.Lock()

    @contextmanager
    def open(self, request: httpx.Request) -> Iterator[tuple[httpx.Response, Iterator[bytes]]]:
        """The head of the response, and its body as it comes over the wire."""
        url = request.url
        proxy = self._proxy_for(url)
        if proxy and url.raw_host.decode() != self._trusted_host:
            # Behind a proxy, public names often do not resolve here at all.
            with suppress(OSError, UnicodeError):
                public_addresses(url.raw_host.decode())
        self.deadline.restart()
        with self._pool(url.scheme, proxy).stream(
            "GET",
            httpcore.URL(scheme=url.scheme, host=url.raw_host, port=url.port, target=url.raw_path),
            headers=request.headers.raw,
            extensions={"timeout": self._timeouts},
        ) as answer:
            head = httpx.Response(answer.status, headers=answer.headers, request=request)
            yield head, self._credited(answer.iter_stream())

    def close(self) -> None:
        with self._lock:
            for pool in self._pools.values():
                pool.close()

    def _credited(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.deadline.credit(len(chunk))
            yield chunk

    def _proxy_for(self, url: httpx.URL) -> str:
        proxy = self._proxies.get(url.scheme) or self._proxies.get("all")
        if not proxy or is_loopback(url.host) or proxy_bypass(url.netloc.decode()):
            return ""
        return proxy if "://" in proxy else f"http://{proxy}"

    def _pool(self, scheme: str, proxy: str) -> httpcore.ConnectionPool:
        with self._lock:
            if (scheme, proxy) not in self._pools:
                through = _parse_proxy(proxy) if proxy else None
                trusted = through.url.host.decode() if through else self._trusted_host
                self._pools[scheme, proxy] = httpcore.ConnectionPool(
                    ssl_context=httpx.create_ssl_context() if scheme == "https" else None,
                    proxy=through,
                    max_connections=None,
                    max_keepalive_connections=20,
                    keepalive_expiry=5,
                    network_backend=_Backend(trusted, self.deadline),
                )
            return self._pools[scheme, proxy]


def _parse_proxy(text: str) -> httpcore.Proxy:
    with suppress(httpx.InvalidURL, ValueError):
        proxy = httpx.Proxy(text)
        if proxy.url.scheme in ("http", "https"):
            return httpcore.Proxy(str(proxy.url), auth=proxy.raw_auth)
    raise HttpError(
        "The proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY is not an http or https address. "
        "Correct that variable, or name the source's host in NO_PROXY."
    )


class _Backend(httpcore.SyncBackend):
    def __init__(self, trusted_host: str, deadline: Deadline) -> None:
        self._trusted_host = trusted_host
        self._deadline = deadline

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[httpcore.SOCKET_OPTION] | None = None,
    ) -> httpcore.NetworkStream:
        connect = super().connect_tcp
        try:
            # Connecting by number leaves the name no second chance to resolve elsewhere.
            *others, last = [host] if host == self._trusted_host else public_addresses(host)
            for address in others:
                with suppress(httpcore.ConnectError, httpcore.ConnectTimeout):
                    return _Stream(connect(address, port, timeout), self._deadline)
            return _Stream(connect(last, port, timeout), self._deadline)
        except (OSError, UnicodeError) as error:
            raise httpcore.ConnectError(error) from error


class _Stream(httpcore.NetworkStream):
    """Reads in short turns, so that the deadline and `close` are noticed in a silence too."""

    def __init__(self, inner: httpcore.NetworkStream, deadline: Deadline) -> None:
        self._inner = inner
        self._deadline = deadline

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        began = time.monotonic()
        while True:
            self._deadline.check()
            try:
                return self._inner.read(max_bytes, _POLL_SECONDS)
            except httpcore.ReadTimeout:
                if timeout is not None and time.monotonic() - began >= timeout:
                    raise

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        self._inner.write(buffer, timeout)

    def close(self) -> None:
        self._inner.close()

    def start_tls(
        self,
        ssl_context: ssl.SSLContext,
        server_hostname: str | None = None,
        timeout: float | None = None,
    ) -> httpcore.NetworkStream:
        return _Stream(self._inner.start_tls(ssl_context, server_hostname, timeout), self._deadline)

    def get_extra_info(self, info: str) -> Any:
        return self._inner.get_extra_info(info)
