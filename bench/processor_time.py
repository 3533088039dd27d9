"""Share out an ingest's processor time by process and thread. It reads Linux's /proc."""

from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

BATCHES = "Workers: map, validate, link, grade"
JOURNAL = "Start-up and the journal"
LOADING = "Oxigraph's bulk loads, and the source"
COMPACTION = "Oxigraph's compaction"
INDEX = "The search index"


class ProcessorTime:
    """Each figure is as last seen, so up to one interval of each process is missed."""

    def __init__(self) -> None:
        self._whole = 0.0
        self._threads: dict[int, tuple[str, float]] = {}
        self._workers: dict[int, float] = {}
        self._indexers: set[int] = set()

    def look(self, command: psutil.Process, workers: list[psutil.Process]) -> None:
        with suppress(psutil.Error, OSError):
            self._whole = sum(command.cpu_times()[:2])
            for thread in command.threads():
                name = "" if thread.id == command.pid else _name(command, thread.id)
                self._threads[thread.id] = (name, thread.user_time + thread.system_time)
            for worker in workers:
                self._workers[worker.pid] = sum(worker.cpu_times()[:2])
                if any("tantivy" in _name(worker, thread.id) for thread in worker.threads()):
                    self._indexers.add(worker.pid)

    def seconds(self) -> Counter[str]:
        found: Counter[str] = Counter()
        for name, seconds in self._threads.values():
            if not name:
                found[JOURNAL] += seconds
            elif name.startswith("rocksdb"):
                found[COMPACTION] += seconds
        found[LOADING] = self._whole - found.total()
        for pid, seconds in self._workers.items():
            found[INDEX if pid in self._indexers else BATCHES] += seconds
        return found


def _name(process: psutil.Process, thread: int) -> str:
    return Path(f"/proc/{process.pid}/task/{thread}/comm").read_text()
