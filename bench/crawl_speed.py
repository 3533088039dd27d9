"""Crawl manifests from a slow server, beside a one-at-a-time crawler. See docs/benchmarks.md."""

import argparse
import json
import os
import sys
import tempfile
import time
from pathlib import Path

import httpx
import manifest_site
from measuring import MUNIMENT, machine, measure, verdict

SOURCES = {"collection": "/collection.json", "sitemap": "/sitemap.xml", "stream": "/changes.json"}


def one_at_a_time(url: str) -> float:
    """Seconds to fetch and parse every manifest over one kept connection. Nothing is stored."""
    started = time.perf_counter()
    with httpx.Client(trust_env=False) as client:
        for member in client.get(url).json()["items"]:
            client.get(member["id"]).raise_for_status().json()
    return time.perf_counter() - started


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--manifests", type=int, default=2000)
    parser.add_argument("--connections", type=int, default=8)
    arguments = parser.parse_args()
    os.environ["MUNIMENT_CONNECTIONS"] = str(arguments.connections)
    print(machine())
    seconds, recrawls = {}, {}
    with tempfile.TemporaryDirectory() as name, manifest_site.running(arguments.manifests) as site:
        for kind, path in SOURCES.items():
            muniment = (MUNIMENT, "--data", Path(name) / kind)
            first = measure(*muniment, "ingest", site.origin + path, "--dataset", kind, "--json")
            site.statuses.clear()
            again = measure(*muniment, "harvest", "--json")
            summary, repeat = json.loads(first.output), json.loads(again.output)
            assert summary["created"] == arguments.manifests, summary
            assert repeat["read"] == repeat["unchanged"] and not repeat["deleted"], repeat
            seconds[kind], recrawls[kind] = first.seconds, site.statuses.copy()
            print(
                f"By {kind}: {summary['created']:,} manifests in {first.seconds:.1f} s, "
                f"{first.peak_mb:,.0f} MB; again, unchanged: {again.seconds:.1f} s"
            )
        plain = one_at_a_time(site.origin + SOURCES["collection"])
    print(f"One at a time, storing nothing: {plain:.1f} s\n")
    speed_up, bodies = plain / seconds["collection"], recrawls["collection"][200]
    by_sitemap, by_stream = recrawls["sitemap"].total(), recrawls["stream"].total()
    return all(
        [
            verdict("Against one at a time", f"{speed_up:.1f} ×", "5 or more", speed_up >= 5),
            verdict("Collection again: manifest bodies", str(bodies), "0", not bodies),
            verdict("Sitemap again: manifest requests", str(by_sitemap), "0", not by_sitemap),
            verdict("Stream again: manifest requests", str(by_stream), "0", not by_stream),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
