"""An administrator is a web user: a source that one names may not be on a private address."""

import socket
import sys
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies

from muniment.ingest.http import HttpError
from muniment.ingest.http.addresses import PrivateAddress, is_public, public_addresses
from muniment.ingest.http.urls import parse_url
from muniment.kg.errors import UsageError
from muniment.kg.settings import Settings

_ADVICE = "The operator can define such a dataset, with `muniment ingest`."


def check_address(source: str) -> None:
    """For a clear answer at once. What holds when the name is resolved again is `confine`."""
    try:
        host = parse_url(source).raw_host.decode()
    except HttpError as error:
        raise UsageError(
            f"source: {error} Over HTTP, a source is such an address or an uploaded file."
        ) from None
    try:
        # Behind a proxy, public names often do not resolve here at all.
        with suppress(OSError, UnicodeError):
            public_addresses(host)
    except PrivateAddress as address:
        raise UsageError(f"source: {address} is a private address. {_ADVICE}") from None


def confine(settings: Settings) -> None:
    """For the rest of this process's life, connect to no private address.

    The HTTP client trusts the host of its source, so this stands below it. The operator's own
    proxies and authority services stay open.
    """
    services = [settings.wikidata_api_url, settings.wikidata_query_url, settings.geonames_url]
    proxies = [url for scheme, url in getproxies().items() if scheme != "no"]
    named = [*proxies, *(services if settings.live_authorities else ())]
    allowed = {endpoint for url in named for endpoint in _endpoints(url)}

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "socket.connect" and isinstance(address := arguments[1], tuple):
            host, port = address[:2]
            if (host, port) not in allowed and not is_public(host):
                raise PermissionError(f"{host} is a private address. {_ADVICE}")

    sys.addaudithook(watch)


def _endpoints(url: str) -> list[tuple[Any, ...]]:
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
        port = parts.port or (443 if parts.scheme == "https" else 80)
        return [answer[4][:2] for answer in socket.getaddrinfo(parts.hostname, port)]
    except (OSError, ValueError):
        return []
