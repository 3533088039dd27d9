"""Collections and their members, with the pictures and credits that pages show."""

from itertools import islice
from typing import Any

from fastapi import Request

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards
from muniment.api.http.rendering import offer
from muniment.api.presentation.record import media_links
from muniment.kg import uploads
from muniment.kg.access import STRANGER
from muniment.kg.collections import items, likes, reading, stored
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal

_COVER_PICTURES, _COVER_CANDIDATES = 3, 8
_UNKNOWN = dict.fromkeys(("type", "file", "credit", "holder"), "")


def tile(request: Request, journal: Journal, collection: stored.Collection) -> dict[str, Any]:
    """The summary, with the first pictures as its `cover`."""
    reader = caller(request)
    first = reading.members(journal, reader, collection)[:_COVER_CANDIDATES]
    pictures = (_exhibit(request, journal, member.item).get("thumbnail") for member in first)
    cover = list(islice(filter(None, pictures), _COVER_PICTURES))
    return reading.summary(journal, reader, collection, "") | {"cover": cover}


@offer
def exhibited(request: Request, documents: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Members or favourites as the API gives them, with what a label on a wall would add."""
    base_url = settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        return [
            each | _UNKNOWN | _exhibit(request, journal, items.relative(each["item"], base_url))
            for each in documents
        ]


@offer
def public_collections(request: Request, owner: str) -> tuple[list[dict[str, Any]], bool]:
    """The newest, and whether there are more."""
    with open_journal(request) as journal, journal.reading():
        found, last = reading.listed(journal, STRANGER, owner=owner)
        return [tile(request, journal, each) for each in found], bool(last)


@offer
def likes_of(request: Request, path: str) -> likes.Tally:
    """For the page of a thing that the caller may read."""
    with open_journal(request) as journal:
        return likes.tally(journal, caller(request), path)


def _exhibit(request: Request, journal: Journal, iri: str) -> dict[str, str]:
    """`file` is the image, sound or video itself."""
    if upload := uploads.readable(journal, caller(request), uploads.id_in(iri) or ""):
        return {
            "page": upload.iri if upload.public else f"/uploads/{upload.id}",
            "type": upload.edm_type,
            "thumbnail": upload.thumbnail_path,
            "file": upload.content_path,
            "credit": ", ".join(filter(None, (upload.details.creator, upload.details.date))),
        }
    record = records.find(journal, *iri.split("/")[2:]) if iri.startswith("/item/") else None
    if not (record and record.lines):
        record = items.private(journal, caller(request), iri)
    if not record:
        return {"page": iri}
    (card,) = cards.of_stored(request, [record])
    return {
        "page": iri,
        "title": card["title"].text,
        "type": card["type"],
        "thumbnail": card["thumbnail"],
        "file": dict(media_links(record.lines)).get("isShownBy", ""),
        "credit": " \N{MIDDLE DOT} ".join(
            filter(None, ("; ".join(card["creators"]), card["date"]))
        ),
        "holder": card["provider"],
    }
