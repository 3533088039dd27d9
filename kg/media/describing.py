"""Say measurements in EDM, with the properties and datatypes that Europeana uses."""

from collections.abc import Mapping

from muniment.kg import edm
from muniment.kg.media import thumbnails
from muniment.kg.media.model import Measurement
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand

# Property, field of Measurement, XML Schema datatype.
_PROPERTIES = (
    ("ebucore:hasMimeType", "mime_type", ""),
    ("ebucore:fileByteSize", "byte_size", "long"),
    ("ebucore:width", "width", "integer"),
    ("ebucore:height", "height", "integer"),
    ("edm:hasColorSpace", "colour_space", ""),
    ("ebucore:duration", "milliseconds", ""),
    ("ebucore:sampleRate", "sample_rate", "integer"),
    ("ebucore:sampleSize", "bit_depth", "integer"),
    ("ebucore:bitRate", "bit_rate", "nonNegativeInteger"),
    ("ebucore:audioChannelNumber", "channels", "nonNegativeInteger"),
    ("ebucore:frameRate", "frame_rate", "double"),
    ("edm:codecName", "codec", ""),
    ("edm:spatialResolution", "pixels_per_inch", "nonNegativeInteger"),
)
_SIDES = ("ebucore:width", "ebucore:height")
_FULL_TEXT = expand("edm:FullTextResource")
_PREVIEW_SOURCES = ("edm:object", "edm:isShownBy", "edm:hasView")


def additions(nodes: list[Node], aggregation: Node, found: Mapping[str, Measurement]) -> list[Node]:
    """Only what the record does not say already. `found` is by URL."""
    stated = {node.id: node for node in nodes if node.kind not in edm.OWN_CLASSES}
    added = [
        _web_resource(stated.get(url) or Node(url), measurement)
        for url, measurement in found.items()
        if url not in stated or stated[url].kind in ("", edm.WEB_RESOURCE)
    ]
    return [node for node in added if node.properties] + _preview(aggregation, found)


def _web_resource(stated: Node, measurement: Measurement) -> Node:
    said = _technical_metadata(measurement)
    if any(stated.texts(side) not in ([], said.texts(side)) for side in _SIDES):
        # One side of ours beside one of theirs would describe neither picture.
        for name in (*_SIDES, "ebucore:orientation"):
            said.set(name, [])
    new = {name: values for name, values in said.properties.items() if not stated.get(name)}
    if measurement.has_text and _FULL_TEXT not in stated.get("rdf:type"):
        new["rdf:type"] = [_FULL_TEXT]
    return Node(stated.id, "" if stated.kind else edm.WEB_RESOURCE, new)


def _technical_metadata(measurement: Measurement) -> Node:
    node = Node("")
    for name, field, datatype in _PROPERTIES:
        if value := getattr(measurement, field):
            node.add(name, _literal(value, datatype))
    node.set("edm:componentColor", [_literal(rgb, "hexBinary") for rgb in measurement.palette])
    if measurement.mime_type.startswith("image/") and measurement.width != measurement.height:
        is_wide = measurement.width > measurement.height
        node.add("ebucore:orientation", Literal("landscape" if is_wide else "portrait"))
    return node


def _preview(aggregation: Node, found: Mapping[str, Measurement]) -> list[Node]:
    candidates = (url for name in _PREVIEW_SOURCES for url in aggregation.links(name))
    digests = (found[url].thumbnail for url in candidates if url in found)
    digest = next(filter(None, digests), "")
    if not digest or aggregation.get("edm:preview"):
        return []
    iri = thumbnails.iri(digest)
    return [
        Node(aggregation.id, "", {"edm:preview": [iri]}),
        Node(iri, edm.WEB_RESOURCE, {"ebucore:hasMimeType": [Literal(thumbnails.MIME_TYPE)]}),
    ]


def _literal(value: object, datatype: str) -> Value:
    return Literal(str(value), datatype=expand(f"xsd:{datatype}") if datatype else "")
