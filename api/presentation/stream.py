"""What happened to manifests, as a IIIF Change Discovery 1.0 stream."""

from muniment.api.presentation import addresses, listings
from muniment.api.presentation.texts import Json
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal

CONTEXT = "http://iiif.io/api/discovery/1/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'


def overview(journal: Journal, base_url: str) -> Json:
    total = listings.count_activities(journal)
    return {
        "@context": CONTEXT,
        "id": base_url + addresses.STREAM,
        "type": "OrderedCollection",
        "totalItems": total,
        "first": _page(base_url, 1),
        "last": _page(base_url, _last_page(total)),
    }


def page(journal: Journal, base_url: str, number: int) -> Json:
    """A full page that has a `next` never changes again."""
    last = _last_page(listings.count_activities(journal))
    if not 1 <= number <= last:
        raise NotFound(f"The stream has no page {number}. Its pages are 1 to {last}.")
    start = (number - 1) * listings.PAGE_SIZE
    neighbours = {"prev": number - 1, "next": number + 1}
    return {
        "@context": CONTEXT,
        **_page(base_url, number),
        "startIndex": start,
        "partOf": {"id": base_url + addresses.STREAM, "type": "OrderedCollection"},
        **{name: _page(base_url, n) for name, n in neighbours.items() if 1 <= n <= last},
        "orderedItems": [
            {
                "type": kind,
                "object": {"id": base_url + addresses.manifest(item), "type": "Manifest"},
                "endTime": listings.timestamp(at),
            }
            for at, kind, item in listings.activities(journal, start, listings.PAGE_SIZE)
        ],
    }


def _last_page(total: int) -> int:
    return max(total - 1, 0) // listings.PAGE_SIZE + 1


def _page(base_url: str, number: int) -> Json:
    return {"id": f"{base_url}{addresses.STREAM}/{number}", "type": "OrderedCollectionPage"}
