"""IIIF collections of Presentation 1, 2 and 3."""

from collections.abc import Iterator
from typing import Any

from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target, absolute
from muniment.ingest.formats.iiif.resources import id_of, label_of, objects, type_of

_MEMBER_LISTS = ("members", "collections", "manifests", "items")


def read_collection(collection: dict[str, Any], base: str) -> Listing:
    listing = Listing(Protocol.COLLECTION, id=id_of(collection))
    if isinstance(total := collection.get("total"), int):
        listing.total = total
    members: dict[str, Target] = {}
    unusable = 0
    for member, role in _members(collection):
        # A fragment points into a document, such as at a canvas, and makes no second record.
        if url := absolute(base, id_of(member)).partition("#")[0]:
            members.setdefault(url, Target(url, role, label_of(member)))
        else:
            unusable += 1
    listing.targets = list(members.values())
    listing.note_unusable(unusable)
    for name in ("first", "next"):
        if page := listing.add_link(base, id_of(collection.get(name)), Role.LIST):
            page.is_continuation = True
    return listing


def _members(collection: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Role]]:
    for name in _MEMBER_LISTS:
        for member in objects(collection.get(name)):
            kind = type_of(member) or name.removesuffix("s")
            if kind != "collection":
                yield member, Role.MANIFEST
            elif _is_only_here(member):
                yield from _members(member)
            else:
                yield member, Role.LIST


def _is_only_here(collection: dict[str, Any]) -> bool:
    """A group that is written out in its parent and has no document of its own."""
    address = id_of(collection)
    is_fetchable = address and "#" not in address and not address.startswith(("_:", "urn:"))
    return not is_fetchable and any(name in collection for name in _MEMBER_LISTS)
