"""What lies under every route: reading HTTP, finding the route, and the pool of journals."""

import re
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.parse import urlsplit

import httpx
import pytest
from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from muniment.api.http import routing
from muniment.api.http.app import create_app
from muniment.api.http.installation import Journals
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.serving import serving

ASK = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/sparql-query\r\n"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving(Settings(data=tmp_path_factory.mktemp("data"), query_max_kb=64)) as found:
        yield found


def exchange(url, *pieces):
    """All that the server says until it closes the connection."""
    said = b""
    with socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=120) as connection:
        with suppress(ConnectionError):
            for piece in pieces:
                connection.sendall(piece)
        with suppress(ConnectionError):
            while more := connection.recv(65536):
                said += more
    return said


def test_an_address_may_hold_the_longest_query(url):
    request = b"GET /sparql?query=ASK%7B" + b"%20" * 60_000 + b"%7D HTTP/1.0\r\n\r\n"
    assert b'"boolean":true' in exchange(url, request)


@pytest.mark.parametrize(
    "start",
    [
        b"GET /?q=",
        b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nX: ",
        ASK + b"Transfer-Encoding: chunked\r\n\r\n5\r\nASK{}\r\n0\r\nX: ",
    ],
    ids=["address", "header", "trailer"],
)
def test_a_head_without_end_is_refused(url, start):
    assert b"over 256 kB" in exchange(url, start, *[b"a" * 65536] * 9)


def test_an_offer_of_http_2_is_ignored_and_the_body_is_read(url):
    offer = b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
    first = ASK + offer + b"Content-Length: 5\r\n\r\nASK{}"
    second = ASK + b"Connection: close\r\nContent-Length: 5\r\n\r\nASK{}"
    assert exchange(url, first + second).count(b'"boolean":true') == 2


def test_a_short_answer_comes_in_one_piece_and_100_continue_is_not_held_back(url):
    with socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=120) as connection:
        connection.sendall(ASK + b"Content-Length: 5\r\n\r\nASK{}")
        assert re.match(rb'HTTP/1.1 200.*"boolean":true', connection.recv(65536), re.DOTALL)
        connection.sendall(ASK + b"Expect: 100-continue\r\nContent-Length: 5\r\n\r\n")
        assert connection.recv(65536) == b"HTTP/1.1 100 Continue\r\n\r\n"


@pytest.mark.parametrize("line", [b"nonsense", b"CONNECT localhost:1 HTTP/1.1", b"GET ? HTTP/1.1"])
def test_what_is_no_request_gets_400(url, line):
    assert exchange(url, line + b"\r\nHost: localhost\r\n\r\n").startswith(b"HTTP/1.1 400")
    assert httpx.get(f"{url}/healthz").status_code == 200


def test_the_index_chooses_the_route_that_fastapi_would():
    routes = list(iter_route_contexts(create_app(Settings()).routes))
    plain, indexed = FastAPI(openapi_url=None), FastAPI(openapi_url=None)
    for app in (plain, indexed):
        for number, route in enumerate(routes):
            app.add_api_route(route.path, answering_with(number), methods=route.methods)
    routing.install(indexed)
    paths = {re.sub(r"\{.*?\}", "1", route.path) for route in routes} | {"/none", "/sparql/", "//"}
    with TestClient(plain) as expected, TestClient(indexed) as found:
        for method, path in ((m, p) for m in ("GET", "POST") for p in paths):
            assert found.request(method, path).text == expected.request(method, path).text, path


def answering_with(number):
    async def answer():
        return number

    return answer


def test_a_half_read_cursor_never_shows_the_next_borrower_the_past(settings):
    journals, count = Journals(settings.data), "SELECT count(*) FROM usage_requests"
    with journals.borrowed() as first:
        first.db.execute("INSERT INTO usage_requests VALUES (1, 'a', 1), (2, 'a', 1), (3, 'a', 1)")
    with journals.borrowed() as second:
        rows = second.db.execute("SELECT * FROM usage_requests")
        next(rows)
    assert second is first
    with Journal(settings.data) as other:
        other.db.execute("DELETE FROM usage_requests")
    with journals.borrowed() as third:
        assert third.value(count) == 0
    journals.close()


@pytest.mark.parametrize("arguments", [["--help"], ["serve", "--help"]])
def test_help_loads_only_the_standard_library(arguments):
    script = f"""
import contextlib, sys
before = set(sys.modules)
from muniment.api.cli import main
with contextlib.suppress(SystemExit):
    main({arguments})
loaded = {{name.partition(".")[0] for name in set(sys.modules) - before}}
print(*sorted(loaded - sys.stdlib_module_names), file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout[:6], done.stderr.split()) == ("usage:", ["muniment"])
