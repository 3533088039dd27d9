"""What /metrics tells Prometheus. Every figure is for all of the server's processes."""

import os
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

import psutil
from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from muniment.api.http import replication
from muniment.kg import siblings
from muniment.kg.counts import Counts
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store import follower

_BOUNDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0)
_NANOSECONDS = 10**9


class Requests:
    def __init__(self) -> None:
        # By route, method, status and bucket. With the route alone, the time spent.
        self.counts: Counts[tuple[str, str, int, int] | str] = Counts("requests")

    def note(self, route: str, method: str, status: int, seconds: float) -> None:
        self.counts.add((route, method, status, bisect_left(_BOUNDS, seconds)))
        self.counts.add(route, round(seconds * _NANOSECONDS))

    def collect(self) -> Iterator[Metric]:
        counted = self.counts.read()
        answers: dict[tuple[str, str, str], int] = defaultdict(int)
        buckets: dict[str, list[int]] = defaultdict(lambda: [0] * (len(_BOUNDS) + 1))
        for key, count in counted.items():
            if isinstance(key, tuple):
                route, method, status, bucket = key
                answers[method, route, str(status)] += count
                buckets[route][bucket] += count
        names = ["method", "route", "status"]
        total = CounterMetricFamily("muniment_requests", "Answers given", labels=names)
        for labels, count in answers.items():
            total.add_metric(labels, count)
        times = HistogramMetricFamily(
            "muniment_request_seconds", "Time to answer", labels=["route"]
        )
        for route, within in buckets.items():
            up_to = list(zip([*map(str, _BOUNDS), "+Inf"], accumulate(within), strict=True))
            times.add_metric([route], up_to, counted[route] / _NANOSECONDS)
        yield from (total, times)


class Processes:
    def collect(self) -> Iterator[Metric]:
        first = psutil.Process(os.getppid() if siblings.count() > 1 else None)
        memory, seconds, files = 0, 0.0, 0
        for process in (first, *first.children(recursive=True)):
            with suppress(psutil.Error), process.oneshot():
                memory += process.memory_info().rss
                # With the children that have ended, so that the sum never falls.
                seconds += sum(process.cpu_times()[:4])
                files += process.num_fds()
        yield GaugeMetricFamily("process_resident_memory_bytes", "With all workers", memory)
        yield CounterMetricFamily("process_cpu_seconds", "With all workers", seconds)
        yield GaugeMetricFamily("process_open_fds", "With all workers", files)
        yield GaugeMetricFamily("process_start_time_seconds", "Since 1970", first.create_time())


class Holdings:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._data = settings, settings.data

    def collect(self) -> Iterator[Metric]:
        published, valid, complete = (
            GaugeMetricFamily(f"muniment_{name}", meaning, labels=["dataset"])
            for name, meaning in (
                ("records", "Published records"),
                ("valid_records", "Published records that are valid"),
                ("last_run_complete", "1 if the last run read its source to the end"),
            )
        )
        with Journal(self._data) as journal, journal.reading():
            pending = follower.pending_changes(self._data, journal)
            for name in datasets.names(journal):
                counts = records.counts(journal, name)
                published.add_metric([name], counts.records)
                valid.add_metric([name], counts.valid)
                if run := datasets.last_run(journal, name):
                    complete.add_metric([name], bool(run.get("complete")))
        yield from (published, valid, complete)
        yield GaugeMetricFamily("muniment_pending_changes", "Not yet in the graph", pending)
        yield from replication.gauges(self._settings)
