"""One page of the feed."""

import hashlib
from typing import Annotated, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from muniment.api.replicas.rows import Number, Rows
from muniment.kg.journal import migrations
from muniment.kg.settings import Settings

PATH = "/api/replication/changes"
# Before the name of an administrator's graph, among the things that were touched.
GRAPH = "graph "
# Those that must be the same on both servers for their answers to be.
_SHAPING = (
    *("base_url", "title", "contact", "search_index", "annotation_page_size"),
    *("oai_sets", "oai_formats", "oai_page_size"),
)


def feed_format() -> str:
    """The page's own version, and the journal's, whose rows it carries."""
    return f"1.{migrations.newest()}"


def key_of(name: str) -> str:
    """Stands for a name that may no longer be public. Only who holds the name can match it."""
    return "#" + hashlib.blake2b(name.encode(), digest_size=12).hexdigest()


def shaping(settings: Settings) -> dict[str, str]:
    return {name: key_of(repr(getattr(settings, name))) for name in _SHAPING}


class Position(NamedTuple):
    """How far a replica has read each of the three sequences, and which process let it."""

    term: str = ""
    seq: Number = 0
    touch: Number = 0
    activity: Number = 0


class Change(NamedTuple):
    seq: Number
    at: Number
    # Of a withdrawal, the IRI's key, unless it is a record's or a dataset's.
    iri: str
    interactive: bool
    # As the journal has them. None for a withdrawal.
    quads: bytes | None


class Part(NamedTuple):
    reference: str
    subject: str
    quads: str


class Page(BaseModel):
    model_config = ConfigDict(extra="forbid", ser_json_bytes="base64", val_json_bytes="base64")

    format: str
    journal: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    settings: dict[str, str]
    # Where the next page begins.
    position: Position
    # The primary's last change.
    head: Number
    # Only on a page that leaves nothing to fetch: no later change has an earlier datestamp.
    complete_at: Number | None
    earliest_datestamp: Number | None
    changes: list[Change]
    parts: list[Part]
    # Public things whose rows come again without a new version.
    touched: list[str]
    # The keys of containers and graphs that are not public, or no more.
    dropped: list[str]
    rows: Rows
