"""Collections and their members, with the pictures and credits that pages show."""

from itertools import islice
from typing import Any, NamedTuple

from fastapi import Request

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.rendering import offer
from muniment.api.presentation.record import media_links
from muniment.kg import uploads
from muniment.kg.access import STRANGER, Actor
from muniment.kg.collections import items, likes, reading, stored
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.search.reading import read
from muniment.kg.search.surroundings import KnownParts

_COVER_PICTURES, _COVER_CANDIDATES = 3, 8


class Exhibit(NamedTuple):
    page: str
    type: str = ""
    # The image, sound or video itself.
    file: str = ""
    credit: str = ""
    holder: str = ""


def tile(journal: Journal, reader: Actor, collection: stored.Collection) -> dict[str, Any]:
    """The summary, with the first pictures as its `cover`."""
    first = reading.members(journal, reader, collection)[:_COVER_CANDIDATES]
    described = (items.describe(journal, reader, member.item) for member in first)
    pictures = (item.thumbnail for item in described if item and item.thumbnail)
    cover = list(islice(pictures, _COVER_PICTURES))
    return reading.summary(journal, reader, collection, "") | {"cover": cover}


@offer
def exhibited(request: Request, documents: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Members or favourites as the API gives them, each with the fields of an Exhibit too."""
    reader, base_url = caller(request), settings_of(request).base_url
    with open_journal(request) as journal, journal.reading():
        known = KnownParts(journal)
        return [
            each | _exhibit(journal, reader, items.relative(each["item"], base_url), known)._asdict()
            for each in documents
        ]


@offer
def public_collections(request: Request, owner: str) -> tuple[list[dict[str, Any]], bool]:
    """The newest, and whether there are more."""
    with open_journal(request) as journal, journal.reading():
        found, last = reading.listed(journal, STRANGER, owner=owner)
        return [tile(journal, caller(request), each) for each in found], bool(last)


@offer
def likes_of(request: Request, path: str) -> likes.Tally:
    """For the page of a thing that the caller may read."""
    with open_journal(request) as journal:
        return likes.tally(journal, caller(request), path)


def _exhibit(journal: Journal, reader: Actor, iri: str, known: KnownParts) -> Exhibit:
    if upload := uploads.readable(journal, reader, uploads.id_in(iri) or ""):
        credit = ", ".join(filter(None, (upload.details.creator, upload.details.date)))
        page = upload.iri if upload.public else f"/uploads/{upload.id}"
        return Exhibit(page, upload.edm_type, upload.content_path, credit)
    record = records.find(journal, *iri.split("/")[2:]) if iri.startswith("/item/") else None
    if not (record and record.lines):
        return Exhibit(iri)
    facts = read(iri, record.lines, known)
    years = "\N{EN DASH}".join(map(str, dict.fromkeys(facts.years or ())))
    return Exhibit(
        iri,
        next(iter(facts.facets.get("type", ())), ""),
        dict(media_links(record.lines)).get("isShownBy", ""),
        ", ".join(filter(None, (*facts.facets.get("creator", ())[:3], years))),
        next(iter(facts.facets.get("data_provider", ())), ""),
    )
