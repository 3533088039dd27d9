"""The OAI-PMH provider on the Tate records. See docs/benchmarks.md."""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import requests
import tate_installation
from measuring import MUNIMENT, machine, verdict
from sickle import Sickle

PREFIXES = ("oai_dc", "edm", "ese")
SERVING = re.compile(r"Serving at (http://localhost:\d+)")
TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]*)<")
# Long enough for the server to finish what it prepares after a page.
SETTLING_SECONDS = 0.4


class Replay(Sickle):  # type: ignore[misc]
    """Sickle with no server: it gets the same pages from memory."""

    def __init__(self, pages: list[requests.Response]) -> None:
        super().__init__("")
        self._pages = iter(pages)

    def _request(self, _: object) -> requests.Response:
        return next(self._pages)


@contextmanager
def serving(data: Path, ready: Sequence[str]) -> Iterator[str]:
    """Once the server has written the formats of `ready`."""
    command = [MUNIMENT, "--data", str(data), "serve", "--port", "0"]
    environment = os.environ | {"MUNIMENT_OAI_READY": ",".join(ready) + ","}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            url = next(found[1] for line in server.stderr if (found := SERVING.match(line)))
            started = time.perf_counter()
            if ready:
                next(line for line in server.stderr if "records are ready" in line)
                print(f"Writing ahead, all formats: {time.perf_counter() - started:.0f} s")
            yield f"{url}/oai"
        finally:
            server.terminate()


def pages(url: str, **arguments: str) -> Iterator[requests.Response]:
    """A client that only follows tokens."""
    with requests.Session() as session:
        while True:
            page = session.get(url, params={"verb": "ListRecords", **arguments})
            assert b"<ListRecords>" in page.content[:2000], page.text[:2000]
            yield page
            if not (found := TOKEN.search(page.content[-1000:])) or not found[1]:
                return
            arguments = {"resumptionToken": found[1].decode()}


def harvest_seconds(client: Any, prefix: str, count: int) -> float:
    started = time.perf_counter()
    assert sum(1 for _ in islice(client.ListRecords(metadataPrefix=prefix), count)) == count
    return time.perf_counter() - started


def milliseconds(address: str) -> float:
    """The best of five. None of them is prepared, as the page before is not asked for."""
    times = []
    for _ in range(5):
        time.sleep(SETTLING_SECONDS)
        started = time.perf_counter()
        requests.get(address).raise_for_status()
        times.append(time.perf_counter() - started)
    return min(times) * 1000


def paging(url: str, spec: str) -> bool:
    addresses = [page.url for page in pages(url, metadataPrefix="oai_dc", set=spec or None)]
    # The very last page is short, which would flatter it.
    first, last = milliseconds(addresses[0]), milliseconds(addresses[-2])
    name = f"Last full page, {spec or 'no set'}"
    return verdict(name, f"{last:.0f} ms", f"{2 * first:.0f} ms or less", last <= 2 * first)


def fetched(url: str, prefix: str, most_pages: int | None) -> tuple[list[requests.Response], float]:
    started = time.perf_counter()
    kept = list(islice(pages(url, metadataPrefix=prefix), most_pages))
    return kept, time.perf_counter() - started


def export(url: str, prefix: str, most_pages: int | None) -> bool:
    kept, ours = fetched(url, prefix, most_pages)
    count = sum(page.content.count(b"<header") for page in kept)
    theirs = harvest_seconds(Replay(kept), prefix, count)
    together = harvest_seconds(Sickle(url), prefix, count)
    print(f"{prefix}, {count:,} records: Sickle alone {theirs:.1f} s, from us {together:.1f} s")
    return verdict(f"{prefix}: us alone", f"{ours:.1f} s", f"under {theirs:.1f} s", ours < theirs)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--pages", type=int, help="export only so many pages, and skip the last")
    given = parser.parse_args()
    print(machine())
    with tate_installation.installed(given.keep) as data:
        with serving(data, PREFIXES) as url:
            met = [export(url, prefix, given.pages) for prefix in PREFIXES]
            if not given.pages:
                met += [paging(url, spec) for spec in ("", "tate", "europeana.valid")]
        with serving(data, ()) as url:
            for prefix in PREFIXES:
                seconds = fetched(url, prefix, given.pages)[1]
                print(f"{prefix}: us alone, with nothing written ahead: {seconds:.1f} s")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
