"""A server of two processes behaves as one, and any server stops cleanly."""

import json
import signal
import socket
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from muniment import Muniment
from muniment.kg import siblings
from support.cli import Cli
from support.processes import kill, server_process, wait_for
from support.serving import trusting, write_certificate
from support.works import fill, rdf, work

NOTE = {
    "@context": "http://www.w3.org/ns/anno.jsonld",
    "type": "Annotation",
    "bodyValue": "A ship",
    "target": "https://example.org/canvas",
}


def serving_processes(server):
    found = []
    for child in psutil.Process(server.pid).children():
        with suppress(psutil.NoSuchProcess):
            if child.status() != psutil.STATUS_ZOMBIE:
                found.append(child)
    return found


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Each request of its client is on a new connection, and so goes to the other process."""
    folder = tmp_path_factory.mktemp("pair")
    cli = Cli(folder / "data", MUNIMENT_SERVE_PROCESSES="2", MUNIMENT_LOGIN_ATTEMPTS="3")
    Muniment(cli.data).ingest(fill(folder / "source", {"a.xml": rdf(work("a"))}), "art")
    cli.run("user", "add", "operator", "--admin")
    cli.run("peer", "join", "arts")
    token = cli.run("token", "create", "operator").stdout.strip()
    headers = {"Authorization": f"Bearer {token}", "Connection": "close"}
    with (
        server_process(cli) as (server, url),
        httpx.Client(base_url=url, headers=headers, timeout=120) as client,
    ):
        yield server, client
        assert kill(server) >= 2  # it fails if one of them outlives the supervisor


def test_a_burst_of_connections_is_shared_evenly(pair):
    server, client = pair
    with ExitStack() as stack:
        address = ("127.0.0.1", client.base_url.port)
        opened = [stack.enter_context(socket.create_connection(address)) for _ in range(8)]
        for connection in opened:
            connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert connection.recv(12) == b"HTTP/1.1 200"
        ours = {connection.getsockname() for connection in opened}
        held = [{c.raddr for c in each.net_connections()} for each in serving_processes(server)]
    assert [len(ours & addresses) for addresses in held] == [4, 4]


def test_attempts_are_counted_over_both(pair):
    url, wrong = pair[1].base_url.join("/api/session"), {"name": "operator", "password": "wrong"}
    answers = [httpx.post(url, json=wrong, timeout=120) for _ in range(5)]
    assert [answer.status_code for answer in answers] == [401] * 3 + [429] * 2
    assert int(answers[-1].headers["retry-after"]) > 0


def views_in_metrics(client):
    return sum(
        sample.value
        for family in text_string_to_metric_families(client.get("/metrics").text)
        for sample in family.samples
        if sample.name == "muniment_requests_total" and sample.labels["route"].startswith("/item")
    )


def test_counts_cover_both_and_outlast_a_process_which_is_replaced(pair):
    server, client = pair
    for _ in range(6):
        assert client.get("/item/art/a").status_code == 200
    wait_for(lambda: [views_in_metrics(client), views_in_metrics(client)] == [6, 6])
    wait_for(
        lambda: [one["views"] for one in client.get("/api/usage").json()["most_viewed"]] == [6]
    )
    # Both, so that the one with the graph, the jobs and the peer node is among them.
    before = serving_processes(server)
    for process in before:
        process.kill()
    wait_for(lambda: len(set(serving_processes(server)) - set(before)) == 2)
    assert views_in_metrics(client) == 6


def test_a_write_is_in_the_next_query_whichever_process_has_it(pair):
    _, client = pair
    count = {"query": "SELECT (COUNT(*) AS ?n) { ?note a oa:Annotation }"}
    # Three requests a round, so that the processes swap roles.
    for posted in (1, 2):
        assert client.post("/annotations/", json=NOTE).status_code == 201
        for _ in range(2):
            answer = client.get("/sparql", params=count, headers={"Accept": "text/csv"})
            assert answer.text.split() == ["n", str(posted)]


def test_either_process_reaches_the_one_job_runner_and_the_one_peer_node(pair):
    _, client = pair
    job = client.post("/api/jobs", json={"dataset": "art"}).json()["id"]
    wait_for(lambda: client.get(f"/api/jobs/{job}").json()["state"] == "done")
    assert len(client.get("/api/datasets/art/runs").json()["items"]) == 2
    assert client.post("/api/peers/records", json={"title": "Hare"}).status_code == 201
    for _ in range(2):
        found = client.get("/api/peers/search", params={"field": "title", "value": "hare"})
        assert found.json()["total"] == 1


@pytest.mark.parametrize(("processes", "number"), [(1, signal.SIGTERM), (2, signal.SIGINT)])
def test_a_signal_lets_a_request_under_way_finish(cli, tmp_path, processes, number):
    certificate, key = write_certificate(tmp_path / "tls")
    cli.environment |= {
        "MUNIMENT_ANONYMOUS_ANNOTATIONS": "true",
        "MUNIMENT_TLS_CERTIFICATE": certificate,
        "MUNIMENT_TLS_KEY": key,
    }
    body = json.dumps(NOTE).encode()
    with server_process(cli, "--processes", processes) as (server, url):
        address = ("127.0.0.1", urlsplit(url).port)
        plain = socket.create_connection(address)
        with trusting().wrap_socket(plain, server_hostname="localhost") as connection:
            connection.sendall(
                b"POST /annotations/ HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n"
                b"Content-Type: application/ld+json\r\nContent-Length: %d\r\n\r\n" % len(body)
            )
            assert connection.recv(100).startswith(b"HTTP/1.1 100")
            family = psutil.Process(server.pid).children(recursive=True)
            server.send_signal(number)
            wait_for(lambda: not is_listening(server))
            connection.sendall(body)
            assert connection.recv(12) == b"HTTP/1.1 201"
        assert server.wait(120) == 0
    assert not any(process.is_running() for process in family)


def is_listening(server):
    connections = psutil.Process(server.pid).net_connections()
    return any(connection.status == psutil.CONN_LISTEN for connection in connections)


def test_a_fault_at_the_start_is_told_once(cli):
    cli.environment["MUNIMENT_OAI_SETS"] = '{ cc0 = { filter = { field = "rights" } } }'
    said = cli.run("serve", "--port", 0, "--processes", 2, expect=2).stderr
    assert said.count("oai_sets.cc0.filter") == 1


def test_background_work_passes_to_another_when_its_holder_leaves(tmp_path):
    inside, most = [], []

    def standing_by(name):
        @contextmanager
        def work():
            inside.append(name)
            most.append(len(inside))
            yield
            inside.remove(name)

        return siblings.in_one_process(tmp_path, "work", work)

    with ExitStack() as first:
        first.enter_context(standing_by("first"))
        with standing_by("second"):
            assert inside == ["first"]
            first.close()
            wait_for(lambda: inside == ["second"])
    assert (inside, most) == ([], [1, 1])
