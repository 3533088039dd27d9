"""The child processes that a server keeps ready."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from fastapi import FastAPI, Request

from muniment.ingest.jobs.bounded import Children


@contextmanager
def keeping_children(app: FastAPI) -> Iterator[None]:
    """Strangers' records never meet an administrator's source, nor use up its turns."""
    with closing(Children()) as for_drafts, closing(Children()) as for_strangers:
        app.state.children = {False: for_drafts, True: for_strangers}
        yield


def children_of(request: Request, *, for_strangers: bool = False) -> Children:
    children: Children = request.app.state.children[for_strangers]
    return children
