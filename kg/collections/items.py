"""What can be collected or liked: how it is named, and what one reader may know of it."""

import re
from typing import Literal, NamedTuple, TypeAlias
from urllib.parse import urlsplit

from pyoxigraph import NamedNode

from muniment.kg import iris, private_records, quads, uploads
from muniment.kg.access import Actor
from muniment.kg.collections import outside
from muniment.kg.errors import Gone, NotFound, UsageError
from muniment.kg.groups import texts
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.journal.records import StoredRecord
from muniment.kg.search import reading
from muniment.kg.search.surroundings import KnownParts
from muniment.kg.uploads.model import DATASET as UPLOADS

MAX_ADDRESS = 2000

ItemKind: TypeAlias = Literal["record", "entity", "upload", "collection"]

_OURS = re.compile(r"/(?:item|entity)/[\w.~:-]+/[\w.~:-]+", re.ASCII)


class Item(NamedTuple):
    """Our own addresses are relative to the base URL."""

    iri: str
    kind: ItemKind
    title: str = ""
    thumbnail: str = ""
    withdrawn: bool = False


def relative(address: str, base_url: str) -> str:
    return address.removeprefix(base_url) if address.startswith(base_url + "/") else address


def absolute(address: str, base_url: str) -> str:
    return base_url + address if address.startswith("/") else address


def named(address: str, base_url: str) -> str:
    """The relative IRI that `address` stands for, whether or not there is such a thing."""
    texts.check("item", address, MAX_ADDRESS)
    iri = relative(address, base_url)
    if upload := uploads.id_in(iri):
        return upload_iri(upload)
    if not _OURS.fullmatch(iri):
        raise UsageError(
            f"item: give the IRI of a record, an entity or an upload here, such as {base_url}"
            "/item/DATASET/ID. An outside item is collected by the source and id of its search hit."
        )
    return iri


def upload_iri(id: str) -> str:
    return iris.item(UPLOADS, id)


def available(journal: Journal, actor: Actor, iri: str) -> Item:
    """Raises unless the actor can have it now."""
    found = describe(journal, actor, iri)
    if not found:
        raise NotFound(f"There is no {iri}.")
    if found.withdrawn:
        raise Gone(f"{iri} has been withdrawn.")
    return found


def describe(journal: Journal, reader: Actor, iri: str) -> Item | None:
    """None if there never was such a thing, or it is private and the reader cannot have it."""
    if id := uploads.id_in(iri):
        upload = uploads.readable(journal, reader, id)
        return Item(iri, "upload", upload.title, upload.thumbnail_path) if upload else None
    if iri.startswith(iris.ENTITIES):
        lines = parts.about(journal, iri)
        if not lines:
            return None if lines is None else Item(iri, "entity", withdrawn=True)
        labels = (
            label
            for node in quads.to_nodes(lines, "")
            if node.id == iri
            for label in node.texts("skos:prefLabel")
        )
        return Item(iri, "entity", next(labels, ""))
    seq = journal.value("SELECT seq FROM records WHERE (dataset, id) = (?, ?)", *iri.split("/")[2:])
    stored = changes.lines_of(journal, seq or 0)
    if not stored and (kept := private(journal, reader, iri)):
        stored = kept.lines
    if not stored:
        return Item(iri, "record", withdrawn=True) if seq else None
    record = reading.read(iri, stored, KnownParts(journal))
    return Item(iri, "record", record.title, record.thumbnail)


def can_be_private(dataset: str) -> bool:
    return dataset == UPLOADS or dataset.startswith(outside.DATASETS)


def private(journal: Journal, reader: Actor, iri: str) -> StoredRecord | None:
    """The private record of an upload or of a collected item, if the reader may have it."""
    if not (record := private_records.find(journal, iri)):
        return None
    if id := uploads.id_in(iri):
        return record if uploads.readable(journal, reader, id) else None
    return record if outside.may_read(journal, reader, iri) else None


def is_shown(journal: Journal, reader: Actor, address: str) -> bool:
    """Whether a collection's reader may learn of this in it. Only uploads can be closed to them."""
    id = uploads.id_in(address)
    return not id or bool(uploads.readable(journal, reader, id))


def media_address(field: str, address: str, base_url: str) -> str:
    """As it is stored. Pages put it in a player and the graph has it as an IRI; none fetches it."""
    texts.check(field, address, MAX_ADDRESS)
    if address and not _is_on_web(address):
        raise UsageError(
            f"{field}: give an http or https address, without spaces, a user name or a password."
        )
    own = relative(address, base_url)
    return own if uploads.id_in(own) else address


def _is_on_web(address: str) -> bool:
    try:
        url = urlsplit(NamedNode(address).value)
    except ValueError:
        return False
    return url.scheme in ("http", "https") and bool(url.hostname) and "@" not in url.netloc
