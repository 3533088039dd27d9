"""What the routes of sitemaps and IIIF share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from fastapi import APIRouter, HTTPException, Request

from muniment.api.http.installation import open_journal
from muniment.api.presentation import listings
from muniment.kg.journal.database import Journal

Route = TypeVar("Route", bound=Callable[..., object])

_PATIENCE_SECONDS = 20


@contextmanager
def listed(request: Request) -> Iterator[Journal]:
    """One view of the journal, in which the listings have every change made before the request."""
    with open_journal(request) as journal:
        if not listings.catch_up(journal, _PATIENCE_SECONDS):
            raise not_ready()
        with journal.reading():
            yield journal


def readable(router: APIRouter, path: str) -> Callable[[Route], Route]:
    """A route for GET and HEAD."""
    return lambda route: router.get(path)(router.head(path, include_in_schema=False)(route))


def not_ready() -> HTTPException:
    detail = "The lists are being brought up to date after a large change. Ask again."
    return HTTPException(503, detail, {"Retry-After": "1"})
