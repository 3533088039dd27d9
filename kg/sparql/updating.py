"""Change administrators' graphs. The caller has checked that an administrator asks."""

import re
import shutil
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from muniment.kg.errors import NotFound
from muniment.kg.files import try_lock
from muniment.kg.graphs import documents, names, storage
from muniment.kg.graphs.documents import Document
from muniment.kg.graphs.edits import Edit
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.sparql import update_evaluation
from muniment.kg.sparql.errors import WorkersBusy
from muniment.kg.sparql.pool import QueryPool
from muniment.kg.sparql.update_evaluation import Loaded, Update
from muniment.kg.store.snapshots import GraphFolder, store_of

_MAY_LOAD = re.compile(r"load|\\u", re.IGNORECASE)

# Gets the graph's version, or None if there is no such graph, and may refuse by raising.
Condition = Callable[[str | None], None]


def update(
    pool: QueryPool,
    request: Update,
    fetch: Callable[[Iterable[str]], Loaded],
    *,
    stop: threading.Event | None = None,
) -> None:
    """Run a SPARQL update, whole or not at all."""
    settings = pool.settings
    pool.check_text(request.text)
    loaded: Loaded = {}
    if _MAY_LOAD.search(request.text):
        loaded = fetch(pool.call(update_evaluation.addresses, request, stop=stop))
    scratch = GraphFolder(settings.data).path / "draft"
    with _taking_turn(settings) as journal:
        try:
            edits = pool.call(update_evaluation.edits, request, loaded, scratch, stop=stop)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        _save(settings, journal, edits)


def upload(
    pool: QueryPool,
    name: str,
    sent: Sequence[Document],
    condition: Condition,
    *,
    replace: bool,
    stop: threading.Event | None = None,
) -> bool:
    """Put the documents in a graph, or add them to it. True if the graph is new."""
    settings = pool.settings
    names.require_writable(name, settings.base_url)
    edit = pool.call(documents.as_edit, sent, name, settings.base_url, stop=stop)
    edit.cleared = replace
    with _taking_turn(settings) as journal:
        condition(version := storage.version_of(journal, name))
        _save(settings, journal, {name: edit})
    return version is None


def drop(settings: Settings, name: str, condition: Condition) -> None:
    names.require_writable(name, settings.base_url)
    with _taking_turn(settings) as journal:
        version = storage.version_of(journal, name)
        if not version and name != names.DEFAULT:
            raise NotFound(f"There is no graph <{names.absolute(name, settings.base_url)}>.")
        condition(version)
        storage.save(journal, {name: Edit(exists=False, cleared=True)}, settings.base_url)


def _save(settings: Settings, journal: Journal, edits: dict[str, Edit]) -> None:
    if store_of(settings):
        from muniment.kg.store.outside.register import refuse_taken  # httpx is slow to import

        new = [
            name for name in edits if edits[name].exists and not storage.version_of(journal, name)
        ]
        refuse_taken(settings, new)
    storage.save(journal, edits, settings.base_url)


@contextmanager
def _taking_turn(settings: Settings) -> Iterator[Journal]:
    """Keep other editors out from reading until saving. Harvests and annotations go on."""
    deadline = time.monotonic() + settings.query_timeout
    with Journal(settings.data) as journal:
        while not (lock := try_lock(settings.data / "graph-edits.lock")):
            if time.monotonic() > deadline:
                raise WorkersBusy("Other updates are under way. Nothing was changed. Try again.")
            time.sleep(0.005)
        with lock:
            storage.follow_base_url(journal, settings.base_url)
            yield journal
