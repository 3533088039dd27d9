"""The demo in a real browser, and the checks that every page must pass."""

import http.client
import os
import re
import shutil
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import pytest

from muniment import Muniment
from muniment.api.http.callers import COOKIE
from muniment.kg.access import credentials, passwords
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.cli import Cli
from support.processes import started, wait_for

# The shell is the same engine without the browser's own windows, which cost a second a test.
CHROMIUM = (
    os.environ.get("CHROMIUM")
    or shutil.which("chromium-headless-shell")
    or shutil.which("chromium")
)
PASSWORD = "a long enough password"
_AXE = Path(__file__).parents[1] / "web/axe/node_modules/axe-core/axe.min.js"
# A pattern, since for a function Playwright would bring every request here.
_NOT_LOCAL = re.compile(r"^(?!http://127\.0\.0\.1:|blob:|data:)")
_REPORT_VIOLATIONS = """document.addEventListener("securitypolicyviolation", (event) =>
    console.error(`Blocked by ${event.violatedDirective}: ${event.blockedURI}`))"""


class Site:
    """A running demo. `url` is its base URL, with the path prefix if it has one."""

    def __init__(self, settings, client):
        self.settings, self.client, self.url = settings, client, settings.base_url
        self.muniment = Muniment(settings.data, base_url=self.url)
        self.item = client.get("/search?q=identifier:SMA-002").json()["items"][0]["id"]
        self._accounts = {}

    def account(self, name, *, password=False, **roles):
        """Made on first use. With `password` it can sign in with PASSWORD."""
        if name not in self._accounts:
            self._accounts[name] = make_user(self.settings, name, **roles)
        if password:
            with Journal(self.settings.data) as journal:
                passwords.change(journal, self._accounts[name].actor, PASSWORD)
        return self._accounts[name]

    def sign_in(self, page, name, **roles):
        account = self.account(name, **roles)
        with Journal(self.settings.data) as journal:
            session = credentials.start_session(journal, account.actor, 1).secret
        page.context.add_cookies([{"name": COOKIE, "value": session, "url": self.url + "/"}])
        return account


@contextmanager
def demo_site(folder, prefix="", **environment):
    """`muniment demo`. With a prefix it is behind a proxy that serves nothing outside that path."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with ExitStack() as stack:
        front = stack.enter_context(_proxy(prefix, port)) if prefix else port
        url = f"http://127.0.0.1:{front}{prefix}"
        cli = Cli(folder / "data", MUNIMENT_BASE_URL=url, MUNIMENT_QUERY_WORKERS="1", **environment)
        process = stack.enter_context(
            started(cli, "demo", "--port", port, stdout=subprocess.DEVNULL)
        )

        def answers():
            assert process.poll() is None, "the demo ended"
            with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                return True

        wait_for(answers)
        client = stack.enter_context(httpx.Client(base_url=url, timeout=180))
        client.get("/healthz").raise_for_status()
        yield Site(Settings(data=cli.data, base_url=url), client)


class Watch:
    """What a page did that none may: errors, blocked content, requests to third parties.

    A test that provokes an error status names it first, as in `page.watch.statuses.add(404)`.
    One with a server of its own closes the page first, as that may still be loading its scripts.
    """

    def __init__(self, context):
        self.faults, self.statuses, self.media = [], set(), []
        context.add_init_script(_REPORT_VIOLATIONS)
        context.route(_NOT_LOCAL, self._stop)
        context.on("console", self._logged)
        context.on("weberror", lambda error: self.faults.append(f"uncaught: {error.error}"))

    def _stop(self, route):
        is_media = route.request.resource_type in ("image", "media")
        (self.media if is_media else self.faults).append(route.request.url)
        route.abort()

    def _logged(self, message):
        url = message.location["url"]
        expected = any(f"status of {status}" in message.text for status in self.statuses)
        if message.type == "error" and not expected and url not in self.media:
            self.faults.append(f"{message.text} ({url})")


@contextmanager
def watched_page(browser, **options):
    """`options` are those of Playwright's `new_context`."""
    options = {"viewport": {"width": 1280, "height": 900}, "locale": "en-GB"} | options
    with browser.new_context(**options) as context:
        watch, page = Watch(context), context.new_page()
        page.watch = watch
        yield page
    assert not watch.faults, "\n".join(watch.faults)


def accessible(page):
    """axe finds nothing serious, and the page does not scroll sideways."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(_axe())
    found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
    serious = [
        f"{rule['id']}: {node['html'][:200]} {node['failureSummary']}"
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"][:3]
    ]
    assert not serious, "\n".join(serious)
    spill = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert spill <= 0, f"{page.url} is {spill}px wider than the window"


def phone(page):
    page.set_viewport_size({"width": 360, "height": 740})


def dark(page):
    page.emulate_media(color_scheme="dark")


@cache
def _axe():
    if not _AXE.exists():
        pytest.skip("axe is not installed: npm install --prefix tests/web/axe")
    return _AXE.read_text("utf-8")


@contextmanager
def _proxy(prefix, port):
    """It takes the prefix off, as nginx does. Yields its own port."""

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(prefix + "/"):
                self.send_error(404)
                return
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            behind = http.client.HTTPConnection("127.0.0.1", port)
            behind.request(self.command, self.path.removeprefix(prefix), body, dict(self.headers))
            answer = behind.getresponse()
            with suppress(ConnectionError):  # the browser has moved on
                self.send_response_only(answer.status)
                for name, value in answer.getheaders():
                    if name.lower() != "transfer-encoding":
                        self.send_header(name, value)
                self.end_headers()
                shutil.copyfileobj(answer, self.wfile)
            behind.close()

        do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = forward

        def log_message(self, *_):
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
