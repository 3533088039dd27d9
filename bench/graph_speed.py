"""What a large administrator's graph costs: to load, to update, and to other queries."""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path

from fastapi.testclient import TestClient
from measuring import MUNIMENT, machine, measure, verdict

from muniment.api.http.app import create_app
from muniment.kg.settings import Settings

QUERIES = {
    "Join": 'SELECT (COUNT(*) AS ?n) { ?s dc:subject "topic 7" ; dc:title ?t ; a ?kind }',
    "Scan": "SELECT ?kind (COUNT(*) AS ?n) { ?s a ?kind } GROUP BY ?kind",
}
SKOS = "http://www.w3.org/2004/02/skos/core#"


def milliseconds(work: Callable[[], object], repeats: int = 15) -> float:
    """The best of several."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times) * 1000


def report(client: TestClient, concepts: int) -> bool:
    def ask(query: str = "ASK {}") -> None:
        client.post("/sparql", data={"query": query}).raise_for_status()

    def queries() -> dict[str, float]:
        return {name: milliseconds(lambda: ask(text)) for name, text in QUERIES.items()}  # noqa: B023

    def put() -> None:
        turtle = "".join(
            f'<c/{n}> a <{SKOS}Concept> ; <{SKOS}prefLabel> "Concept {n}"@en ; '
            f"<{SKOS}notation> {n} ; <{SKOS}broader> <c/{n // 10}> .\n"
            for n in range(concepts)
        )
        headers = {"Content-Type": "text/turtle"}
        client.put("/graph-store/thesaurus", content=turtle, headers=headers).raise_for_status()
        ask()

    numbers = count()

    def update() -> None:
        triple = f'<graph-store/c/5> skos:altLabel "{next(numbers)}"'
        text = f"INSERT DATA {{ GRAPH <graph-store/thesaurus> {{ {triple} }} }}"
        client.post("/sparql", data={"update": text}).raise_for_status()

    before = queries()
    print(f"PUT of {4 * concepts:,} triples, until visible: {milliseconds(put, 1) / 1000:.1f} s")
    after = queries()
    print(f"One-triple update of that graph: {milliseconds(update):.0f} ms")
    met = [
        verdict(
            f"{name} beside that graph",
            f"{after[name]:.1f} ms",
            f"{before[name]:.1f} ms + 20%",
            after[name] <= 1.2 * before[name],
        )
        for name in QUERIES
    ]
    return all(met)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=50_000, help="and as many concepts")
    records = parser.parse_args().records
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        table, data = Path(name) / "many.csv", Path(name) / "data"
        rows = (f"{n},Print {n},topic {n % 10}\n" for n in range(records))
        table.write_text("id,title,subject\n" + "".join(rows))
        measure(MUNIMENT, "--data", data, "ingest", table, "--dataset", "many")
        measure(MUNIMENT, "--data", data, "user", "add", "curator", "--admin")
        token = measure(MUNIMENT, "--data", data, "token", "create", "curator").output.strip()
        headers = {"Authorization": f"Bearer {token}"}
        with TestClient(
            create_app(Settings(data=data, query_cache_mb=0)), headers=headers
        ) as client:
            return report(client, records)


if __name__ == "__main__":
    sys.exit(not main())
