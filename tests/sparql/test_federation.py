"""SERVICE. Every address here is that of a loopback server which these tests start."""

import socket
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from muniment.kg.sparql import evaluation
from muniment.kg.worker import Worker

ONE_ROW = b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"literal","value":"far"}}]}}'


@contextmanager
def remote(redirect_to=None):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.calls += 1
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(303 if self.path == "/moved" else 200)
            self.send_header("Location", redirect_to)
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(ONE_ROW)))
            self.end_headers()
            self.wfile.write(ONE_ROW)

        do_GET = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.host = 0, f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def stranger():
    with remote() as server:
        yield server


@pytest.fixture(scope="module")
def friend(stranger):
    with remote(redirect_to=f"http://{stranger.host}/") as server:
        yield server


@pytest.fixture(scope="module")
def federating(start, friend):
    with start(service_hosts=(friend.host,)) as client:
        yield client


@pytest.fixture(params=["client", "federating"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def select(friend, stranger):
    def select(client, pattern):
        query = (
            "PREFIX : <http://STRANGER/> PREFIX f: <http://FRIEND/> PREFIX cut: <http://STRANGER> "
            f"SELECT * {{ {pattern} }}"
        )
        query = query.replace("STRANGER", stranger.host).replace("FRIEND", friend.host)
        return client.post("/sparql", data={"query": query})

    return select


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <http://STRANGER/> {}",
        "sErViCe#note\rsilent<http://STRANGER/>{}",
        r"\u0053ERVIC\U00000045 <http://STRANGER/> {}",
        "SERVICE:sparql{}",
        "SERVICESILENT:{}",
        "VALUES ?v { : } SERVICE ?v {}",
        "?s ?p 1SERVICE:{}",
        "?s ?p trueSERVICE:{}",
        "?s ?p :a.b.SERVICE:{}",
        "FILTER(1<2)SERVICE:#>\n{}",
        "FILTER(1<'>') SERVICE : {} FILTER('a')",
        "FILTER EXISTS { SERVICE : {} }",
        # A port cannot end in letters, so the parser ends the name at its colon.
        "?s ?p cut:SERVICE : {}",
        "SERVICE <http://FRIEND@STRANGER/> {}",
        "SERVICE f: {} SERVICE : {}",
        "SERVICE f: { SERVICE : {} }",
    ],
)
def test_a_host_that_is_not_listed_is_never_called(either, select, stranger, pattern):
    response = select(either, pattern)
    assert response.status_code == 403, response.text
    assert "service_hosts" in response.json()["detail"]
    assert stranger.calls == 0


@pytest.mark.parametrize(
    "pattern",
    [
        "?w svcs:has_service ?service . ?service a svcs:Service",
        "?w svcs:has_service ?service { ?service a svcs:Service }",
        "?w svcs:has_service <urn:service:1> {}",
        "BIND('SERVICE <http://STRANGER/> {}' AS ?service)",
        "# SERVICE <http://STRANGER/> {}\n",
    ],
)
def test_the_word_service_is_free_everywhere_else(either, select, pattern):
    assert len(select(either, pattern).json()["results"]["bindings"]) == 1


@pytest.mark.parametrize("target", ["<http://FRIEND/service>", "SILENT f:sparql"])
def test_a_listed_host_is_called(federating, select, target):
    response = select(federating, f"?w svcs:has_service ?s {{ SERVICE {target} {{ ?x ?y ?z }} }}")
    assert [row["x"]["value"] for row in response.json()["results"]["bindings"]] == ["far"]


def test_a_listed_host_cannot_redirect_to_another(federating, select, stranger):
    assert select(federating, "SERVICE f:moved { ?x ?y ?z }").status_code == 502
    assert stranger.calls == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs seccomp")
def test_without_listed_hosts_a_worker_cannot_connect_at_all(settings, friend):
    worker = Worker()
    try:
        worker.call(evaluation.prepare, settings)
        with pytest.raises(RuntimeError, match="PermissionError"):
            worker.call(socket.create_connection, friend.server_address)
    finally:
        worker.kill()


def test_an_answer_from_a_service_is_never_cached(federating, select, friend):
    before = friend.calls
    for _ in range(2):
        select(federating, r"s\u0045rvice f:sparql { ?x ?y ?z }").raise_for_status()
    assert friend.calls == before + 2
