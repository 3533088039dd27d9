"""The rows that travel with changes. A column that is not named here never leaves the primary."""

from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

Number = Annotated[int, Field(ge=0, lt=2**62)]
Flag = Literal[0, 1]
# A replica makes a nameless row for each.
Count = Annotated[int, Field(ge=0, le=10_000_000)]


class Record(NamedTuple):
    dataset: str
    id: str
    source_id: str
    seq: Number
    valid: Flag
    findings: str


class Provenance(NamedTuple):
    seq: Number
    about: str


class Dataset(NamedTuple):
    name: str
    removed: Flag


class OaiItem(NamedTuple):
    number: Number
    dataset: str
    id: str
    seq: Number
    size: Number
    stamp: Number


class OaiMember(NamedTuple):
    number: Number
    spec: str
    left_at: Number | None


class OaiSet(NamedTuple):
    spec: str
    definition: str = ""
    position: Number = 0


class OaiSize(NamedTuple):
    spec: str
    is_virtual: Flag
    size: Number


class OaiFormat(NamedTuple):
    prefix: str
    definition: str
    since: Number


class Listing(NamedTuple):
    dataset: str
    id: str
    place: Number
    at: Number
    is_live: Flag
    has_media: Flag
    had_media: Flag


class ListingPage(NamedTuple):
    dataset: str
    number: Number
    at: Number
    records: Number
    with_media: Number


class Activity(NamedTuple):
    number: Number
    at: Number
    kind: Literal["Create", "Update", "Delete"]
    item: str


class User(NamedTuple):
    id: Number
    name: str


class Container(NamedTuple):
    name: str
    label: str
    open: Flag
    modified: str
    deleted: Flag


class Annotation(NamedTuple):
    id: Number
    iri: str
    container: str
    creator: Number | None
    created: str
    modified: str
    version: Number
    seq: Number


class AnnotationVersion(NamedTuple):
    annotation: Number
    version: Number
    at: str
    document: str


class AnnotationTerm(NamedTuple):
    kind: str
    term: str
    annotation: Number


class Verdict(NamedTuple):
    annotation: Number
    version: Number
    verdict: str


class Votes(NamedTuple):
    annotation: Number
    value: Literal[1, -1]
    voters: Count


class Likes(NamedTuple):
    item: str
    users: Count


class Collection(NamedTuple):
    number: Number
    id: str
    owner: Number
    kind: Literal["collection", "exhibition"]
    title: str
    description: str
    created: Number
    modified: Number
    version: Number
    seq: Number


class Member(NamedTuple):
    collection: str
    id: str
    place: Number
    item: str
    note: str
    caption: str
    audio: str
    video: str


class Elsewhere(NamedTuple):
    collection: str


class Graph(NamedTuple):
    iri: str
    version: str
    base_url: str


class GraphPiece(NamedTuple):
    id: Number
    graph: str
    first: str
    seq: Number


class Rows(BaseModel):
    """By table, the columns that public answers are made from."""

    model_config = ConfigDict(extra="forbid")

    records: list[Record] = []
    replica_provenance: list[Provenance] = []
    datasets: list[Dataset] = []
    oai_items: list[OaiItem] = []
    oai_members: list[OaiMember] = []
    oai_sets: list[OaiSet] = []
    oai_sizes: list[OaiSize] = []
    oai_formats: list[OaiFormat] = []
    listings: list[Listing] = []
    listing_pages: list[ListingPage] = []
    activities: list[Activity] = []
    users: list[User] = []
    containers: list[Container] = []
    annotations: list[Annotation] = []
    annotation_versions: list[AnnotationVersion] = []
    annotation_terms: list[AnnotationTerm] = []
    verdicts: list[Verdict] = []
    votes: list[Votes] = []
    likes: list[Likes] = []
    collections: list[Collection] = []
    collection_members: list[Member] = []
    replica_elsewhere: list[Elsewhere] = []
    graphs: list[Graph] = []
    graph_pieces: list[GraphPiece] = []
