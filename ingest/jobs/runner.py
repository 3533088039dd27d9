"""Run the queued jobs, each in a child process, for as long as a server runs."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial

from muniment.ingest import pipeline
from muniment.ingest.jobs import defining, outbound, queue, schedules, source_files
from muniment.ingest.jobs.queue import Job
from muniment.ingest.summary import Summary
from muniment.kg.errors import MunimentError
from muniment.kg.files import try_lock
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.threads import in_background
from muniment.kg.worker import Worker, WorkerDied

log = logging.getLogger(__name__)

# Each harvest uses every core already. A second keeps a slow source from holding up the rest.
MOST_AT_ONCE = 2
_POLL_SECONDS = 0.25
_SECONDS_AFTER_A_FAULT = 10


class _Stopped(Exception):
    """The job was cancelled, or the server is ending."""


def running_jobs(settings: Settings) -> AbstractContextManager[None]:
    """At the end, jobs under way are stopped and queued again."""
    return in_background("jobs", partial(_keep_running, settings))


def _keep_running(settings: Settings, stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            # Of several servers on one data directory, one runs the jobs.
            if lock := try_lock(settings.data / "jobs.lock"):
                with lock, Journal(settings.data) as journal:
                    _dispatch(settings, journal, stop)
            stop.wait(_POLL_SECONDS)
        except Exception:
            log.exception("Jobs cannot be run. The next try is in %s s.", _SECONDS_AFTER_A_FAULT)
            stop.wait(_SECONDS_AFTER_A_FAULT)


def _dispatch(settings: Settings, journal: Journal, stop: threading.Event) -> None:
    for orphan in queue.under_way(journal):
        queue.put_back(journal, orphan.id, crashed=True)
    threads: list[threading.Thread] = []
    try:
        while not stop.is_set():
            schedules.queue_due(journal, settings.data)
            threads = [thread for thread in threads if thread.is_alive()]
            while len(threads) < MOST_AT_ONCE and (job := queue.take_next(journal)):
                threads.append(threading.Thread(target=_oversee, args=(settings, job, stop)))
                threads[-1].start()
            stop.wait(_POLL_SECONDS)
    finally:
        for thread in threads:
            thread.join()


def _oversee(settings: Settings, job: Job, stop: threading.Event) -> None:
    with Journal(settings.data) as journal:

        def watch() -> None:
            if stop.wait(_POLL_SECONDS) or queue.get(journal, job.id).state == "cancelling":
                raise _Stopped

        try:
            error = _in_child(settings, job, watch)
        except _Stopped:
            queue.put_back(journal, job.id)
            return
        except WorkerDied as death:
            error = f"{death} If memory ran out, lower the setting workers. Start it again."
        except MunimentError as refusal:
            error = str(refusal)
        except Exception:
            log.exception("Job %s failed.", job.id)
            error = "The job met a fault of the server's own. Its log has the details."
        folder = source_files.folder_of(settings.data, job.dataset)
        queue.finish(journal, job.id, error and error.replace(f"{folder}/", ""))


def _in_child(settings: Settings, job: Job, watch: Callable[[], None]) -> str | None:
    worker = Worker()
    try:
        return worker.call(_harvest, settings, job, watch=watch)
    finally:
        worker.kill()


def _harvest(settings: Settings, job: Job) -> str | None:
    """Why the run is not complete, if it is not."""
    with Journal(settings.data) as journal:
        _await_turn(journal, job.dataset)
        definition, over_http = defining.saved(settings, journal, job.dataset)
        if over_http:
            outbound.confine(settings, definition.source, ingests=True)

        def progress(summary: Summary, expected: int) -> None:
            queue.note_progress(journal, job.id, summary, expected)

        summary = pipeline.run(
            *(settings, job.dataset, definition),
            full=bool(job.is_full),
            allow_deletions=bool(job.allow_deletions),
            progress=progress,
        )
        progress(summary, queue.get(journal, job.id).expected)
        return summary.error


def _await_turn(journal: Journal, dataset: str) -> None:
    """A command may be at work on the dataset, or the child of a server that was killed."""
    while True:
        try:
            with datasets.exclusive(journal, dataset):
                return
        except MunimentError:
            time.sleep(_POLL_SECONDS)
