"""Sitemaps, IIIF collections and the change stream of a large dataset. See docs/benchmarks.md."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from fastapi.testclient import TestClient
from measuring import MUNIMENT, machine, measure, verdict

from muniment.api.http.app import create_app
from muniment.api.presentation.listings import PAGE_SIZE
from muniment.kg.settings import Settings

PAGED = {
    "Sitemap": "/sitemap.many.{}.xml",
    "Collection": "/iiif/collection/many/{}",
    "Stream": "/iiif/activity/{}",
}


def milliseconds(client: TestClient, path: str) -> float:
    """The best of five."""
    times = []
    for _ in range(5):
        started = time.perf_counter()
        client.get(path).raise_for_status()
        times.append(time.perf_counter() - started)
    return min(times) * 1000


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=700_000)
    count = parser.parse_args().records
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        table, data = Path(name) / "many.csv", Path(name) / "data"
        rows = (f"{n},Print {n},print,https://museum.example/{n}.jpg\n" for n in range(count))
        table.write_text("id,title,type,image\n" + "".join(rows))
        measure(MUNIMENT, "--data", data, "ingest", table, "--dataset", "many")
        client, started = TestClient(create_app(Settings(data=data))), time.perf_counter()
        while client.get("/sitemap.xml").status_code == 503:
            pass
        print(f"First listing of {count:,} records: {time.perf_counter() - started:.1f} s")
        assert client.get("/iiif/activity").json()["totalItems"] == count
        for path in ("/sitemap.xml", "/iiif/collection/many", "/iiif/item/many/1/manifest"):
            print(f"{path}: {milliseconds(client, path):.0f} ms")
        met = []
        for kind, path in PAGED.items():
            first, last = (milliseconds(client, path.format(n)) for n in (1, count // PAGE_SIZE))
            figure, target = f"{last:.0f} ms", f"{2 * first:.0f} ms or less"
            met.append(verdict(f"{kind}: last full page", figure, target, last <= 2 * first))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
