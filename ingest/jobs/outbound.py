"""An administrator is a web user: a source that one names may not be on a private address.

The operator makes exceptions in the setting source_hosts.
"""

import socket
import sys
from contextlib import suppress
from functools import cache
from typing import Any, TypeAlias
from urllib.parse import urlsplit
from urllib.request import getproxies

from muniment.ingest.http import HttpError
from muniment.ingest.http.addresses import PrivateAddress, is_public, public_addresses
from muniment.ingest.http.urls import parse_url
from muniment.kg.errors import UsageError
from muniment.kg.settings import Settings

# An IP address and a port. None stands for any port.
_Endpoint: TypeAlias = tuple[str, int | None]

_ADVICE = (
    "The operator can add its host to the setting source_hosts, "
    "or define the dataset with `muniment ingest`."
)


def check_address(settings: Settings, source: str) -> None:
    """For a clear answer at once. What holds when the name is resolved again is `confine`."""
    try:
        host = parse_url(source).raw_host.decode()
    except HttpError as error:
        raise UsageError(
            f"source: {error} Over HTTP, a source is such an address or an uploaded file."
        ) from None
    if _listed_ports(settings, source):
        return
    try:
        # Behind a proxy, public names often do not resolve here at all.
        with suppress(OSError, UnicodeError):
            public_addresses(host)
    except PrivateAddress as address:
        raise UsageError(f"source: {address} is a private address. {_ADVICE}") from None


def confine(settings: Settings, source: str, *, ingests: bool = False) -> None:
    """For the rest of this process's life, connect to no private address.

    The HTTP client trusts the host of its source, so this stands below it. The operator's own
    proxies and authority services stay open, and so does the host of `source` if it is listed.
    For a process that `ingests`, so do the outside store and the Dask scheduler.
    """
    stores = [settings.store_query_url, settings.store_update_url, settings.store_graphs_url]
    engines = filter(None, [*stores, settings.dask_scheduler] if ingests else [])
    services = [settings.wikidata_api_url, settings.wikidata_query_url, settings.geonames_url]
    proxies = [url for scheme, url in getproxies().items() if scheme != "no"]
    allowed = _open_endpoints()
    allowed.clear()
    for url in (*proxies, *engines, *(services if settings.live_authorities else ())):
        allowed.update(_endpoints(url))
    for port in _listed_ports(settings, source):
        allowed.update((address, port) for address, _ in _endpoints(source))


def cut_off() -> None:
    """For the rest of this process's life, reach nothing."""

    def refuse(event: str, _: tuple[Any, ...]) -> None:
        if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
            raise PermissionError("Nothing is fetched here")

    sys.addaudithook(refuse)


@cache
def _open_endpoints() -> set[_Endpoint]:
    """The first call closes all others."""
    allowed: set[_Endpoint] = set()

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "socket.connect" and isinstance(address := arguments[1], tuple):
            host, port = address[:2]
            if allowed.isdisjoint([(host, port), (host, None)]) and not is_public(host):
                raise PermissionError(f"{host} is a private address. {_ADVICE}")

    sys.addaudithook(watch)
    return allowed


def _listed_ports(settings: Settings, source: str) -> list[int | None]:
    """What source_hosts opens on the source's host. Nothing, unless it lists the source itself."""
    try:
        url = parse_url(source)
    except HttpError:
        return []
    host = f"[{url.host}]" if ":" in url.host else url.host
    entries = [entry.lower() for entry in settings.source_hosts]
    if host in entries:
        return [None]
    given = (entry.removeprefix(f"{host}:") for entry in entries if entry.startswith(f"{host}:"))
    ports: list[int | None] = [int(port) for port in given if port.isdecimal()]
    return ports if (url.port or (443 if url.scheme == "https" else 80)) in ports else []


def _endpoints(url: str) -> list[_Endpoint]:
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
        port = parts.port or (443 if parts.scheme == "https" else 80)
        return [(str(answer[4][0]), port) for answer in socket.getaddrinfo(parts.hostname, port)]
    except (OSError, ValueError):
        return []
