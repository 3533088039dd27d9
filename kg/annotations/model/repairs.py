"""Mend what well-known clients send, by the least that makes it a conforming annotation."""

import hashlib
import json

from muniment.kg.annotations.model import terms
from muniment.kg.annotations.model.faults import NotAnAnnotation, shown
from muniment.kg.annotations.model.summary import absolute
from muniment.kg.annotations.model.terms import CONTEXT, Json, as_list, id_of, is_iri, types_of

# They define the W3C's terms alike.
_KINDRED_CONTEXTS = (
    "//www.w3.org/ns/anno.jsonld",
    "//www.europeana.eu/annotation/context.jsonld",
    "//iiif.io/api/presentation/3/context.json",
)
_ANNOTATION = ("Annotation", "oa:Annotation", "http://www.w3.org/ns/oa#Annotation")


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


def mend_target(target: Json) -> None:
    """Annotorious and Recogito name the image or text loosely, or not at all."""
    name, source = id_of(target), target.get("source")
    if isinstance(source, str):
        target["source"] = absolute(source) if source else terms.UNSTATED_SOURCE
    elif source is None and not is_iri(name) and "selector" in target:
        target["source"] = terms.UNSTATED_SOURCE
    elif source is None and isinstance(name, str) and name.startswith("#"):
        target["id"] = absolute(name)


def mend_body(body: Json) -> None:
    """Europeana's clients use a draft's key for text, and embed places and graphs unnamed."""
    if "value" not in body and "TextualBody" in types_of(body) and "text" in body:
        body["value"] = body["text"]
    is_foreign = "@graph" in body or "@context" in body
    if is_foreign and not body.keys() & {"id", "value", "source", "items"}:
        _name(body)
    if "purpose" in body and is_iri(id_of(body)) and not body.keys() & {"value", "source", "items"}:
        # Only a specific resource may have a purpose.
        body["source"] = id_of(body)


def mend_selector(selector: Json) -> None:
    """One of a kind that the standard lacks, such as IIIF's PointSelector, needs an id."""
    kind = selector.get("type")
    if isinstance(kind, str) and not terms.bundled().word(kind) and id_of(selector) is None:
        _name(selector)


def _name(node: Json) -> None:
    digest = hashlib.blake2b(json.dumps(node).encode(), digest_size=12)
    node["id"] = terms.EMBEDDED + digest.hexdigest()
