"""Put a manifest's media into a record, by the IIIF pattern for EDM."""

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats.iiif.canvases import Media, Medium
from muniment.ingest.repairs import rights
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value, text_of
from muniment.kg.namespaces import expand

_IMAGE_API = "http://iiif.io/api/image"
_ABOUT_THE_FILE = ("ebucore:", "edm:isNextInSequence", "svcs:has_service")


def add_media(draft: Draft, media: Media, manifest_url: str) -> None:
    """The first canvas is edm:isShownBy. What the record showed before stays as further views."""
    aggregation = draft.nodes[1]
    nodes = {(node.kind, node.id): node for node in draft.nodes}

    def node_for(kind: str, iri: str) -> Node:
        if (kind, iri) not in nodes:
            nodes[kind, iri] = Node(iri, kind)
            draft.nodes.append(nodes[kind, iri])
        return nodes[kind, iri]

    views: dict[str, Medium] = {}
    previous = ""
    for position, medium in enumerate(media.sequence + media.others):
        if medium.url in views:  # a blank page used twice would make the sequence a circle
            continue
        views[medium.url] = medium
        resource = node_for(edm.WEB_RESOURCE, medium.url)
        _describe(resource, medium, manifest_url)
        if position < len(media.sequence):
            resource.set("edm:isNextInSequence", [previous] if previous else [])
            previous = medium.url
        if service := medium.service:
            resource.set("svcs:has_service", [service.id])
            node = node_for("svcs:Service", service.id)
            node.set("dcterms:conformsTo", [_IMAGE_API])
            node.set("doap:implements", [service.profile] if service.profile else [])
    earlier = aggregation.get("edm:isShownBy") + aggregation.get("edm:hasView")
    earlier = _without_copies(draft, earlier, views, nodes)
    shown: list[Value] = [*views, *earlier] if media.sequence else [*earlier, *views]
    aggregation.set("edm:isShownBy", shown[:1])
    aggregation.set("edm:hasView", shown[1:])
    if media.thumbnail and not aggregation.get("edm:object"):
        aggregation.set("edm:object", [media.thumbnail])


def _describe(resource: Node, medium: Medium, manifest_url: str) -> None:
    def fill(name: str, values: list[Value]) -> None:
        resource.set(name, resource.get(name) or values)

    first_labels = {label.language: label for label in reversed(medium.labels)}
    fill("dc:title", [label for label in medium.labels if first_labels[label.language] is label])
    fill("dc:description", [x for x in medium.labels if first_labels[x.language] is not x])
    if medium.media_type:
        fill("ebucore:hasMimeType", [Literal(medium.media_type)])
    if medium.size:
        for name, pixels in zip(("ebucore:width", "ebucore:height"), medium.size, strict=True):
            resource.set(name, [Literal(str(pixels), datatype=expand("xsd:integer"))])
    if medium.seconds:
        fill("ebucore:duration", [Literal(str(round(medium.seconds * 1000)))])
    standard = [statement for statement in medium.rights if rights.canonical(statement)]
    if len(standard) == 1:
        fill("edm:rights", [*standard])
    fill("dc:rights", [Literal(x) for x in medium.rights if x not in resource.get("edm:rights")])
    if manifest_url and manifest_url not in resource.get("dcterms:isReferencedBy"):
        resource.add("dcterms:isReferencedBy", manifest_url)


def _without_copies(
    draft: Draft, earlier: list[Value], views: dict[str, Medium], nodes: dict[tuple[str, str], Node]
) -> list[Value]:
    """A record often names a canvas's image too, at another size."""
    by_service = {medium.service.id: url for url, medium in views.items() if medium.service}
    kept: list[Value] = []
    gone = set()
    for value in earlier:
        url = text_of(value)
        if url in views:
            continue
        if not (same := by_service.get(url.rsplit("/", 4)[0])):
            kept.append(value)
            continue
        problem = "The record names images of the manifest at other sizes."
        draft.repairs.append(Repair("see-also", problem, "The manifest's addresses were used."))
        copy = nodes.get((edm.WEB_RESOURCE, url))
        if copy and url not in draft.nodes[1].texts("edm:object"):
            gone.add(copy)
        for name, values in copy.properties.items() if copy else ():
            if not name.startswith(_ABOUT_THE_FILE):
                nodes[edm.WEB_RESOURCE, same].properties[name] = list(values)
    draft.nodes[:] = [node for node in draft.nodes if node not in gone]
    return kept
