"""The moderators' queues."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeAlias

from fastapi import APIRouter, Request, Response

from muniment.api.http.feedback import After, Moderator
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.web.operating.shared import page
from muniment.api.presentation.record import Record
from muniment.kg.access import Actor, users
from muniment.kg.annotations import model
from muniment.kg.annotations.stored import Annotation
from muniment.kg.feedback import proposals, reactions
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal

Queue: TypeAlias = Literal["flags", "proposals", "hidden"]

_QUEUES: tuple[Queue, ...] = ("flags", "proposals", "hidden")
_PAGE_SIZE = 25

router = APIRouter()


class _Entry(NamedTuple):
    annotation: Annotation
    flags: list[reactions.Flag]
    edits: list[model.Edit]


@router.get("/admin/moderation")
def queues(request: Request, user: Moderator, queue: Queue = "flags", after: After = 0) -> Response:
    base_url = settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():

        def first(name: Queue, after: int) -> list[_Entry]:
            return list(islice(_entries(journal, user, name, after, base_url), _PAGE_SIZE + 1))

        found = first(queue, after)
        sizes = {name: len(first(name, 0)) for name in _QUEUES}
        shown = [_described(journal, entry, base_url) for entry in found[:_PAGE_SIZE]]
    return page(
        request,
        "moderation",
        queue=queue,
        entries=shown,
        sizes={name: f"{_PAGE_SIZE}+" if n > _PAGE_SIZE else n for name, n in sizes.items()},
        following=found[-2].annotation.id if found[_PAGE_SIZE:] else 0,
    )


def _entries(
    journal: Journal, user: Actor, queue: Queue, after: int, base_url: str
) -> Iterator[_Entry]:
    if queue == "flags":
        return (_Entry(*found, []) for found in reactions.flagged(journal, user, after))
    if queue == "hidden":
        return (_Entry(found, [], []) for found in reactions.hidden(journal, user, after))
    waiting = proposals.waiting(journal, user, base_url, after)
    return (_Entry(found.annotation, [], found.edits) for found in waiting)


def _described(journal: Journal, entry: _Entry, base_url: str) -> dict[str, Any]:
    annotation = entry.annotation
    facts = model.facts(annotation.document(base_url))
    author = users.by_id(journal, annotation.creator) if annotation.creator else None
    named = [(iri, _title(journal, iri, base_url)) for iri in facts.targets]
    return entry._asdict() | {
        "facts": facts,
        "author": author,
        "target": max(named, key=lambda target: bool(target[1]), default=None),
    }


def _title(journal: Journal, iri: str, base_url: str) -> str:
    dataset, _, id = iri.removeprefix(base_url).removeprefix("/item/").partition("/")
    stored = records.find(journal, dataset, id)
    return Record(stored.lines, base_url).titles()[0].text if stored and stored.lines else ""
