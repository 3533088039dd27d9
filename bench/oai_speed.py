"""The OAI-PMH provider on the Tate records. See docs/benchmarks.md."""

import argparse
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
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
def copied(data: Path) -> Iterator[Path]:
    """`never_harvested` would take from an installation what it promised its harvesters."""
    with tempfile.TemporaryDirectory() as name:
        copy = shutil.copytree(data, Path(name) / "data")
        os.sync()
        yield copy


def never_harvested(data: Path) -> None:
    """As an ingest leaves it, so that the next request has to date every record."""
    with closing(sqlite3.connect(data / "journal.sqlite")) as db, db:
        for table in ("items", "members", "sets", "sizes", "formats"):
            db.execute(f"DELETE FROM oai_{table}")
        db.execute("UPDATE oai_clock SET position = 0, shown = 0, latest = 0, earliest = NULL")


@contextmanager
def just_started(data: Path) -> Iterator[str]:
    never_harvested(data)
    command = [MUNIMENT, "--data", str(data), "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            yield (
                next(found[1] for line in server.stderr if (found := SERVING.match(line))) + "/oai"
            )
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
    """The best of five. None of them is prepared, as a prepared page is given only once."""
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


def export(data: Path, prefix: str, most_pages: int | None) -> bool:
    """Each client is the first that its server sees."""
    with just_started(data) as url:
        kept, ours = fetched(url, prefix, most_pages)
    count = sum(page.content.count(b"<header") for page in kept)
    theirs = harvest_seconds(Replay(kept), prefix, count)
    with just_started(data) as url:
        together = harvest_seconds(Sickle(url), prefix, count)
    print(
        f"{prefix}, {count:,} records, cold: Sickle harvests them in {together:.1f} s, "
        f"{together / theirs:.2f} times the {theirs:.1f} s that it takes to parse them"
    )
    name = f"{prefix}: us alone, cold"
    return verdict(name, f"{ours:.1f} s", f"under {theirs:.1f} s", ours < theirs)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--pages", type=int, help="export only so many pages, and skip the last")
    given = parser.parse_args()
    print(machine())
    with tate_installation.installed(given.keep) as kept, copied(kept) as data:
        met = [export(data, prefix, given.pages) for prefix in PREFIXES]
        if not given.pages:
            with just_started(data) as url:
                met += [paging(url, spec) for spec in ("", "tate", "europeana.valid")]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
