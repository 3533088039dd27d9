"""Run the HTTP service."""

import logging
import socket
from collections.abc import Callable
from urllib.parse import urlsplit

import uvicorn

from muniment.api.http import json_logs
from muniment.api.http.app import create_app
from muniment.api.http.tls import tls_options
from muniment.api.oai import provider
from muniment.kg.errors import MunimentError
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up

log = logging.getLogger(__name__)

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    # Only a socket that says it is TCP gets TCP_NODELAY from asyncio.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((settings.host, settings.port))
        listener.listen(2048)
    except OSError as error:
        listener.close()
        raise MunimentError(
            f"Cannot listen on {settings.host}, port {settings.port}: {error.strerror}. Choose "
            "another with --port (for make: PORT=8001)."
        ) from error
    return listener


def address(listener: socket.socket, *, tls: bool = False) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("127.0.0.1", "0.0.0.0", "::"):
        host = "localhost"
    scheme = "https" if tls else "http"
    return f"{scheme}://[{host}]:{port}" if ":" in host else f"{scheme}://{host}:{port}"


def serve(
    settings: Settings, listener: socket.socket, ready: Callable[[], None] | None = None
) -> None:
    if settings.log_json:
        json_logs.use()
    tls = tls_options(settings)
    # Here, so that a fault is told as plainly as by any command.
    provider.check_settings(settings)
    catch_up(settings, wait=False)
    here, base = urlsplit(address(listener, tls=bool(tls))), urlsplit(settings.base_url)
    same_host = base.hostname == here.hostname or {base.hostname, here.hostname} <= {*_LOOPBACK}
    base_port = base.port or (443 if base.scheme == "https" else 80)
    if not (same_host and (base.scheme, base_port) == (here.scheme, here.port)):
        log.warning(
            "The base URL is %s, but this server is at %s. Unless a proxy joins the two, item "
            "IRIs will not resolve: set MUNIMENT_BASE_URL.",
            *(settings.base_url, here.geturl()),
        )

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if ready:
                ready()
            else:
                log.info("Serving at %s. Stop with Ctrl-C.", here.geturl())

    config = uvicorn.Config(
        create_app(settings),
        http="h11",
        log_level="warning",
        log_config=None if settings.log_json else uvicorn.config.LOGGING_CONFIG,
        # A runaway query is no reason to stay.
        timeout_graceful_shutdown=2,
        # Room for the longest allowed query, percent-encoded, in a GET.
        h11_max_incomplete_event_size=(3 * settings.query_max_kb + 64) * 1024,
        **tls,
    )
    Server(config).run([listener])
