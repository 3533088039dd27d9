"""A loopback web server whose answers a test decides."""

import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Asked:
    target: str
    headers: Message

    @property
    def path(self):
        return urlsplit(self.target).path

    @property
    def params(self):
        return dict(parse_qsl(urlsplit(self.target).query, keep_blank_values=True))


@dataclass
class Answer:
    # Pieces are sent as they come, with no length announced.
    body: bytes | Iterable[bytes] = b""
    # None sends the body alone, as the whole response.
    status: int | None = 200
    headers: dict[str, str] = field(default_factory=dict)
    # Announce the whole body, and hang up after this many bytes of it.
    cut_at: int | None = None


class WebServer:
    """Serves inside a `with` block. `requests` is the log."""

    def __init__(self, respond: Callable[[Asked], Answer], host="127.0.0.1", tls=None):
        self.respond = respond
        self.requests: list[Asked] = []
        # Set at the end, so that an answer which stalls can wait on it.
        self.stopped = threading.Event()
        self._server = _Server((host, 0), _Handler)
        self._server.owner = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_address[1]
        self.origin = f"{'https' if tls else 'http'}://{host}:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stopped.set()
        self._server.shutdown()
        self._server.server_close()


def in_turn(*answers):
    """Give these answers in order, and the last from then on."""
    left = list(answers)
    return lambda asked: left.pop(0) if len(left) > 1 else left[0]


class _Server(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), OSError):  # clients hang up on purpose
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        owner = self.server.owner
        if owner.stopped.is_set():
            self.close_connection = True
            return
        asked = Asked(self.path, self.headers)
        owner.requests.append(asked)
        answer = owner.respond(asked)
        whole = isinstance(answer.body, bytes)
        self.close_connection = not whole or answer.cut_at is not None or not answer.status
        if answer.status:
            framing = {"Content-Length": len(answer.body)} if whole else {"Connection": "close"}
            self.send_response_only(answer.status)
            for name, value in (framing | answer.headers).items():
                self.send_header(name, value)
            self.end_headers()
        for piece in [answer.body[: answer.cut_at]] if whole else answer.body:
            if owner.stopped.is_set():
                break
            self.wfile.write(piece)

    def log_message(self, *_):
        pass
