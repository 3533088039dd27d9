"""IIIF Change Discovery 1.0: activities, read from the newest backwards."""

from collections.abc import Iterator
from typing import Any

from muniment.ingest.crawl.listing import Listing, Protocol, Role, Target, absolute, moment
from muniment.ingest.formats.iiif.resources import id_of, objects, type_of


def is_stream(parsed: object) -> bool:
    kinds = ("orderedcollection", "orderedcollectionpage")
    if not isinstance(parsed, dict) or type_of(parsed) not in kinds:
        return False
    # Other uses of Activity Streams list their objects directly.
    return "iiif.io/api/discovery" in str(parsed.get("@context")) or all(
        "object" in entry or type_of(entry) == "refresh"
        for entry in objects(parsed.get("orderedItems"))
    )


def read_stream(stream: dict[str, Any], base: str) -> Listing:
    is_page = type_of(stream) == "orderedcollectionpage"
    own = id_of(stream.get("partOf") if is_page else stream)
    listing = Listing(Protocol.STREAM, id=own, is_partial=is_page)
    activities = objects(stream.get("orderedItems"))
    if isinstance(total := stream.get("totalItems"), int):
        listing.total = total
    for activity in reversed(activities):
        listing.targets += _targets(activity, base)
    if older := listing.add_link(base, id_of(stream.get("prev" if is_page else "last")), Role.LIST):
        older.is_continuation = True
    elif "orderedItems" not in stream and not is_page and total != 0:
        listing.gap = "The stream does not name its `last` page. Tell the provider."
    return listing


def _targets(activity: dict[str, Any], base: str) -> Iterator[Target]:
    kind = type_of(activity)
    time = str(activity.get("endTime") or activity.get("startTime") or "")
    stamp = time if moment(time) else ""

    def about(name: str, role: Role, stream: object = None) -> Target:
        resource = next(iter(objects(activity.get(name))), {})
        url = absolute(base, id_of(resource))
        if not url or type_of(resource) not in ("", "manifest"):
            role = Role.OTHER
        return Target(url, role, stamp=stamp, stream=id_of(stream))

    if kind == "refresh":
        yield Target("", Role.REFRESH, stamp=stamp)
    elif kind in ("create", "update"):
        yield about("object", Role.MANIFEST)
    elif kind == "add":
        yield about("object", Role.MANIFEST, activity.get("target"))
    elif kind == "delete":
        yield about("object", Role.DELETED)
    elif kind == "remove":
        yield about("object", Role.DELETED, activity.get("origin"))
    elif kind == "move":
        yield about("target", Role.MANIFEST)
        yield about("object", Role.DELETED)
    else:
        yield about("object", Role.OTHER)


class StreamPosition:
    """Which activities matter to this crawl. Times are the stream's own, never our clock's."""

    def __init__(self, since: str) -> None:
        self._since = moment(since)
        self._names: set[str] = set()
        self._removals_only = False
        self.newest = since
        self.skipped = 0

    def select(self, page: Listing, url: str) -> Iterator[Target]:
        self._names |= {page.id, url}
        for target in page.targets:
            if time := moment(target.stamp):
                if self._since and time < self._since:
                    return
                if time > (moment(self.newest) or time) or not self.newest:
                    self.newest = target.stamp
            if target.role == Role.REFRESH:
                if not self._since:
                    return
                self._removals_only = True
            elif target.role == Role.OTHER or (target.stream and target.stream not in self._names):
                self.skipped += 1
            elif target.role != Role.MANIFEST or not self._removals_only:
                yield target
