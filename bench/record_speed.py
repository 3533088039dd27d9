"""JSON-LD for one record, beside the usual service over the same store. See docs/benchmarks.md."""

import argparse
import json
import random
import re
import selectors
import socket
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import httpx
import pyoxigraph
import serving
import tate_installation
from measuring import machine, verdict

from muniment.api.http.server import default_processes
from muniment.kg import iris
from muniment.kg.journal.database import Journal
from muniment.kg.serialise import json_ld
from muniment.kg.store.snapshots import GraphFolder, Lease

CONNECTIONS = 16
COMPARED = 200
REQUEST = "GET {} HTTP/1.1\r\nHost: localhost\r\nAccept: application/ld+json\r\n\r\n"
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


class Load(NamedTuple):
    per_second: float
    processor_ms: float


def usual_service(lease: Lease, processes: int) -> AbstractContextManager[serving.Server]:
    return serving.server(
        *(sys.executable, "-m", "uvicorn", "usual_service:app", "--app-dir", Path(__file__).parent),
        *("--port", "{port}", "--workers", processes, "--log-level", "warning"),
        environment={"STORE": str(lease.path), "BASE_URL": lease.state.base_url},
    )


def graph_at(url: str) -> set[pyoxigraph.Quad]:
    """Through a store, which gives each literal one spelling."""
    document = httpx.get(url, timeout=60).raise_for_status().json()
    store = pyoxigraph.Store()
    text = json.dumps(document | {"@context": json_ld.context()})
    store.load(text, pyoxigraph.RdfFormat.JSON_LD)
    return set(store)


def load(server: serving.Server, paths: Iterator[str], seconds: float) -> Load:
    """Bare sockets, since the client takes its time from the servers' cores."""
    answers, processor_before = 0, server.processor_seconds()
    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        for _ in range(CONNECTIONS):
            address = ("127.0.0.1", urlsplit(server.url).port)
            connection = stack.enter_context(socket.create_connection(address))
            selector.register(connection, selectors.EVENT_READ, (connection, bytearray()))
            connection.sendall(REQUEST.format(next(paths)).encode())
            # uvicorn's processes share a socket, and one of them would take a burst for itself.
            time.sleep(0.002)
        started = time.perf_counter()
        while selector.get_map():
            for key, _ in selector.select():
                connection, received = key.data
                received += (piece := connection.recv(65536))
                assert piece, "The server closed a connection."
                head, gap, body = received.partition(b"\r\n\r\n")
                if not gap or not (length := LENGTH.search(head)) or len(body) < int(length[1]):
                    continue
                assert head.startswith(b"HTTP/1.1 200"), received.decode()
                answers += 1
                received.clear()
                if time.perf_counter() < started + seconds:
                    connection.sendall(REQUEST.format(next(paths)).encode())
                else:
                    selector.unregister(connection)
        elapsed = time.perf_counter() - started
    return Load(answers / elapsed, (server.processor_seconds() - processor_before) * 1000 / answers)


def compare(
    data: Path, paths: list[str], processes: int, seconds: float, rounds: int
) -> tuple[Load, Load]:
    chance = random.Random(processes)
    at_random = iter(lambda: chance.choice(paths), None)
    with (
        serving.muniment(data, serve_processes=processes) as ours,
        GraphFolder(data).lease() as lease,
        usual_service(lease, processes) as theirs,
    ):
        for path in chance.sample(paths, min(COMPARED, len(paths))):
            difference = graph_at(ours.url + path) ^ graph_at(theirs.url + path)
            assert not difference, f"The graphs of {path} differ in {difference}."
        # In turns, so that other load on the machine falls on both alike. The first warms up.
        turns = [
            (load(ours, at_random, length), load(theirs, at_random, length))
            for length in (1, *[seconds] * rounds)
        ][1:]
    fast, slow = (
        Load(*map(statistics.median, zip(*side, strict=True))) for side in zip(*turns, strict=True)
    )
    return fast, slow


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--seconds", type=float, default=5, help="of each round")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    print(machine())
    met = []
    with tate_installation.installed(arguments.keep) as data:
        with Journal(data) as journal:
            rows = journal.db.execute("SELECT dataset, id FROM records WHERE digest IS NOT NULL")
            paths = [iris.item(*row) for row in rows]
        print(f"At random from {len(paths):,} records, on {CONNECTIONS} connections")
        for processes in sorted({1, default_processes()}):
            ours, theirs = compare(data, paths, processes, arguments.seconds, arguments.rounds)
            for name, found in (("Muniment", ours), ("the usual service", theirs)):
                print(f"{name}: {found.per_second:,.0f}/s, {found.processor_ms:.2f} ms of CPU each")
            ratio, name = (
                ours.per_second / theirs.per_second,
                f"processes on each side: {processes}",
            )
            met.append(verdict(name, f"{ratio:.1f} ×", "10 or more", ratio >= 10))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
