"""Run the HTTP service."""

import logging
import socket
from collections.abc import Callable
from urllib.parse import urlsplit

from muniment.api.http.supervisor import Supervisor
from muniment.api.http.tls import tls_options
from muniment.kg import logs
from muniment.kg.errors import MunimentError, UsageError
from muniment.kg.settings import Settings
from muniment.kg.worker import usable_cores

log = logging.getLogger(__name__)

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
# Each takes over 100 MB, and a container may see many more cores than it may use.
_MOST_BY_DEFAULT = 8
_MOST_PROCESSES = 256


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
    logs.use(settings)
    here = address(listener, tls=bool(tls_options(settings)))

    def announce() -> None:
        if not settings.primary_url:  # a replica's base URL is rightly the primary's
            _warn_of_another_base(here, settings.base_url)
        if ready:
            ready()
        else:
            log.info("Serving at %s. Stop with Ctrl-C.", here)

    if (count := _processes(settings)) > 1:
        Supervisor(settings, count).run(listener, announce)
    else:
        from muniment.api.http.engine import Engine  # a supervisor does without the routes

        Engine(settings, announce).run([listener])


def _processes(settings: Settings) -> int:
    if settings.serve_processes > _MOST_PROCESSES:
        raise UsageError(
            f"serve_processes is {settings.serve_processes}. Give at most {_MOST_PROCESSES}, "
            "or 0 for one a core."
        )
    return settings.serve_processes or default_processes()


def default_processes() -> int:
    return min(usable_cores(), _MOST_BY_DEFAULT)


def _warn_of_another_base(served: str, base_url: str) -> None:
    here, base = urlsplit(served), urlsplit(base_url)
    same_host = base.hostname == here.hostname or {base.hostname, here.hostname} <= {*_LOOPBACK}
    base_port = base.port or (443 if base.scheme == "https" else 80)
    if not (same_host and (base.scheme, base_port) == (here.scheme, here.port)):
        log.warning(
            "The base URL is %s, but this server is at %s. Unless a proxy joins the two, item "
            "IRIs will not resolve: set MUNIMENT_BASE_URL.",
            *(base_url, served),
        )
