"""Kill Muniment's processes, fill its disk and cut off its source. See docs/durability.md."""

import argparse
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from changing_repository import Repository, served
from faulting import disk
from faulting.editions import PAGE_SIZE
from faulting.trial import Aim, Trial
from faulting.tripwire import Tripwire, Work
from measuring import machine

MOST_MISSES = 8

MAPPING = Work("mapping records", "kg/worker.py:_serve: ingest/preparing.py:prepare:", 120)
COMMITTING = Work("writing the journal", "ingest/run.py:_commit:", 100)
WITHDRAWING = Work("withdrawing records", "kg/journal/datasets.py:withdraw:", 3)
LOADING = Work("writing the graph", "kg/store/writer.py:_apply:", 400)
PUBLISHING = Work("taking a snapshot", "kg/store/batches.py:publish:", 40)
REBUILDING = Work("rebuilding the graph", "kg/store/batches.py:_rebuild:", 300)
INDEXING = Work("writing the index", "kg/search/indexing.py:_step:", 120)
RECLAIMING = Work("reclaiming", "kg/journal/superseded.py:delete_some:", 4)
ANNOTATING = Work("storing an annotation", "kg/annotations/writing.py:", 20)
ANSWERING = Work("answering a query", "kg/sparql/evaluation.py:answer:", 40)


class Fault(NamedTuple):
    name: str
    act: Callable[[Trial, Aim, int], str | None]
    aim: Aim
    is_in_short_form: bool = False


# One round. Those with a server come together, so that it need not be started for each.
ROUND = [
    # First, and finished at once by `check`, since a rebuild hides what other faults did.
    Fault("Killed a rebuild", Trial.kill_one, Aim(REBUILDING, "rebuild"), True),
    Fault("Killed an ingest", Trial.kill_one, Aim(COMMITTING), True),
    Fault("Killed an ingest's worker", Trial.kill_one, Aim(MAPPING), True),
    Fault("Killed an ingest", Trial.kill_one, Aim(LOADING), True),
    Fault("Killed an ingest", Trial.kill_one, Aim(INDEXING)),
    Fault("Filled the disk under an ingest", Trial.fill_disk, Aim(COMMITTING), True),
    Fault("Killed an ingest", Trial.kill_one, Aim(WITHDRAWING)),
    Fault("Killed an ingest", Trial.kill_one, Aim(PUBLISHING)),
    Fault("Cut the source off", Trial.cut_source, Aim(Work("sending a page", "", 0)), True),
    Fault("Killed an ingest", Trial.kill_one, Aim(RECLAIMING)),
    Fault("Filled the disk under an ingest", Trial.fill_disk, Aim(LOADING)),
    Fault("Killed a query worker", Trial.kill_one, Aim(ANSWERING, "", True), True),
    Fault("Killed a server process", Trial.kill_one, Aim(ANNOTATING, "", True)),
    Fault("Killed a query worker", Trial.kill_one, Aim(ANSWERING, "", True)),
    Fault("Killed a server process", Trial.kill_one, Aim(PUBLISHING, "", True)),
    Fault("Killed the server", Trial.kill_server, Aim(ANNOTATING, "", True)),
    Fault("Filled the disk under the server", Trial.fill_disk, Aim(ANNOTATING, "", True)),
    Fault("Killed the server", Trial.kill_server, Aim(LOADING, "harvest", True), True),
]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--short", action="store_true", help="one fault of each main kind")
    given = parser.parse_args()
    disk.get_own_mounts()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no server is left behind
    chance, started = random.Random(given.seed), time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(disk.Disk(Path(folder, "disk"))) as place,
        served(Repository(PAGE_SIZE)) as repository,
    ):
        print(f"{machine()}. Seed {given.seed}. The disk is {place.kind}.", flush=True)
        trial = Trial(repository, place, Tripwire(Path(folder, "tripwire"), chance), chance)
        try:
            landed = _run(trial, _plan(given.kills, is_short=given.short), chance)
        except BaseException:
            print(trial.installation.abandon(), file=sys.stderr)
            raise
    print()
    for (name, work), places in sorted(landed.items()):
        print(f"{places.total():>3} × {name}, {work}, lines hit: {len(places)}")
    kills = sum(places.total() for (name, _), places in landed.items() if _is_kill(name))
    traffic = trial.installation.traffic
    print(
        f"{kills} kills in {time.monotonic() - started:.0f} s, and nothing was lost. "
        f"{len(traffic.kept):,} annotations and {len(traffic.deleted):,} deletions were "
        f"acknowledged. HTTP statuses: {dict(sorted(traffic.statuses.items()))}"
    )
    return True


def _plan(kills: int, *, is_short: bool) -> list[list[Fault]]:
    if is_short:
        return [[fault for fault in ROUND if fault.is_in_short_form]]
    rounds: list[list[Fault]] = []
    while kills > 0:
        rounds.append([])
        for fault in ROUND:
            if kills > 0:
                rounds[-1].append(fault)
                kills -= _is_kill(fault.name)
    return rounds


def _run(
    trial: Trial, rounds: list[list[Fault]], chance: random.Random
) -> dict[tuple[str, str], Counter[str]]:
    landed: dict[tuple[str, str], Counter[str]] = {}
    for faults in rounds:
        for name, act, aim, _ in faults:
            misses = 0
            while not (place := act(trial, aim, misses)):
                misses += 1
                assert misses < MOST_MISSES, f"Nothing landed in {aim.work.place} Was it renamed?"
            landed.setdefault((name, aim.work.name), Counter())[place] += 1
            print(
                f"{name}, {aim.work.name}: {place}{f' (try {misses + 1})' * (misses > 0)}",
                flush=True,
            )
            # Not always, since it heals, and a fault should also meet what the last one left.
            if aim.command == "rebuild" or (not aim.is_served and chance.random() < 1 / 4):
                trial.installation.check()
        quads = trial.installation.compare(trial.editions)
        print(f"`check` passes, and all {quads:,} quads equal a clean run's.", flush=True)
    return landed


def _is_kill(name: str) -> bool:
    return name.startswith("Killed")


if __name__ == "__main__":
    sys.exit(not main())
