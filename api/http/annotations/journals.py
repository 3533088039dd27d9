"""Keep a few connections to the journal open for posting.

A new one parses the schema, compiles every statement and syncs the directory, which together
cost more than storing an annotation does.
"""

from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from queue import Empty, Full, LifoQueue

from fastapi import FastAPI, Request

from muniment.api.http.installation import settings_of
from muniment.kg.journal.database import Journal

_MOST_IDLE = 8


@asynccontextmanager
async def keeping(app: FastAPI) -> AsyncIterator[None]:
    idle = app.state.idle_journals = LifoQueue[Journal](_MOST_IDLE)
    try:
        yield
    finally:
        while not idle.empty():
            idle.get().db.close()


@contextmanager
def borrowed(request: Request) -> Iterator[Journal]:
    """One that met an error is closed, so no fault is handed on."""
    idle: LifoQueue[Journal] = request.app.state.idle_journals
    try:
        journal = idle.get_nowait()
    except Empty:
        journal = Journal(settings_of(request).data, any_thread=True)
    with ExitStack() as closing:
        yield closing.enter_context(journal)
        with suppress(Full):
            idle.put_nowait(journal)
            closing.pop_all()
