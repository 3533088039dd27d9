"""What nodes ask of each other, and what they answer. Nothing that fails these models is used."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from muniment.api.peers.configuration import MOST_OVERLAYS, OVERLAY_NAME
from muniment.api.peers.entries import Entry, Hash, Tag, Version
from muniment.api.peers.records import (
    LONGEST_TERM,
    MAX_PAGE,
    MAX_SOUGHT,
    MAX_TERMS,
    MAX_TTL,
    RECORD_ID,
)

MAX_BATCH = 100
MAX_SECONDS = 60
MAX_REACHED = 256

Port = Annotated[int, Field(gt=0, lt=2**16)]
Places = Annotated[list[Hash], Field(min_length=1, max_length=2 * MAX_TERMS + 1)]
After = Annotated[str, Field(pattern=f"^({RECORD_ID})?$")]
OverlayName = Annotated[str, Field(pattern=OVERLAY_NAME)]
Names = Annotated[dict[Tag, OverlayName], Field(max_length=MAX_REACHED)]
Count = Annotated[int, Field(ge=0, lt=2**40)]


class FindNodes(BaseModel):
    verb: Literal["nodes"] = "nodes"
    near: Hash


class Offer(BaseModel):
    """Which of these versions are wanted?"""

    verb: Literal["offer"] = "offer"
    versions: list[tuple[Hash, Version, Places]] = Field(max_length=MAX_BATCH)


class Store(BaseModel):
    verb: Literal["store"] = "store"
    entries: list[tuple[Entry, Places]] = Field(max_length=MAX_BATCH)


class FindIds(BaseModel):
    """A search's first phase."""

    verb: Literal["ids"] = "ids"
    keys: list[Hash] = Field(max_length=MAX_SOUGHT)
    after: After
    limit: int = Field(gt=0, le=MAX_PAGE + 1)


class Fetch(BaseModel):
    """Its second phase."""

    verb: Literal["fetch"] = "fetch"
    ids: list[Hash] = Field(max_length=MAX_PAGE)


class Search(BaseModel):
    """Both phases, for a bridge to do in the overlays `into` and beyond."""

    verb: Literal["search"] = "search"
    id: Tag
    terms: list[Annotated[str, Field(max_length=LONGEST_TERM)]] = Field(max_length=MAX_SOUGHT)
    after: After = ""
    limit: int = Field(gt=0, le=MAX_PAGE)
    # How many more bridges it may cross.
    ttl: int = Field(ge=0, le=MAX_TTL)
    seconds: float = Field(gt=0, le=MAX_SECONDS)
    into: list[Tag] = Field(default=[], max_length=MOST_OVERLAYS)
    # Overlays that somebody else is searching.
    covered: list[Tag] = Field(default=[], max_length=MAX_REACHED)


Question = FindNodes | Offer | Store | FindIds | Fetch | Search


class Request(BaseModel):
    # Where the sender listens.
    port: Port
    # It makes the request's signature, which the reply's covers, one of a kind.
    once: Tag
    question: Question = Field(discriminator="verb")


class Findings(BaseModel):
    entries: list[Entry] = Field(default=[], max_length=MAX_PAGE)
    # The id beyond which there is more, if there is.
    until: After = ""
    # For each overlay that was searched, how many records its index has for the terms.
    counts: dict[Tag, Count] = Field(default={}, max_length=MAX_REACHED)
    # Those overlays, and any that were heard of and not reached.
    names: Names = {}


class Reply(BaseModel):
    # The sender asks too often, and should wait this many seconds.
    wait: float = Field(default=0, ge=0, le=3600)
    nodes: list[tuple[Hash, str, Port]] = Field(default=[], max_length=MAX_BATCH)
    ids: list[Hash] = Field(default=[], max_length=MAX_PAGE + 1)
    count: Count = 0
    entries: list[Entry] = Field(default=[], max_length=MAX_PAGE)
    # Why entries were not stored.
    dropped: list[str] = Field(default=[], max_length=MAX_BATCH)
    findings: Findings | None = None


class Announcement(BaseModel):
    """The body of a bridge's entry."""

    leads_to: dict[Tag, OverlayName] = Field(max_length=MOST_OVERLAYS)
