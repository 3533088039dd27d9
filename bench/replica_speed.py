"""What following costs a read replica and its primary, for each record. See docs/replicas.md."""

import argparse
import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import httpx
import serving
import tate_installation
from measuring import machine

from muniment.api.replicas.following import Follower
from muniment.api.replicas.page import PATH
from muniment.ingest.http.client import HttpClient
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up

IDLE_POLLS = 100


def own_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def held(journal: Journal) -> int:
    return sum(records.counts(journal, name).records for name in datasets.names(journal))


def measure(primary: serving.Server, settings: Settings, most: int) -> None:
    # The first answer waits for the lists of OAI-PMH and sitemaps, which any harvester would cause.
    while (first := httpx.get(primary.url + PATH, timeout=600)).status_code == 503:
        pass
    changes = len(first.json()["changes"])
    print(f"Sent, on the first page: {first.num_bytes_downloaded / changes:,.0f} bytes a record")

    with Journal(settings.data) as journal, HttpClient(settings, primary.url) as client:
        follower = Follower(settings, client)

        def follow() -> None:
            while not follower.step(journal) and held(journal) < most:
                pass

        before = primary.processor_seconds()
        costs = {"Replica: fetch, check, write the journal": own_seconds(follow)}
        feed, count = primary.processor_seconds() - before, held(journal)
    costs["Replica: graph"] = own_seconds(lambda: catch_up(replace(settings, search_index=False)))
    costs["Replica: search index"] = own_seconds(lambda: catch_up(settings))
    costs |= {"Replica: in all": sum(costs.values()), "Primary: the feed": feed}
    print(f"Processor time for each of {count:,} records:")
    for name, seconds in costs.items():
        print(f"  {name:<42}{seconds / count * 1000:6.3f} ms")
    size = (settings.data / "journal.sqlite").stat().st_size
    print(f"The replica's journal: {size / count:,.0f} bytes a record")


def measure_idle(primary: serving.Server, data: Path) -> None:
    with httpx.Client(base_url=primary.url) as client:
        position = client.get(PATH).json()["position"]
        with Journal(data) as journal:
            end = journal.db.execute("SELECT * FROM feed_terms WHERE id = ?", position[:1])
            asked = dict(end.fetchone())
        asked["term"] = asked.pop("id")
        before = primary.processor_seconds()
        for _ in range(IDLE_POLLS):
            assert client.get(PATH, params=asked).json()["complete_at"]
    each = (primary.processor_seconds() - before) / IDLE_POLLS
    print(f"Primary: a poll that finds nothing new: {each * 1000:.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--records", type=int, default=10**9, help="stop after about this many")
    arguments = parser.parse_args()
    print(machine())
    with tate_installation.installed(arguments.keep) as kept, tempfile.TemporaryDirectory() as name:
        copy = shutil.copytree(kept, Path(name, "primary"))
        with serving.muniment(copy, serve_processes=1) as primary:
            settings = Settings(data=Path(name, "replica"), primary_url=primary.url)
            measure(primary, settings, arguments.records)
            measure_idle(primary, copy)


if __name__ == "__main__":
    main()
