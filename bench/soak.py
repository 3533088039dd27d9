"""Minutes of mixed reads, writes and harvests on one server. See docs/benchmarks.md.

Memory is what all the server's processes have resident, without mapped files, every two seconds.
The first third of the run fills caches. Memory is flat if the last third's lower quartile is within
5% of the middle third's; the quartile leaves out a harvest's workers, which come and go.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import Any

import httpx
import psutil
import serving
import tate
from measuring import CORPUS, MUNIMENT, machine, measure, verdict
from soak_load import DATASET, Visitor, lasting, write_source

MOST_GROWTH = 0.05
SAMPLE_SECONDS = 2
BETWEEN_HARVESTS_SECONDS = 10


class Soak:
    def __init__(self, server: serving.Server, token: str) -> None:
        self._server, self._token = server, token
        self.over = threading.Event()
        self.statuses: list[int] = []
        self.errands: list[str] = []
        self.faults: list[str] = []

    def visit(self, ids: list[str], seed: int, pause: float) -> None:
        with self._client() as client:
            visitor = Visitor(client, ids, seed)
            while not self.over.wait(pause):
                errand = visitor.next_errand()
                try:
                    errand()
                    self.errands.append(errand.__name__)
                except (httpx.HTTPError, AssertionError) as error:
                    self.faults.append(f"{errand.__name__}: {error!r:.300}")

    def harvest(self, data: Path, source: Path, works: list[dict[str, Any]]) -> None:
        """In turns as the server's job, and as a command beside it."""
        with self._client() as client:
            for round in count(1):
                write_source(source, works, round)
                if round % 2:
                    job = client.post("/api/jobs", json={"dataset": DATASET}).json()
                    while job["state"] in ("queued", "running"):
                        time.sleep(0.5)
                        job = client.get(f"/api/jobs/{job['id']}").json()
                    if job["state"] != "done" or not job["summary"]["updated"]:
                        self.faults.append(f"harvest: {job}")
                else:
                    measure(MUNIMENT, "--data", data, "harvest", "--json")
                self.errands.append("harvest")
                if self.over.wait(BETWEEN_HARVESTS_SECONDS):
                    return

    def watch_memory(self, seconds: float) -> list[float]:
        samples, end = [], time.monotonic() + seconds
        while time.monotonic() < end:
            time.sleep(SAMPLE_SECONDS)
            samples.append(sum(map(_megabytes, self._server.family())))
        return samples

    def _client(self) -> httpx.Client:
        return httpx.Client(
            base_url=self._server.url,
            headers={"Authorization": f"Bearer {self._token}"},
            timeout=120,
            event_hooks={"response": [self._note]},
        )

    def _note(self, answer: httpx.Response) -> None:
        self.statuses.append(answer.status_code)
        if answer.is_error:
            raise httpx.HTTPError(f"{answer.url.path} {answer.read().decode(errors='replace')}")


def _megabytes(process: psutil.Process) -> float:
    with suppress(psutil.NoSuchProcess):
        memory = process.memory_info()
        return (memory.rss - getattr(memory, "shared", 0)) / 2**20
    return 0


def judge(soak: Soak, samples: list[float], log: str, ended_well: bool) -> bool:
    print(f"{len(soak.statuses):,} requests:", dict(Counter(soak.errands).most_common()))
    complaints = [line for line in log.splitlines() if '"level": "error"' in line]
    for line in (*soak.faults[:20], *complaints[:20]):
        print(line)
    third = len(samples) // 3
    first, middle, last = (
        statistics.quantiles(samples[start : start + third], n=4)[0]
        for start in (0, third, len(samples) - third)
    )
    print(f"Memory by thirds: {first:.0f}, {middle:.0f}, {last:.0f} MB; peak {max(samples):.0f} MB")
    growth = last / middle - 1
    met = [
        verdict(name, str(found), "0", not found)
        for name, found in (
            ("answers from 500 up", sum(status >= 500 for status in soak.statuses)),
            ("refused, dropped or wrong", len(soak.faults)),
            ("errors in the log", len(complaints)),
        )
    ]
    met.append(verdict("growth of memory", f"{growth:+.1%}", "5% or less", growth <= MOST_GROWTH))
    met.append(verdict("clean stop, and check passes", str(ended_well), "True", ended_well))
    return all(met)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--records", type=int, default=10_000)
    parser.add_argument("--visitors", type=int, default=8)
    parser.add_argument("--pause", type=float, default=0.02, help="seconds between errands")
    arguments = parser.parse_args()
    if arguments.minutes < 0.5:
        parser.error("Give at least half a minute, or there are too few samples of memory.")
    print(machine())
    works = list(islice(tate.artworks(CORPUS), arguments.records))
    with tempfile.TemporaryDirectory() as name:
        data, source = Path(name) / "data", Path(name) / "works.csv"
        command = (MUNIMENT, "--data", str(data))
        write_source(source, works, 0)
        defaults = [f"--{key}={value}" for key, value in tate.DEFAULTS.items()]
        measure(*command, "ingest", source, "--dataset", DATASET, *defaults)
        measure(*command, "user", "add", "operator", "--admin")
        token = measure(*command, "token", "create", "operator").output.strip()
        with (
            serving.muniment(data, log_json=True, writes_per_minute=1_000_000) as server,
            ThreadPoolExecutor(arguments.visitors + 1) as pool,
        ):
            soak, ids = Soak(server, token), lasting(works)
            work = [pool.submit(soak.harvest, data, source, works)]
            work += [
                pool.submit(soak.visit, ids, seed, arguments.pause)
                for seed in range(arguments.visitors)
            ]
            try:
                samples = soak.watch_memory(arguments.minutes * 60)
            finally:
                soak.over.set()
            soak.faults += [repr(error) for each in work if (error := each.exception())]
            server.process.terminate()
            status, log = server.process.wait(), server.log.read_text(errors="replace")
        checked = subprocess.run([*command, "check"], check=False)
    return judge(soak, samples, log, status == 0 and checked.returncode == 0)


if __name__ == "__main__":
    sys.exit(not main())
