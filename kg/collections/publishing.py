"""A collection as RDF, and keeping the collections graph in step with what is public."""

import json

from muniment.kg import quads, uploads
from muniment.kg.access import STRANGER, users
from muniment.kg.collections import reading, stored
from muniment.kg.collections.stored import Collection, Member
from muniment.kg.journal import changes
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand
from muniment.kg.times import moment

_COLLECTION = "http://purl.org/dc/dcmitype/Collection"


def lines(journal: Journal, collection: Collection, members: list[Member]) -> list[str]:
    """Every subject is the collection or one of its entries. Of the items it says nothing."""
    owner = users.by_id(journal, collection.owner or 0)
    entries = [_entry(collection, member, place) for place, member in enumerate(members, 1)]
    whole = Node(collection.iri, "schema:ItemList", {"rdf:type": [_COLLECTION]})
    whole.set("dcterms:title", _text(collection.title))
    whole.set("dcterms:description", _text(collection.description))
    whole.set("schema:genre", _text(collection.kind))
    whole.set("dcterms:creator", [owner.iri] if owner else [])
    for name, time in (("created", collection.created), ("modified", collection.modified)):
        whole.add(f"dcterms:{name}", Literal(moment(time), datatype=expand("xsd:dateTime")))
    whole.set("dcterms:hasPart", [member.item for member in members])
    whole.set("schema:itemListElement", [entry.id for entry in entries])
    return quads.lines([whole, *entries], stored.GRAPH)


def items_in(journal: Journal, seq: int) -> list[str]:
    """The members that one version in the log of changes made public."""
    nodes = quads.to_nodes(changes.lines_of(journal, seq), "")
    return nodes[0].links("dcterms:hasPart") if nodes else []


def settle(
    journal: Journal, writer: ChangeWriter, collection: Collection, *, arrived: str = ""
) -> None:
    """The only way into `changes`, which gets what a stranger may see and no more.

    A member whose record has `arrived` makes a new version, for the OAI set to take it in.
    """
    now: list[str] = []
    if collection.public and collection.owner is not None:
        now = lines(journal, collection, reading.members(journal, STRANGER, collection))
    has_arrival = any(f"<{arrived}>" in line for line in now) if arrived else False
    if has_arrival or now != changes.lines_of(journal, collection.seq or 0):
        seq = writer.append(collection.iri, changes.pack(now) if now else None, collection.seq)
        journal.db.execute("UPDATE collections SET seq = ? WHERE id = ?", (seq, collection.id))


def follow_uploads(journal: Journal, iri: str = "") -> None:
    """Publish anew the collections that name this upload, or any, as its privacy has changed."""
    naming = "id IN (SELECT collection FROM collection_uploads WHERE coalesce(upload = ?, TRUE))"
    with changes.changing(journal, interactive=True) as writer:
        for collection in stored.where(journal, f"public AND {naming}", uploads.id_in(iri)):
            settle(journal, writer, collection, arrived=iri)


def follow_arrivals(journal: Journal, iris: list[str]) -> None:
    """Publish anew the collections that have these records, which have just been published."""
    with changes.changing(journal, interactive=True) as writer:
        holders = journal.db.execute(
            "SELECT collection, min(item) FROM collection_members "
            "WHERE item IN (SELECT value FROM json_each(?)) GROUP BY collection",
            (json.dumps(iris),),
        )
        for id, iri in holders.fetchall():
            for collection in stored.where(journal, "public AND id = ?", id):
                settle(journal, writer, collection, arrived=iri)


def _entry(collection: Collection, member: Member, place: int) -> Node:
    node = Node(f"{collection.iri}#member-{member.id}", "schema:ListItem")
    node.add("schema:position", Literal(str(place), datatype=expand("xsd:integer")))
    node.add("schema:item", member.item)
    node.set("schema:description", _text(member.note))
    node.set("schema:caption", _text(member.caption))
    for name, address in (("audio", member.audio), ("video", member.video)):
        node.set(f"schema:{name}", [address] if address else [])
    return node


def _text(text: str) -> list[Value]:
    return [Literal(text)] if text else []


uploads.watchers.append(follow_uploads)
