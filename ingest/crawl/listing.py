"""What every kind of list comes down to: addresses to visit."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import Enum
from urllib.parse import urljoin

from muniment.ingest.http import is_web_url


class Protocol(Enum):
    COLLECTION = "IIIF collection"
    STREAM = "IIIF Change Discovery"
    SITEMAP = "sitemap"
    FEED = "RSS or Atom feed"
    RESOURCESYNC = "ResourceSync"
    ROBOTS = "robots.txt"

    @property
    def is_iiif(self) -> bool:
        return self in (Protocol.COLLECTION, Protocol.STREAM)


class Role(Enum):
    """What a list says that an address is. What comes back has the last word."""

    LIST = "list"
    MANIFEST = "manifest"
    # Anything on a site, which may well hold no record.
    PAGE = "page"
    DELETED = "deleted"
    # These two occur in streams and are never fetched.
    REFRESH = "refresh"
    OTHER = "other"


@dataclass(slots=True)
class Target:
    url: str
    role: Role
    label: str = ""
    # Changes whenever the resource does, if the list is to be believed.
    stamp: str = ""
    # Where the list says that the manifest and the structured records are.
    manifest: str = ""
    records: tuple[str, ...] = ()
    # The page, media and collection that the list gives for it, each with its EDM property.
    links: tuple[tuple[str, str], ...] = ()
    # An Add or a Remove holds only for the stream that it names.
    stream: str = ""
    # The next page of the same list, as opposed to a part of it.
    is_continuation: bool = False
    # How many lists in a row led here and named no new record.
    depth: int = 0
    obeys_robots: bool = False


@dataclass
class Listing:
    protocol: Protocol
    targets: list[Target] = field(default_factory=list)
    id: str = ""
    # The kind of ResourceSync document.
    capability: str = ""
    # How many entries the whole list says that it has, over all its pages.
    total: int | None = None
    # It has only what is recent, so what it lacks may still exist.
    is_partial: bool = False
    warnings: list[str] = field(default_factory=list)
    # Why it cannot be followed to its end.
    gap: str = ""
    # Its address, if it was looked for on a site and not linked to.
    found_at: str = ""

    def add_link(self, base: str, link: str, role: Role) -> Target | None:
        if not (url := absolute(base, link)):
            return None
        self.targets.append(Target(url, role))
        return self.targets[-1]

    def note_unusable(self, count: int) -> None:
        if count:
            self.warnings.append(f"Entries with no http or https address were skipped ({count:,}).")


def absolute(base: str, link: str) -> str:
    """The web address that a link stands for, or "" if it is none."""
    link = link.strip()
    if link and not is_web_url(link):
        try:
            link = urljoin(base, link)
        except ValueError:
            return ""
    return link if is_web_url(link) and link.isprintable() else ""


def moment(text: str) -> datetime | None:
    """The start of a W3C date, which may be as coarse as a year."""
    padded = text + "-01-01"[len(text) - 4 :] if len(text) in (4, 7) else text
    try:
        found = datetime.fromisoformat(padded)
    except ValueError:
        return None
    return found if found.tzinfo else found.replace(tzinfo=UTC)
