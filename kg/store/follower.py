"""Keep the graph and the search index in step with the journal, in whichever process can."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from pathlib import Path

from muniment.kg import reclaiming
from muniment.kg.errors import StorageError, UsageError
from muniment.kg.files import try_lock
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.batches import BatchWriter, is_usable
from muniment.kg.store.compaction import Compaction
from muniment.kg.store.snapshots import GraphFolder, GraphState, store_of
from muniment.kg.store.writer import GraphWriter
from muniment.kg.threads import in_background

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.05
_HURRY_POLL_SECONDS = 0.015
_RETRY_SECONDS = 5
# While changes keep coming, a load waits for this many, or this long: small loads cost much more.
_GATHERED_CHANGES, _GATHER_SECONDS = 8000, 5


@contextmanager
def graph_writer(settings: Settings, journal: Journal) -> Iterator[BatchWriter | None]:
    """The writer, or None while another process or thread has it."""
    folder = GraphFolder(settings.data)
    try:
        lock = try_lock(folder.lock)
        if lock is None:
            yield None
            return
        with lock, closing(_new_writer(settings, journal)) as writer:
            if (state := folder.state()) and state.base_url != settings.base_url:
                log.warning(
                    "The base URL was %s and is now %s: rebuilding the graph.",
                    *(state.base_url, settings.base_url),
                )
            elif state and state.store != store_of(settings):
                log.warning(
                    "The graph was in %s and is now to be in %s: rebuilding it.",
                    *(store or "the embedded store" for store in (state.store, store_of(settings))),
                )
            writer.open()
            yield writer
    except OSError as error:
        raise StorageError(
            f"{folder.path} cannot be written: {error}. The journal has every record. "
            "Check the disk's free space, then run `muniment rebuild`."
        ) from error
    except RuntimeError as error:  # pyoxigraph's word for corruption
        raise StorageError(f"{folder.path} is damaged: {error}. Run `muniment rebuild`.") from error


def _new_writer(settings: Settings, journal: Journal) -> BatchWriter:
    if not store_of(settings):
        return GraphWriter(settings, journal)
    from muniment.kg.store.outside.writer import OutsideWriter  # httpx is slow to import

    return OutsideWriter(settings, journal)


def _is_intact(settings: Settings, state: GraphState) -> bool:
    if not state.store:
        return True
    from muniment.kg.store.outside.writer import is_intact

    return is_intact(settings, state)


def catch_up(settings: Settings, *, wait: bool = True) -> None:
    """Return when the newest snapshot and the index have everything that is in the journal now.

    With `wait` off, settle for the newest if somebody else is at work on the next, or if an
    outside store is down.
    """
    fault = None
    try:
        _catch_graph_up(settings, wait)
    except StorageError as error:
        if not store_of(settings):
            raise
        fault = error  # search does not depend on an outside store
    if settings.search_index:
        from muniment.kg.search import indexing  # most commands and workers never need it

        indexing.catch_up(settings, wait=wait)
    if fault and wait:
        raise fault
    if fault:
        log.warning("The graph is not up to date: %s", fault)
    elif wait:
        reclaiming.at_once(settings)


def _catch_graph_up(settings: Settings, wait: bool) -> None:
    folder = GraphFolder(settings.data)
    with Journal(settings.data) as journal:
        target = changes.head(journal)
        patience: float | None = time.monotonic() + 30
        while True:
            state = folder.state()
            behind = not state or state.applied < target or folder.rebuild_marker.exists()
            if state and not behind and is_usable(state, journal, settings):
                if _is_intact(settings, state):
                    return
                behind = True
            with graph_writer(settings, journal) as writer:
                if writer:
                    while writer.applied < target:
                        writer.step()
                    return
            if state and not (behind and wait):
                return
            if patience and time.monotonic() > patience:
                log.warning("Waiting for the process that holds %s to catch up.", folder.lock)
                patience = None
            time.sleep(_POLL_SECONDS)


def pending_changes(data: Path, journal: Journal) -> int:
    """How far the newest snapshot is behind the journal."""
    state = GraphFolder(data).state()
    return max(changes.head(journal) - (state.applied if state else 0), 0)


def store_status(settings: Settings) -> dict[str, str]:
    """For an outside store, its address and what is wrong with it, if anything. Changes nothing."""
    if not (store := store_of(settings)):
        return {}
    from muniment.kg.store.outside.writer import is_intact

    state, fault = GraphFolder(settings.data).state(), ""
    try:
        if not is_intact(settings, state if state and state.store == store else None):
            fault = (
                "The store does not have the graph. `muniment check` puts it there, "
                "or says why it cannot."
            )
    except (StorageError, UsageError) as error:
        fault = str(error)
    return {"store": store, "store_fault": fault}


def await_interactive(settings: Settings) -> bool:
    """Wait until the newest snapshot has every acknowledged interactive write. False if in vain."""
    folder = GraphFolder(settings.data)
    with Journal(settings.data) as journal:
        target = changes.last_interactive(journal)
    deadline = time.monotonic() + settings.query_timeout
    while (state := folder.state()) and state.interactive < target:
        if time.monotonic() > deadline:
            return False
        folder.hurry_marker.touch()
        time.sleep(_HURRY_POLL_SECONDS / 3)
    return True


def rebuild(settings: Settings) -> None:
    """Make the graph and the index again. A running server makes the graph on our behalf."""
    with Journal(settings.data):
        GraphFolder(settings.data).request_rebuild()
    if settings.search_index:
        from muniment.kg.search import indexing

        indexing.rebuild(settings)
    catch_up(settings)


def following(settings: Settings, *, for_a_run: bool = False) -> AbstractContextManager[None]:
    """Apply changes in the background, from the moment the lock is free until the block ends."""
    followers: list[Callable[[Settings, threading.Event], None]] = [
        partial(_follow, for_a_run=for_a_run),
        reclaiming.follow,
    ]
    if settings.search_index:
        from muniment.kg.search import indexing

        followers.append(indexing.follow)
    return in_background("follower", *(partial(follow, settings) for follow in followers))


def _follow(settings: Settings, stop: threading.Event, *, for_a_run: bool) -> None:
    folder = GraphFolder(settings.data)
    while not stop.is_set():
        try:
            with (
                Journal(settings.data) as journal,
                graph_writer(settings, journal) as writer,
                closing(Compaction(settings)) as compaction,
            ):
                journal.use_little_memory()
                if writer and for_a_run:
                    writer.put_loading_first()
                while writer and not stop.is_set():
                    if writer.step():
                        _let_changes_gather(folder, journal, writer, stop)
                    else:
                        compaction.tend(writer)
                        _pause(folder, writer, stop, _POLL_SECONDS)
            stop.wait(_POLL_SECONDS)
        except Exception as error:
            # The lock is free again, so a command that waits for the graph meets the fault itself.
            log.error("The graph is not being updated: %s", error)
            stop.wait(_RETRY_SECONDS)


def _let_changes_gather(
    folder: GraphFolder, journal: Journal, writer: BatchWriter, stop: threading.Event
) -> None:
    arrivals = changes.Arrivals(journal)
    for _ in range(10 * _GATHER_SECONDS):
        is_enough = arrivals.head() - writer.applied >= _GATHERED_CHANGES
        if is_enough or arrivals.have_paused() or stop.is_set():
            return
        _pause(folder, writer, stop, 0.1)


def _pause(folder: GraphFolder, writer: BatchWriter, stop: threading.Event, seconds: float) -> None:
    """Do nothing, except for a query that waits."""
    end = time.monotonic() + seconds
    while not stop.wait(_HURRY_POLL_SECONDS) and time.monotonic() < end:
        if folder.hurry_marker.exists():
            folder.hurry_marker.unlink(missing_ok=True)
            writer.step(only_interactive=True)
