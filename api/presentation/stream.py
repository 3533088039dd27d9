"""What happened to manifests, as a IIIF Change Discovery 1.0 stream."""

from muniment.api.presentation import addresses, listings
from muniment.api.presentation.texts import Json
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal
from muniment.kg.times import moment

CONTEXT = "http://iiif.io/api/discovery/1/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'


def overview(journal: Journal, base_url: str) -> Json:
    return {
        "@context": CONTEXT,
        "id": base_url + addresses.STREAM,
        "type": "OrderedCollection",
        "totalItems": listings.count_activities(journal),
        "first": _page(base_url, 1),
        "last": _page(base_url, listings.last_activity_page(journal)),
    }


def page(journal: Journal, base_url: str, number: int) -> Json:
    """A page that has a `next` gains nothing, and loses only the updates that later ones repeat."""
    last = listings.last_activity_page(journal)
    if not 1 <= number <= last:
        raise NotFound(f"The stream has no page {number}. Its pages are 1 to {last}.")
    neighbours = {
        "prev": listings.activity_page_before(journal, number),
        "next": listings.activity_page_after(journal, number),
    }
    return {
        "@context": CONTEXT,
        **_page(base_url, number),
        "partOf": {"id": base_url + addresses.STREAM, "type": "OrderedCollection"},
        **{name: _page(base_url, n) for name, n in neighbours.items() if n},
        "orderedItems": [
            {
                "type": kind,
                "object": {"id": base_url + addresses.manifest(item), "type": "Manifest"},
                "endTime": moment(at),
            }
            for at, kind, item in listings.activities(journal, number)
        ],
    }


def _page(base_url: str, number: int) -> Json:
    return {"id": f"{base_url}{addresses.STREAM}/{number}", "type": "OrderedCollectionPage"}
