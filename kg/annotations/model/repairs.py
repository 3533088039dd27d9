"""Mend what well-known clients send, by the least that makes it a conforming annotation."""

import hashlib
import json

from muniment.kg.annotations.model import parts, terms
from muniment.kg.annotations.model.faults import NotAnAnnotation, shown
from muniment.kg.annotations.model.summary import absolute
from muniment.kg.annotations.model.terms import CONTEXT, Json, id_of, is_iri, types_of
from muniment.kg.json_values import as_list

# They define the W3C's terms alike.
_KINDRED_CONTEXTS = (
    "//www.w3.org/ns/anno.jsonld",
    "//www.europeana.eu/annotation/context.jsonld",
    "//iiif.io/api/presentation/3/context.json",
)
_OA = "http://www.w3.org/ns/oa#"
_ANNOTATION = ("Annotation", "oa:Annotation", f"{_OA}Annotation")
# The bodies of IIIF's georeference extension.
_GEOJSON = ("Feature", "FeatureCollection")


def with_context_and_type(document: Json) -> Json:
    contexts = as_list(document.get("@context"))
    if not contexts:
        # Europeana's clients send a motivation, a target and no more.
        implied = {"type": "Annotation"} if "motivation" in document else {}
        document = {"@context": CONTEXT, **({} if types_of(document) else implied), **document}
        document["@context"] = CONTEXT
    elif CONTEXT not in contexts:
        if not any(str(each).partition(":")[2] in _KINDRED_CONTEXTS for each in contexts):
            raise NotAnAnnotation(
                "@context",
                "known-context",
                f"It is {shown(document['@context'])}. Write the annotation in {CONTEXT}; "
                "other contexts may stand beside that one.",
            )
        document["@context"] = [*contexts, CONTEXT]
    kinds = types_of(document)
    if not any(kind in _ANNOTATION for kind in kinds):
        raise NotAnAnnotation(
            "type",
            "annotation-type",
            f'It is {shown(kinds) if kinds else "missing"}. Give the type "Annotation".',
        )
    document = {{"@type": "type", "@id": "id"}.get(key, key): v for key, v in document.items()}
    kinds = ["Annotation" if kind in _ANNOTATION else kind for kind in kinds]
    document["type"] = kinds if isinstance(document["type"], list) else kinds[0]
    return document


def mend_part(node: Json, role: str, *, is_item: bool) -> None:
    """`role` is the key that leads to it, or to the Choice that it is an item of."""
    _rename(node, "@id", "id")
    if node.get("id", "") is None:
        del node["id"]
    if role in parts.SELECTORS:
        _mend_selector(node)
    elif role == "source":
        if isinstance(name := node.get("id"), str) and name:
            node["id"] = absolute(name)
    else:
        if "items" in node or (is_item and role == "body" and "value" in node):
            _move_id(node)
        (_mend_body if role == "body" else _mend_target)(node)
        is_plain = not node.keys() & {"source", "items"} and (
            role == "target" or "value" not in node
        )
        if "purpose" in node and is_plain and is_iri(id_of(node)):
            # Only text or a specific resource may have a purpose.
            node["source"] = id_of(node)


def agent(said: object) -> object:
    """Pages give their annotation tool a user's name where an IRI or an object belongs."""
    return {"name": said} if isinstance(said, str) and not is_iri(said) else said


def _mend_target(target: Json) -> None:
    """Annotorious and Recogito name the image or text loosely, or not at all."""
    name, source = id_of(target), target.get("source")
    if isinstance(source, str):
        target["source"] = absolute(source) if source else terms.UNSTATED_SOURCE
    elif source is None and not is_iri(name) and "selector" in target:
        target["source"] = terms.UNSTATED_SOURCE
    elif source is None and isinstance(name, str) and name.startswith("#"):
        target["id"] = absolute(name)


def _mend_body(body: Json) -> None:
    """Europeana's clients use a draft's key for text, and embed places and graphs unnamed."""
    if "value" not in body and "TextualBody" in types_of(body) and "text" in body:
        body["value"] = body["text"]
    if body.keys() & {"value", "source", "items"}:
        return
    is_foreign = "@graph" in body or "@context" in body or body.get("type") in _GEOJSON
    if is_foreign and "id" not in body:
        _name(body)
    elif "purpose" in body and not types_of(body) and not is_iri(id_of(body)):
        # In Annotorious a body need not have a value.
        body["value"] = ""


def _mend_selector(selector: Json) -> None:
    _rename(selector, "@type", "type")
    kinds = types_of(selector)
    if len(kinds) != 1 or not isinstance(kinds[0], str):
        return
    plain = kinds[0].removeprefix("oa:").removeprefix(_OA)
    is_known = terms.bundled().word(plain) == _OA + plain
    selector["type"] = kind = plain if is_known else kinds[0]
    if not is_known and not terms.bundled().word(kind) and id_of(selector) is None:
        # One of a kind that the standard lacks, such as IIIF's PointSelector, needs an id.
        _name(selector)
    elif kind == "SvgSelector" and "value" in selector:
        _move_id(selector)
    elif kind == "RangeSelector":
        _spell_out_range(selector)
    elif kind == "TimeState" and len(copies := as_list(selector.get("cached"))) == 1:
        selector["cached"] = copies[0]


def _spell_out_range(selector: Json) -> None:
    """Hypothesis's client gives each end as an XPath and an offset."""
    for end in ("start", "end"):
        path, offset = selector.get(f"{end}Container"), selector.get(f"{end}Offset")
        if path is not None and offset is not None:
            position = {"type": "TextPositionSelector", "start": offset, "end": offset}
            spelt = {"type": "XPathSelector", "value": path, "refinedBy": position}
            selector.setdefault(f"{end}Selector", spelt)


def _move_id(node: Json) -> None:
    """With an id it would be of two kinds at once: embedded, and a resource elsewhere."""
    if isinstance(name := node.get("id"), str):
        del node["id"]
        node["via"] = [*as_list(node["via"]), absolute(name)] if "via" in node else absolute(name)


def _rename(node: Json, old: str, new: str) -> None:
    if old in node and new not in node:
        entries = [(new if key == old else key, said) for key, said in node.items()]
        node.clear()
        node.update(entries)


def _name(node: Json) -> None:
    digest = hashlib.blake2b(json.dumps(node).encode(), digest_size=12)
    node["id"] = terms.EMBEDDED + digest.hexdigest()
