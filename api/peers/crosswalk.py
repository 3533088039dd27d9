"""Between EDM and the record that travels."""

import mimetypes
from typing import Any

from muniment.api.peers import records
from muniment.api.peers.records import Record
from muniment.ingest.federated.describing import Description, web_address
from muniment.ingest.http import is_web_url
from muniment.kg import edm, iris
from muniment.kg.model import Literal, Node, of_kind

_LONGEST_TEXT, _LONGEST_ADDRESS, _MOST_VALUES = 500, 1000, 32
_ENTITIES = ("edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept")
_ABOUT = (
    *("dc:creator", "dc:contributor", "dc:publisher", "dc:subject", "dc:type", "dc:coverage"),
    *("dcterms:spatial", "dcterms:temporal", "dcterms:medium", "edm:hasType", "edm:hasMet"),
)
_RELATED = ("edm:isRepresentationOf", "edm:isRelatedTo", "dc:relation", "dc:source")
# Not the system's table, so that every node guesses alike.
_BY_EXTENSION = mimetypes.MimeTypes().types_map[True]


def from_edm(nodes: list[Node], base_url: str) -> Record:
    """Cut to fit, from the end of its longest field."""
    cho, by_id = nodes[0], {node.id: node for node in nodes}
    aggregation = next(iter(of_kind(nodes, edm.AGGREGATION)), cho)

    def is_foreign(iri: str) -> bool:
        return is_web_url(iri) and not iri.startswith(base_url + "/")

    def said(node: Node, *properties: str) -> list[str]:
        found = []
        for value in (value for name in properties for value in node.get(name)):
            if isinstance(value, Literal):
                found.append(value.text)
            elif value in by_id and (labels := by_id[value].texts("skos:prefLabel")):
                found += labels[:4]
            elif not value.startswith(base_url + iris.ENTITIES):
                found.append(value)
        return found

    def known_as(linked: list[str]) -> list[str]:
        return [
            other
            for iri in linked
            for node in [by_id.get(iri, Node(iri))]
            for other in (iri, *node.links("owl:sameAs"), *node.links("skos:exactMatch"))
            if is_foreign(other)
        ]

    linked = [iri for name in _ABOUT for iri in cho.links(name)]
    linked += [node.id for node in nodes if node.kind in _ENTITIES]
    creators = said(cho, "dc:creator")
    files = aggregation.links("edm:isShownBy")
    media = [by_id[iri] for iri in files + aggregation.links("edm:hasView") if iri in by_id]
    formats = [t for node in (*media, cho) for t in node.texts("ebucore:hasMimeType", "dc:format")]
    guessed = [_BY_EXTENSION.get("." + iri.rpartition(".")[2].lower(), "") for iri in files]
    whole = {
        "iri": [cho.id],
        "title": said(cho, "dc:title", "dcterms:alternative"),
        "creator": _distinct_names(creators) or creators,
        "creator_entity": known_as(cho.links("dc:creator")),
        "location": files or aggregation.links("edm:isShownAt") or [cho.id],
        "page": aggregation.links("edm:isShownAt"),
        "related_asset": said(cho, *_RELATED, "dc:identifier"),
        "note": said(cho, "dc:description")[:2],
        "date": said(cho, "dcterms:created", "dc:date", "dcterms:issued")[:1],
        "mime_type": [text for text in formats if _is_mime_type(text)] or guessed,
        "owner": said(aggregation, "edm:dataProvider"),
        "entity": known_as(linked),
        "type": cho.texts("edm:type"),
        "rights": aggregation.links("edm:rights"),
        "preview": aggregation.links("edm:object"),
    }
    record = {name: kept for name, values in whole.items() if (kept := _shortened(values))}
    while not records.fits(record):
        longest = max(record, key=lambda name: len("".join(record[name]).encode()))
        record[longest].pop()
        record = {name: values for name, values in record.items() if values}
    return record


def to_edm(item: Any) -> list[Node]:
    """`item` is one of a search's items."""
    record = item["record"]
    iri = web_address(record.get("iri", [""])[0]) or f"urn:muniment:peer:{item['id']}"
    owners = record.get("owner")
    described = Description(iri, owners, record.get("type", [_type_of(record)])[0])
    for field, name in {
        "title": "dc:title",
        "creator": "dc:creator",
        "related_asset": "dc:relation",
        "note": "dc:description",
        "date": "dc:date",
        "archival_date": "dcterms:issued",
        "mime_type": "dc:format",
        "owner": "edm:dataProvider",
    }.items():
        described.text(name, record.get(field))
    described.text("dcterms:provenance", f"Signed by the peer with the key {item['publisher']}.")
    for entity in record.get("entity", ()):
        described.link("edm:hasMet", entity)
    location, page = record.get("location", []), record.get("page", [])
    is_file = "mime_type" in record or (page and page != location)
    described.link("edm:isShownAt", page)
    if location != page:
        described.link("edm:isShownBy" if is_file else "edm:isShownAt", location)
    described.link("edm:object", record.get("preview"))
    described.rights(record.get("rights"))
    return described.nodes


def _distinct_names(creators: list[str]) -> list[str]:
    """An entity's label is often the provider's name over again, in another order."""
    kept, found_by = [], set[str]()
    for name in creators:
        if not is_web_url(name) and not found_by.issuperset(
            terms := records.terms("creator", name)
        ):
            kept.append(name)
            found_by.update(terms)
    return kept


def _shortened(values: list[str]) -> list[str]:
    """Part of an address is no use, so a long one is left out."""
    kept = (
        value if is_web_url(value) else value[:_LONGEST_TEXT]
        for value in values
        if value and not (is_web_url(value) and len(value) > _LONGEST_ADDRESS)
    )
    return list(dict.fromkeys(kept))[:_MOST_VALUES]


def _is_mime_type(text: str) -> bool:
    kind, slash, _ = text.partition("/")
    return bool(slash) and kind in ("image", "audio", "video", "text", "application", "model")


def _type_of(record: Record) -> str:
    mime_type = record.get("mime_type", [""])[0].lower()
    kinds = {"image": "IMAGE", "audio": "SOUND", "video": "VIDEO", "text": "TEXT", "model": "3D"}
    return "TEXT" if mime_type == "application/pdf" else kinds.get(mime_type.split("/")[0], "")
