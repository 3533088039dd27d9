"""The links in a dataset's records."""

from collections.abc import Iterator
from typing import NamedTuple

from muniment.ingest.http import is_web_url
from muniment.kg import edm, quads
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Node
from muniment.kg.namespaces import expand

_IMAGE_API = "iiif.io/api/image"
_PREDICATES = {f"<{expand(name)}>" for name in edm.MEDIA_LINKS}


class Link(NamedTuple):
    url: str
    # No record has it as anything but edm:isShownAt.
    is_page: bool = False
    # Its IIIF image service, and its width and height, if a record gives them.
    service: str = ""
    size: tuple[int, int] | None = None


def links_of(journal: Journal, dataset: str) -> list[Link]:
    """Each once, in the order of the records."""
    found: dict[str, Link] = {}
    for record in records.published(journal, dataset):
        for link in _links_in(quads.to_nodes(record.lines, "")):
            if link.url not in found or found[link.url].is_page:
                found[link.url] = link
    return list(found.values())


def links_to_any(lines: list[str], urls: set[str]) -> bool:
    """Whether the record with these journal lines has one of `urls` as a media link."""
    terms = (line.split(" ", 3) for line in lines if line.startswith("<"))
    return any(name in _PREDICATES and value[1:-1] in urls for _, name, value, _ in terms)


def _links_in(nodes: list[Node]) -> Iterator[Link]:
    by_id = {node.id: node for node in nodes}
    for node in nodes:
        for name in edm.MEDIA_LINKS if node.kind == edm.AGGREGATION else ():
            for url in filter(is_web_url, node.links(name)):
                stated = by_id.get(url) or Node(url)
                is_page = name == "edm:isShownAt"
                yield Link(url, is_page, _image_service(stated, by_id), _size(stated))


def _image_service(resource: Node, by_id: dict[str, Node]) -> str:
    for iri in filter(is_web_url, resource.links("svcs:has_service")):
        if iri in by_id and _IMAGE_API in " ".join(by_id[iri].texts("dcterms:conformsTo")):
            return iri.removesuffix("/info.json").rstrip("/")
    return ""


def _size(resource: Node) -> tuple[int, int] | None:
    sides = resource.texts("ebucore:width")[:1] + resource.texts("ebucore:height")[:1]
    pixels = [int(side) for side in sides if side.isdecimal() and len(side) < 10 and int(side)]
    return (pixels[0], pixels[1]) if len(pixels) == 2 else None
