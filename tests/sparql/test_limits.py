import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import urlencode

import psutil
import pytest

from muniment.kg.sparql import QueryPool, errors
from muniment.kg.store.snapshots import GraphFolder


def product(factors):
    return " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(factors))


RUNAWAY = f"SELECT (COUNT(*) AS ?n) {{ {product(8)} }}"


def post(client, query):
    return client.post("/sparql", data={"query": query})


def assert_problem(response, status, said):
    assert response.status_code == status, response.text[:300]
    assert said in response.json()["detail"]


def busy(processes):
    """Those that have worked for longer than starting up takes."""
    found = []
    for process in processes:
        try:
            if process.cpu_times().user > 0.6:
                found.append(process)
        except psutil.NoSuchProcess:
            continue
    return found


@pytest.mark.parametrize(
    ("limit", "query", "status"),
    [
        ({"query_timeout": 0.5}, RUNAWAY, 504),
        ({"query_memory_mb": 64}, f"SELECT * {{ {product(8)} }} ORDER BY ?o0", 422),
    ],
    ids=["time", "memory"],
)
def test_a_query_past_a_limit_loses_its_process(start, workers, eventually, limit, query, status):
    with start(query_workers=1, **limit) as client:
        eventually(lambda: post(client, "ASK {}").is_success)  # a start may outlast the limit
        [worker] = workers()
        assert_problem(post(client, query), status, *limit)
        assert not worker.is_running()


def test_a_large_answer_is_an_error_and_never_cut_short(start):
    with start(result_max_mb=1) as client:
        assert_problem(post(client, f"SELECT * {{ {product(8)} }}"), 422, "result_max_mb")
        assert post(client, f"SELECT * {{ {product(8)} }} LIMIT 10").status_code == 200


def test_a_long_query_is_refused_before_its_body_ends(start):
    with start(query_max_kb=1) as client:
        assert_problem(post(client, "ASK {}" + " " * 1019), 413, "query_max_kb")
        assert post(client, "ASK {} #" + "é" * 508).status_code == 200
        with socket.create_connection(("127.0.0.1", client.base_url.port), 30) as connection:
            connection.sendall(
                b"POST /sparql HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n"
                b"Content-Type: application/sparql-query\r\n\r\n800\r\n" + b" " * 0x800 + b"\r\n"
            )
            assert connection.recv(1000).startswith(b"HTTP/1.1 413")


def test_deep_nesting_is_refused_but_brackets_in_a_string_are_not(client):
    assert_problem(post(client, "ASK " + "{" * 5000 + "}" * 5000), 400, "128 brackets deep")
    assert post(client, f"ASK {{ FILTER('{'(' * 5000}') }}").json()["boolean"]
    assert post(client, f"ASK {{ FILTER{'(' * 127}1{')' * 127} }}").json()["boolean"]


def test_a_query_that_crashes_the_store_harms_no_other(client):
    assert_problem(post(client, f"ASK {{ FILTER({'1+' * 60_000}1) }}"), 400, "Simplify")
    assert post(client, "ASK {}").status_code == 200


def test_a_killed_worker_is_reported_and_replaced(start, workers, eventually):
    with start(query_workers=1) as client, ThreadPoolExecutor() as threads:
        pending = threads.submit(post, client, RUNAWAY)
        eventually(lambda: busy(workers()))[0].kill()
        assert_problem(pending.result(), 500, "ended unexpectedly")
        assert post(client, "ASK {}").status_code == 200


def test_work_stops_when_the_client_leaves(start, workers, eventually):
    with start(query_timeout=600) as client:
        with socket.create_connection(("127.0.0.1", client.base_url.port)) as connection:
            target = "/sparql?" + urlencode({"query": RUNAWAY})
            connection.sendall(f"GET {target} HTTP/1.1\r\nHost: test\r\n\r\n".encode())
            [worker] = eventually(lambda: busy(workers()))
        eventually(lambda: not worker.is_running())


def test_short_queries_get_past_runaways_and_shutdown_ends_those(start, workers, eventually):
    with ThreadPoolExecutor() as threads, start(query_workers=2, query_timeout=600) as client:
        runaways = [threads.submit(post, client, RUNAWAY) for _ in range(3)]
        eventually(lambda: len(workers()) == 2)
        eventually(lambda: busy(workers()))
        assert post(client, "ASK {}").status_code == 200
        assert not any(runaway.done() for runaway in runaways)
    assert not workers()


def test_a_query_that_finds_no_worker_is_told_to_retry(start):
    with start(query_workers=1, query_timeout=1.5) as client, ThreadPoolExecutor() as threads:
        post(client, "ASK {}")
        responses = threads.map(post, [client] * 2, [RUNAWAY] * 2)
        waited, ran = sorted(responses, key=lambda response: response.status_code)
    assert_problem(waited, 503, "query_workers")
    assert waited.headers["retry-after"].isdecimal()
    assert ran.status_code == 504


def test_closing_the_pool_stops_a_running_query(settings, publish, workers, eventually):
    publish(settings)
    with ThreadPoolExecutor() as threads, QueryPool(replace(settings, query_timeout=600)) as pool:
        assert not workers()
        pending = threads.submit(pool.run, RUNAWAY)
        eventually(lambda: busy(workers()))
    assert isinstance(pending.exception(), errors.QueryStopped)
    assert not workers()


def test_work_stops_when_the_pools_process_is_killed(settings, publish, eventually):
    publish(settings)
    script = (
        "import sys; from muniment.kg.sparql import QueryPool;"
        "from muniment.kg.settings import load_settings;"
        "QueryPool(load_settings(sys.argv[1], query_timeout=600)).run(sys.argv[2])"
    )
    with psutil.Popen(
        [sys.executable, "-c", script, settings.data, RUNAWAY], stdin=subprocess.DEVNULL
    ) as parent:
        try:
            [worker] = eventually(lambda: busy(parent.children()))
        finally:
            parent.kill()

    def ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(ended)


def test_the_next_query_sees_a_new_snapshot(settings, publish):
    publish(settings)
    with QueryPool(settings) as pool:
        ask = "ASK { <urn:new> ?p ?o }"
        assert pool.run(ask, solutions_type="text/csv") == ("ask", "text/csv", b"false")
        publish(settings, "<urn:g> { <urn:new> a <urn:Thing> }")
        assert pool.run(ask, solutions_type="text/csv").body == b"true"


def test_a_snapshot_is_kept_while_read_and_freed_when_idle(settings, publish, workers, eventually):
    publish(settings)
    folder = GraphFolder(settings.data)
    old = folder.snapshots / folder.state().snapshot
    with QueryPool(settings) as pool:
        pool.run("ASK {}")
        [worker] = workers()
        worker.suspend()
        publish(settings)
        assert old.exists()
        worker.resume()
        eventually(lambda: folder.reclaim(keep=folder.state().snapshot) or not old.exists())
        assert worker.is_running()
