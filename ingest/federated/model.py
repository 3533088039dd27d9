"""What a search source is asked, and what it answers. Nothing here assumes HTTP."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from muniment.kg import edm
from muniment.kg.errors import SourceError
from muniment.kg.model import Node
from muniment.kg.search.syntax import Tree

if TYPE_CHECKING:
    from muniment.ingest.federated.calls import Call

Status = Literal[
    "ok", "skipped", "slow", "busy", "unreachable", "refused", "unreadable", "misconfigured"
]


class SourceFailed(SourceError):
    """The message is for any caller to see, so it names no address."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status: Status = status


@dataclass(frozen=True)
class Filters:
    """An item must pass each filter that is set, by any of its values."""

    type: tuple[str, ...] = ()
    reuse: tuple[str, ...] = ()
    provider: tuple[str, ...] = ()
    data_provider: tuple[str, ...] = ()
    creator: tuple[str, ...] = ()
    contributor: tuple[str, ...] = ()
    country: tuple[str, ...] = ()
    year_from: int | None = None
    year_to: int | None = None

    def given(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value not in ((), None)}


YEARS = ("year_from", "year_to")


@dataclass(frozen=True)
class Query:
    # As it was typed, and as kg.search.syntax reads it.
    text: str
    tree: Tree
    filters: Filters
    # How many hits are wanted.
    size: int
    # Empty for the first page, and then the last page's `next`. It comes from the caller.
    token: str = ""


class Hit(NamedTuple):
    # What `fetch` takes.
    id: str
    # The ProvidedCHO, its aggregation, and any others.
    nodes: list[Node]
    # Only where the source says more than the record's rights statement and edm:object do.
    reuse: str = ""
    thumbnail: str = ""


class Page(NamedTuple):
    hits: Sequence[Hit]
    total: int | None
    # Empty on the last page.
    next: str = ""
    # The filters that the source applied. The others are then applied to the hits.
    applied: Sequence[str] = ()
    # What the reader should know of how the query was taken.
    notes: Sequence[str] = ()


class FullRecord(NamedTuple):
    """JSON for the source's `to_edm` or, if it has none, a record in any format that we read."""

    data: bytes
    # Where it came from.
    address: str


@dataclass(frozen=True)
class SearchSource:
    """A kind of source, registered under the entry point group `muniment.search_sources`.

    Both functions run in threads of their own, and raise SourceFailed. `fetch` may raise NotFound.
    """

    title: str
    search: Callable[["Call", Query], Page]
    fetch: Callable[["Call", str], FullRecord]
    # A regular expression. No other id reaches `fetch`.
    ids: str
    to_edm: Callable[[Any], list[Node]] | None = None
    # The default address. None if the source needs none, and empty if the operator must give one.
    url: str | None = None
    needs_key: bool = False
    # Further keys of its table in the settings.
    options: tuple[str, ...] = ()
    types: tuple[str, ...] = edm.TYPES
    # Where all of its providers are, in English, if that is one country.
    country: str = ""
    deadline: float = 5
    cache_seconds: float = 600
