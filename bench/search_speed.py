"""A search with five facets on the Tate records, beside the same counts from the Oxigraph server.

Both are asked over HTTP, and the answers must be equal. The records are not linked, which keeps the
SPARQL short, and only Muniment also has to give a page of ranked records.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import httpx
import serving
import tate
from measuring import CORPUS, MUNIMENT, machine, measure, verdict

from muniment.kg.journal.database import Journal
from muniment.kg.search import indexing
from muniment.kg.settings import Settings

OXIGRAPH = str(Path(sys.executable).with_name("oxigraph"))
BASE_URL = "http://localhost:8000"
SEARCHES = [("title", "ophelia"), ("title", "river"), ("creator", "turner")]
FACETS = {
    "creator": "?item dc:creator ?value",
    "type": "?item edm:type ?value",
    "data_provider": "?aggregation edm:aggregatedCHO ?item ; edm:dataProvider ?value",
    "provider": "?aggregation edm:aggregatedCHO ?item ; edm:provider ?value",
    "rights": "?aggregation edm:aggregatedCHO ?item ; edm:rights ?value",
}
SPARQL = """PREFIX dc: <http://purl.org/dc/elements/1.1/>
PREFIX edm: <http://www.europeana.eu/schemas/edm/>
SELECT ?facet ?value (COUNT(*) AS ?count) {{ {} }} GROUP BY ?facet ?value"""
MATCH = r'{{ SELECT DISTINCT ?item {{ ?item dc:{} ?t FILTER REGEX(?t, "\\b{}\\b", "i") }} }}'
Counts = dict[tuple[str, str], int]


def by_search(client: httpx.Client, field: str, word: str) -> Counts:
    asked = {"q": f"{field}:{word}", "facets": ",".join(FACETS), "facet_limit": "10000"}
    found = client.get("/search", params=asked).raise_for_status().json()
    counts = {(name, c["value"]): c["count"] for name in FACETS for c in found["facets"][name]}
    return counts | {("total", ""): found["total"]}


def formulations(field: str, word: str) -> list[str]:
    """Matching once and looking each match up, or joining once a facet. The quicker one counts."""
    match = MATCH.format(field, word)
    patterns = FACETS | {"total": 'BIND("" AS ?value)'}
    branches = [f'{pattern} BIND("{name}" AS ?facet)' for name, pattern in patterns.items()]
    looked_up = " UNION ".join(f"{{ {branch} }}" for branch in branches)
    joined = " UNION ".join(f"{{ {match} {branch} }}" for branch in branches)
    return [SPARQL.format(f"{match} LATERAL {{ {looked_up} }}"), SPARQL.format(joined)]


def by_sparql(client: httpx.Client, query: str) -> Counts:
    asked = {"query": query, "default-graph-uri": f"{BASE_URL}/graph/dataset/tate"}
    answer = client.get("/query", params=asked, headers={"Accept": "application/json"})
    rows = answer.raise_for_status().json()["results"]["bindings"]
    return {(r["facet"]["value"], r["value"]["value"]): int(r["count"]["value"]) for r in rows}


def timed(ask: Callable[[], Counts], repeats: int) -> tuple[float, Counts]:
    """The median in milliseconds, after one try that warms the caches."""
    answer, times = ask(), []
    for _ in range(repeats):
        started = time.perf_counter()
        ask()
        times.append(time.perf_counter() - started)
    return statistics.median(times) * 1000, answer


def prepare(folder: Path, corpus: Path) -> None:
    muniment = (MUNIMENT, "--data", folder / "data")
    options = [part for key, value in tate.DEFAULTS.items() for part in (f"--{key}", value)]
    with tate.repository(corpus) as url:
        measure(*muniment, "ingest", url, "--dataset", "tate", "--no-linking", *options)
    measure(*muniment, "export", "--output", folder / "quads.nq")
    measure(OXIGRAPH, "load", "--location", folder / "store", "--file", folder / "quads.nq")
    measure(OXIGRAPH, "optimize", "--location", folder / "store")


def indexing_microseconds(data: Path) -> float:
    """Of processor time for each record, in all threads. The least of three."""
    with Journal(data) as journal:
        records, times = int(journal.value("SELECT count(*) FROM records")), []
    for _ in range(3):
        started = time.process_time()
        indexing.rebuild(Settings(data=data))
        times.append(time.process_time() - started)
    return min(times) / records * 1e6


def compare(folder: Path) -> list[bool]:
    met = []
    store = ("--location", folder / "store", "--bind", "127.0.0.1:{port}")
    with (
        serving.muniment(folder / "data") as muniment,
        serving.server(OXIGRAPH, "serve-read-only", *store) as oxigraph,
        httpx.Client(base_url=muniment.url, timeout=600) as ours,
        httpx.Client(base_url=oxigraph.url, timeout=600) as theirs,
    ):
        for field, word in SEARCHES:
            fast, found = timed(partial(by_search, ours, field, word), 21)
            tries = [timed(partial(by_sparql, theirs, q), 3) for q in formulations(field, word)]
            assert all(counts == found for _, counts in tries), f"The answers for {word} differ."
            slow = min(milliseconds for milliseconds, _ in tries)
            name = f"{field}:{word}"
            print(f"{name}: {found['total', '']:,} records, {fast:.1f} ms; SPARQL {slow:,.0f} ms")
            met.append(verdict(name, f"{slow / fast:.1f} ×", "10 or more", slow >= 10 * fast))
    return met


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, default=CORPUS)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the data here, for reuse")
    arguments = parser.parse_args()
    if not (arguments.corpus / "museum").is_dir():
        parser.error(f"{arguments.corpus} has no museum/tate-artworks.jsonl.gz. Give --corpus.")
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = arguments.keep or Path(name)
        if not (folder / "store").is_dir():
            prepare(folder, arguments.corpus)
        met = compare(folder)
        cost = indexing_microseconds(folder / "data")
    print(f"Indexing takes {cost:.0f} µs of CPU a record")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
