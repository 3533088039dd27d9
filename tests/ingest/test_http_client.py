import gzip
import io
import itertools
import threading
import tracemalloc
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import pytest

from muniment.ingest.http import BrokenTransfer, HttpClient, HttpError
from muniment.ingest.http.waiting import MOST_PAUSES
from muniment.kg.settings import MB
from support.web_server import Answer, WebServer, in_turn

GZIP = {"Content-Encoding": "gzip"}


@pytest.fixture
def serve(settings):
    with ExitStack() as stack:

        def start(*answers, respond=None, **changes):
            server = stack.enter_context(WebServer(respond or in_turn(*answers)))
            client = stack.enter_context(HttpClient(replace(settings, **changes), server.origin))
            return server, client

        yield start


def waits(caplog):
    return [record.args[-1] for record in caplog.records if record.name.startswith("muniment.")]


def test_reply_has_the_status_body_charset_and_final_address(serve):
    page = Answer(b"caf\xe9", headers={"Content-Type": "text/xml; charset=ISO-8859-1"})
    server, client = serve(Answer(status=302, headers={"Location": "../new?a=1"}), page)
    reply = client.get(f"{server.origin}/old/place")
    assert (reply.status, reply.body, reply.charset) == (200, b"caf\xe9", "iso-8859-1")
    assert reply.url == f"{server.origin}/new?a=1"


def test_requests_name_the_program_and_the_operator(serve):
    server, client = serve(Answer(), contact="data@example.org")
    client.get(server.origin, headers={"Accept": "text/turtle"})
    headers = server.requests[0].headers
    assert headers["User-Agent"].startswith("Muniment/0.")
    assert headers["User-Agent"].endswith(" (data@example.org)")
    assert headers.get_all("Accept") == ["text/turtle"]


def test_parameters_are_encoded_once_and_added_to_the_query_as_written(serve):
    server, client = serve(Answer())
    client.get(f"{server.origin}/x?path=a%2Fb&flag", {"token": "a+b %3D"})
    assert server.requests[0].target == "/x?path=a%2Fb&flag&token=a%2Bb%20%253D"


def test_session_cookie_is_sent_back(serve):
    server, client = serve(Answer(headers={"Set-Cookie": "session=7"}))
    client.get(server.origin)
    client.get(server.origin)
    assert server.requests[1].headers["Cookie"] == "session=7"


def test_client_error_is_returned_without_a_retry(serve):
    server, client = serve(Answer(b"why", 422))
    assert client.get(server.origin).body == b"why"
    assert len(server.requests) == 1


def test_server_error_is_retried_with_doubling_waits_and_then_returned(serve, caplog):
    server, client = serve(Answer(b"why", 500), http_retries=3)
    reply = client.get(server.origin)
    assert (reply.status, reply.body, len(server.requests)) == (500, b"why", 4)
    assert waits(caplog) == [0.01, 0.02, 0.04]


@pytest.mark.parametrize(
    "fault",
    [
        Answer(status=502),
        Answer(status=429),
        Answer(status=503, headers={"Retry-After": "soon"}),
        Answer(status=None),
        Answer(b"a longer body", cut_at=9),
        Answer(gzip.compress(b"a longer body")[:-6], headers=GZIP),
    ],
)
def test_passing_fault_leaves_no_trace_in_the_body(serve, fault):
    server, client = serve(fault, Answer(b"whole"))
    reply = client.get(server.origin)
    assert (reply.body, reply.retried) == (b"whole", True)


def test_flow_control_does_not_use_up_the_retries(serve, caplog):
    busy = Answer(status=503, headers={"Retry-After": "0.02"})
    server, client = serve(busy, busy, busy, Answer(b"ready"), http_retries=0)
    assert client.get(server.origin).body == b"ready"
    assert waits(caplog) == [0.02] * 3


def test_flow_control_without_end_is_given_up(serve):
    server, client = serve(Answer(status=429, headers={"Retry-After": "0"}), http_backoff=0)
    with pytest.raises(HttpError, match="still busy"):
        client.get(server.origin)
    assert len(server.requests) == MOST_PAUSES + 1


@pytest.mark.parametrize("value", ["86400", "Thu, 02 May 2024 12:00:00 GMT"])
def test_long_wait_is_refused_with_the_time_to_come_back(serve, value):
    headers = {"Retry-After": value, "Date": "Wed, 01 May 2024 12:00:00 GMT"}
    server, client = serve(Answer(status=429, headers=headers))
    with pytest.raises(HttpError, match=r"wait 86,400 s.*Run again after \d{4}-\d\d-\d\d"):
        client.get(server.origin)


@pytest.mark.parametrize("status", [200, 422, 500])
def test_retry_after_means_nothing_on_other_statuses(serve, status):
    server, client = serve(Answer(status=status, headers={"Retry-After": "86400"}), http_retries=1)
    assert client.get(server.origin).status == status


def test_silent_server_times_out(serve):
    server, client = serve(
        respond=lambda asked: server.stopped.wait() and Answer(), http_timeout=0.1, http_retries=0
    )
    with pytest.raises(HttpError, match=r"no answer within 0\.1 s.*http_timeout"):
        client.get(server.origin)


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_server_that_drips_for_ever_is_given_up(serve, start):
    def drip():
        yield start
        while not server.stopped.wait(0.01):
            yield b"x"

    server, client = serve(Answer(drip(), status=None), http_timeout=0.15, http_retries=0)
    # On a busy machine the drip itself may be late.
    with pytest.raises(HttpError, match=r"too slowly|no answer within"):
        client.get(server.origin)


def test_host_that_does_not_listen_is_named(settings):
    with WebServer(in_turn(Answer())) as server:
        pass
    with HttpClient(settings, server.origin) as client, pytest.raises(HttpError) as raised:
        client.get(server.origin)
    assert f"{server.origin}: no connection could be made" in str(raised.value)


def test_redirect_loop_is_given_up(serve):
    server, client = serve(Answer(status=301, headers={"Location": "/again"}))
    with pytest.raises(HttpError, match="redirects more than 10 times"):
        client.get(server.origin)


@pytest.mark.parametrize(
    ("coding", "body"),
    [
        ("gzip", gzip.compress(b"text" * 200_000)),
        ("gzip", gzip.compress(b"text" * 100_000) * 2 + b"\0\0"),
        ("deflate", zlib.compress(b"text" * 200_000)),
        ("deflate", zlib.compress(b"text" * 200_000, wbits=-15)),
        ("gzip", b"text" * 200_000),
    ],
    ids=["gzip", "two members", "deflate", "raw deflate", "mislabelled"],
)
def test_compressed_body_is_unpacked(serve, coding, body):
    server, client = serve(Answer(body, headers={"Content-Encoding": coding}))
    assert client.get(server.origin).body == b"text" * 200_000


@pytest.mark.parametrize(
    "answer",
    [Answer(b"x", headers={"Content-Length": str(2 * MB)}), Answer(itertools.repeat(b"x" * 9999))],
    ids=["announced", "endless"],
)
def test_document_over_the_cap_is_refused(serve, answer):
    server, client = serve(answer, max_document_mb=1)
    with pytest.raises(HttpError, match=r"larger than 1 MB.*max_document_mb"):
        client.get(server.origin)
    assert len(server.requests) == 1


def test_compression_bomb_is_refused_before_it_fills_memory(serve):
    server, client = serve(Answer(gzip.compress(bytes(40 * MB)), headers=GZIP), max_document_mb=1)
    tracemalloc.start()
    try:
        with pytest.raises(HttpError, match="larger than 1 MB"):
            client.get(server.origin)
        assert tracemalloc.get_traced_memory()[1] < 8 * MB
    finally:
        tracemalloc.stop()


def test_peek_takes_only_the_start_of_an_endless_body(serve):
    server, client = serve(Answer(itertools.repeat(b"x" * 9999)))
    assert client.peek(server.origin).body == b"x" * 65536


def test_download_replaces_a_broken_attempt_and_may_exceed_the_document_cap(serve):
    answers = Answer(b"a" * 3 * MB, cut_at=3 * MB - 1), Answer(b"b" * 2 * MB)
    server, client = serve(*answers, max_document_mb=1)
    client.download(server.origin, file := io.BytesIO())
    assert file.read() == b"b" * 2 * MB


@pytest.mark.parametrize(
    ("answer", "kind", "message"),
    [
        (Answer(b"gone", 404), HttpError, "HTTP 404 Not Found. Check the address"),
        (Answer(b"broken", 500), HttpError, "HTTP 500"),
        (Answer(b"half of it", cut_at=4), BrokenTransfer, "broke off"),
        (Answer(itertools.repeat(b"x" * 9999)), HttpError, "max_source_mb"),
    ],
)
def test_download_raises_unless_the_whole_file_came(serve, answer, kind, message):
    server, client = serve(answer, max_source_mb=1, http_retries=1)
    with pytest.raises(kind, match=message):
        client.download(server.origin, io.BytesIO())


def test_threads_share_a_client_and_each_gets_its_own_answer(serve):
    together = threading.Barrier(4, timeout=30)

    def respond(asked):
        together.wait()
        return Answer(asked.path.encode())

    server, client = serve(respond=respond)
    with ThreadPoolExecutor(4) as pool:
        bodies = list(pool.map(lambda n: client.get(f"{server.origin}/{n}").body, range(12)))
    assert bodies == [b"/%d" % n for n in range(12)]
