"""The queries of sparql_queries.toml on the Tate records: Muniment, the Oxigraph server, Virtuoso.

All three hold the same quads and are asked over HTTP in turn. Their answers must be equal.
Cold means `Cache-Control: no-cache`, so that neither cache nor statistics help.
"""

import argparse
import math
import random
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import serving
import tate_installation
from measuring import MUNIMENT, machine, measure, verdict
from pyoxigraph import QueryBoolean, RdfFormat, Store, parse, parse_query_results
from pyoxigraph import QueryResultsFormat as Results

from muniment.kg.namespaces import PREFIXES
from muniment.kg.store import compaction
from muniment.kg.store.snapshots import GraphFolder

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import outside_stores

# 2.7 GB, so that all of the data stays in memory.
VIRTUOSO_BUFFERS = 340_000
PATIENCE_SECONDS = 600
ALLOWED_MS, ALLOWED_SHARE = 3, 0.1
ROUNDS_AT_A_TIME = 30


class Query(NamedTuple):
    name: str
    kind: str
    text: str
    whole_graph: bool = False

    @property
    def is_graph(self) -> bool:
        return self.text.lstrip().startswith("CONSTRUCT")


Side = Callable[[Query], httpx.Response]


def ask(client: httpx.Client, url: str, query: Query, **options: Any) -> httpx.Response:
    prefixes = [f"PREFIX {p}: <{iri}>\n" for p, iri in PREFIXES.items() if f"{p}:" in query.text]
    fields = {"query": "".join(prefixes) + query.text, **options.get("fields", {})}
    accept = "text/turtle" if query.is_graph else "application/sparql-results+json"
    headers = {"Accept": accept, "Accept-Encoding": "identity", **options.get("headers", {})}
    return client.get(url, params=fields, headers=headers).raise_for_status()


def content(query: Query, response: httpx.Response) -> Counter[object]:
    if query.is_graph:
        return Counter(set(parse(response.content, RdfFormat.TURTLE)))
    results = parse_query_results(response.content, Results.JSON)
    if isinstance(results, QueryBoolean):
        return Counter([bool(results)])
    names = sorted(variable.value for variable in results.variables)
    return Counter(tuple(row[name] for name in names) for row in results)


def allowance(of_oxigraph: float) -> float:
    return max(ALLOWED_MS, ALLOWED_SHARE * of_oxigraph)


def summary(times: dict[str, list[float]]) -> dict[str, float]:
    """What we add is taken round by round, since a machine's speed drifts by more than that.

    `low` and `high` are the ranks between which its true median lies, with 95% confidence.
    """
    added = sorted(a - b for a, b in zip(times["cold"], times["Oxigraph"], strict=True))
    rank = int(len(added) / 2 - 0.98 * math.sqrt(len(added)))
    medians = {name: statistics.median(taken) for name, taken in (times | {"added": added}).items()}
    return medians | {"low": added[rank - 1], "high": added[-rank], "rounds": len(added)}


def timed(query: Query, sides: dict[str, Side], seconds: float) -> dict[str, float]:
    """In milliseconds. Rounds go on while noise could still decide the verdict, either way."""
    times: dict[str, list[float]] = {name: [] for name in sides}
    order, end = random.Random(0), time.monotonic() + seconds
    while True:
        for _ in range(ROUNDS_AT_A_TIME):
            # Shuffled, as a side that has just run finds the processor's caches warm.
            for name in order.sample(list(sides), len(sides)):
                started = time.perf_counter()
                sides[name](query)
                times[name].append((time.perf_counter() - started) * 1000)
        found = summary(times)
        is_open = found["low"] <= allowance(found["Oxigraph"]) < found["high"]
        if not is_open or time.monotonic() > end:
            return found


def compare(query: Query, sides: dict[str, Side], seconds: float) -> dict[str, float]:
    responses = {name: side(query) for name, side in sides.items()}
    expected = content(query, responses["Oxigraph"])
    if not expected:
        sys.exit(f"{query.name}: the answer is empty, which shows nothing.")
    for name, response in responses.items():
        if (found := content(query, response)) != expected:
            odd = [*(found - expected), *(expected - found)]
            sys.exit(f"{query.name}: {name} and Oxigraph differ in {len(odd)} rows: {odd[:2]}")
    if not responses["cached"].headers["cache-status"].endswith("hit"):
        sys.exit(f"{query.name}: the answer did not come from the cache.")
    if not responses["counted"].headers["cache-status"].endswith("statistics"):
        sides = {name: side for name, side in sides.items() if name != "counted"}
    times = timed(query, sides, seconds)
    cells = "".join(f"{times[n]:>10.1f}" if n in times else " " * 10 for n in responses)
    print(f"{query.name:<32}{query.kind:<10}{expected.total():>5}{cells}", flush=True)
    return times


@contextmanager
def oxigraph(quads: Path) -> Iterator[str]:
    """At its best: loaded in one go, and compacted."""
    location = quads.with_name("oxigraph")
    measure(outside_stores.OXIGRAPH, "load", "--location", location, "--file", quads)
    measure(outside_stores.OXIGRAPH, "optimize", "--location", location)
    with outside_stores.oxigraph_server("--union-default-graph", location=location) as server:
        yield server.query_url


@contextmanager
def virtuoso(quads: Path) -> Iterator[str]:
    with outside_stores.virtuoso_server(buffers=VIRTUOSO_BUFFERS, max_rows=10**6) as server:
        (server.folder / "all.nq").hardlink_to(quads)
        load = "exec=ld_dir('.', 'all.nq', 'urn:unused'); rdf_loader_run(); checkpoint;"
        account = (f"127.0.0.1:{server.sql_port}", server.user, server.password)
        subprocess.run(["isql-vt", *account, load], check=True, stdout=subprocess.DEVNULL)
        yield server.query_url


def await_idleness(server: serving.Server, data: Path, counted: Callable[[], bool]) -> None:
    """Until the server has done what it does after a load: compact and count."""
    folder, end = GraphFolder(data), time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < end:
        before = server.processor_seconds()
        time.sleep(2)
        is_idle = server.processor_seconds() - before < 0.2
        if is_idle and not compaction.is_due(folder, folder.state()) and counted():
            return
    sys.exit(f"The server did not come to rest:\n{server.log.read_text()}")


@contextmanager
def all_sides(data: Path) -> Iterator[dict[str, Side]]:
    with ExitStack() as held:
        quads = Path(held.enter_context(tempfile.TemporaryDirectory())) / "all.nq"
        measure(MUNIMENT, "--data", data, "export", "--to", "nquads", "--output", quads)
        with GraphFolder(data).lease() as lease:
            graphs = [graph.value for graph in Store.read_only(str(lease.path)).named_graphs()]
        server = held.enter_context(serving.muniment(data))
        urls = [held.enter_context(store(quads)) for store in (oxigraph, virtuoso)]
        client = held.enter_context(httpx.Client(timeout=PATIENCE_SECONDS, trust_env=False))
        ours = partial(ask, client, f"{server.url}/sparql")

        def never_asked(query: Query) -> httpx.Response:
            return ours(query._replace(text=f"{query.text} #{secrets.token_hex(8)}"))

        def of_virtuoso(query: Query) -> httpx.Response:
            fields = {"default-graph-uri": graphs if query.whole_graph else []}
            return ask(client, urls[1], query, fields=fields)

        probe = Query("", "", "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
        await_idleness(
            server, data, lambda: "statistics" in never_asked(probe).headers["cache-status"]
        )
        yield {
            "Oxigraph": partial(ask, client, urls[0]),
            "cold": partial(ours, headers={"Cache-Control": "no-cache"}),
            "counted": never_asked,
            "cached": ours,
            "Virtuoso": of_virtuoso,
        }


def judge(results: dict[str, dict[str, float]]) -> bool:
    print("\nWhat we add to the Oxigraph server, cold")
    met = []
    for name, times in results.items():
        added, allowed = times["added"], allowance(times["Oxigraph"])
        figure = "{added:+.1f} ms ({low:+.1f} to {high:+.1f}, {rounds} rounds)".format(**times)
        met.append(verdict(name, figure, f"{allowed:.1f} ms", added <= allowed))
    for title, sides in (("a first asking", ("counted", "cold")), ("a repeat", ("cached",))):
        print(f"\nVirtuoso is quicker, at {title}")
        for name, times in results.items():
            ours = next(times[side] for side in sides if side in times)
            if ours > times["Virtuoso"]:
                print(f"  {name:<32}{ours / times['Virtuoso']:>7.1f} ×")
    return all(met)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--seconds", type=float, default=120, help="to settle a close verdict in")
    arguments = parser.parse_args()
    if not (outside_stores.OXIGRAPH and outside_stores.VIRTUOSO):
        parser.error("It needs `pip install oxigraph` and Debian's virtuoso-opensource-7-bin.")
    listed = tomllib.loads(Path(__file__).with_name("sparql_queries.toml").read_text("utf-8"))
    queries = [Query(**fields) for fields in listed["query"]]
    print(machine())
    with tate_installation.installed(arguments.keep) as data, all_sides(data) as sides:
        print("Medians in ms. `counted` is a query never asked before, answered from statistics.")
        print(f"{'':<42}{'rows':>5}" + "".join(f"{name:>10}" for name in sides))
        results = {query.name: compare(query, sides, arguments.seconds) for query in queries}
    return judge(results)


if __name__ == "__main__":
    sys.exit(not main())
