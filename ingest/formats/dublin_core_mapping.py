"""Make a flat description into EDM: an aggregation, a type, links and rights."""

import re

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats import media_links, object_types
from muniment.ingest.repairs import rights
from muniment.ingest.repairs.terms import rename_properties
from muniment.kg import edm
from muniment.kg.model import Literal, Node, text_of

_TO_AGGREGATION = (
    *("dataProvider", "provider", "intermediateProvider", "rights", "ugc"),
    *("isShownAt", "isShownBy", "object", "hasView", "country", "language"),
)
# A catalogue's licence for its descriptions says nothing about the object.
_ABOUT_METADATA = re.compile(r"m[eé]ta-?(?:dat|donn|dad)", re.IGNORECASE)
# These name a journal or an edition, which many records share.
_SHARED_IDENTIFIER = re.compile(r"(urn:)?(e?-?issn|isbn)|\d{4}-\d{3}[\dx]$", re.IGNORECASE)


def map_description(draft: Draft, key: str = "") -> None:
    """`key` is the record's OAI identifier, which helps to tell its own page from others."""
    cho = draft.cho
    is_ese = any(name.startswith("ese:") for name in cho.properties)
    aggregation = _split_off_aggregation(cho)
    draft.nodes.insert(1, aggregation)
    rename_properties(cho, draft.repairs)
    if not _filled(aggregation, "edm:rights"):
        _find_rights(draft, aggregation)
    if is_ese:
        _map_ese(cho, aggregation)
    stated_page = _filled(aggregation, "edm:isShownAt")
    links = media_links.find(cho, key)
    links = links._replace(media=[u for u in links.media if u not in aggregation.get("edm:object")])
    if not _filled(cho, "edm:type") and (kind := object_types.work_out(cho, links.media)):
        cho.set("edm:type", [Literal(kind)])
    if not stated_page and links.page:
        aggregation.set("edm:isShownAt", [links.page])
    if not _filled(aggregation, "edm:isShownBy") and links.media:
        kind = "".join(cho.texts("edm:type"))
        media = sorted(links.media, key=lambda url: object_types.of_file(url) != kind)
        aggregation.set("edm:isShownBy", [media[0]])
        aggregation.set("edm:hasView", [*aggregation.get("edm:hasView"), *media[1:]])
    if not _filled(aggregation, "edm:object") and links.thumbnail:
        aggregation.set("edm:object", [links.thumbnail])
    identifiers = [
        text for text in _filled(cho, "dc:identifier") if not _SHARED_IDENTIFIER.match(text)
    ]
    names = [draft.source_id, *_filled(cho, "owl:sameAs"), *stated_page, *identifiers]
    draft.source_id = next((name for name in names if name), "")


def _filled(node: Node, name: str) -> list[str]:
    return [text.strip() for text in node.texts(name) if text.strip()]


def _split_off_aggregation(cho: Node) -> Node:
    aggregation = Node("_:aggregation", edm.AGGREGATION, {"edm:aggregatedCHO": [cho.id]})
    if all(name.startswith("dc") for name in cho.properties):
        return aggregation
    if "edm:preview" in cho.properties and "edm:object" not in cho.properties:
        cho.set("edm:object", cho.properties.pop("edm:preview"))
    for local in _TO_AGGREGATION:
        name = f"edm:{local}"
        for value in cho.properties.pop(f"ese:{local}", []) + cho.properties.pop(name, []):
            text = text_of(value).strip()
            is_link = name in (*edm.MEDIA_LINKS, "edm:rights") and media_links.URL.match(text)
            if text:
                aggregation.add(name, text if is_link else value)
    return aggregation


def _map_ese(cho: Node, aggregation: Node) -> None:
    cho.set("edm:type", cho.get("edm:type") + cho.properties.pop("ese:type", []))
    cho.set("edm:year", cho.properties.pop("ese:year", []))
    cho.set("owl:sameAs", [*cho.get("owl:sameAs"), *_filled(cho, "ese:uri")])
    cho.properties.pop("ese:uri", None)
    # In ESE this is about the digital copy.
    aggregation.set("dc:rights", cho.properties.pop("dc:rights", []))


def _find_rights(draft: Draft, aggregation: Node) -> None:
    found = {
        rights.canonical(statement): statement
        for text in draft.cho.texts("dc:rights")
        for statement in rights.statements_in(text)
        if not _ABOUT_METADATA.search(text)
    }
    if len(found) == 1:
        aggregation.set("edm:rights", list(found.values()))
    elif found:
        problem = f"The record names several rights statements: {', '.join(map(str, found))}."
        action = "None of them was made edm:rights."
        draft.repairs.append(Repair("rights", problem, action, "Keep one.", lossy=True))
