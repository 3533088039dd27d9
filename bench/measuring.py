"""Time a command and watch the memory of all its processes."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import psutil
from processor_time import ProcessorTime

MUNIMENT = str(Path(sys.executable).with_name("muniment"))
CORPUS = Path(os.environ.get("CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")


class Measured(NamedTuple):
    seconds: float
    # The highest sum of resident memory, which counts shared pages once for each process.
    peak_mb: float
    output: str
    processor_seconds: Counter[str]


def measure(*command: object) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = psutil.Popen([str(part) for part in command], stdout=output)
        peak, spent, workers = 0, ProcessorTime(), []
        for turn in count():
            with suppress(psutil.Error):
                if turn % 5 == 0:  # each time, this would take a twentieth of a core
                    workers = process.children(recursive=True)
                    spent.look(process, workers)
                peak = max(peak, sum(member.memory_info().rss for member in (process, *workers)))
            with suppress(psutil.TimeoutExpired):
                status = process.wait(0.1)
                break
        seconds = time.perf_counter() - started
        if status:
            raise subprocess.CalledProcessError(status, str(command))
        output.seek(0)
        return Measured(seconds, peak / 2**20, output.read(), spent.seconds())


def machine() -> str:
    gigabytes = psutil.virtual_memory().total / 2**30
    return (
        f"{os.cpu_count()} cores ({platform.machine()}), {gigabytes:.0f} GB, "
        f"Python {platform.python_version()}"
    )


def verdict(name: str, figure: str, target: str, met: bool) -> bool:
    print(f"{name:<34}{figure:>12}   target: {target:<14}{'met' if met else 'MISSED'}")
    return met
