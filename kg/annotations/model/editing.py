"""Bodies that propose a value for one of a record's fields."""

from typing import NamedTuple

from muniment.kg import edm
from muniment.kg.annotations.model import terms
from muniment.kg.annotations.model.faults import InvalidAnnotation, shown
from muniment.kg.annotations.model.terms import Json, id_of, is_iri
from muniment.kg.annotations.model.triples import fit_for_xml, is_language
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import shorten


class Edit(NamedTuple):
    field: str
    value: Value
    # The value that its author holds to be wrong, if any.
    replaces: str


def edits(document: Json) -> list[Edit]:
    """Raises if one of them could not go into a record."""
    motivations = document.get("motivation")
    return [
        _edit(body)
        for body in as_list(document.get("body"))
        if isinstance(body, dict) and "field" in body
        if {"editing", "oa:editing"} & set(map(str, as_list(body.get("purpose", motivations))))
    ]


def _edit(body: Json) -> Edit:
    said, replaces = body["field"], body.get("replaces", "")
    field = shorten(terms.field_iri(said) or "") if isinstance(said, str) else ""
    rule = edm.CLASSES[edm.CHO].get(field)
    # A second value where EDM allows one would make the record invalid.
    if rule is None or rule.single:
        raise InvalidAnnotation(
            "body.field",
            "record-field",
            f"It is {shown(said)}. Name a repeatable property of the object, such as dc:title.",
        )
    if not isinstance(replaces, str):
        raise InvalidAnnotation("body.replaces", "single-value", "Give one string.")
    text, source, language = body.get("value"), body.get("source"), body.get("language", "")
    source = id_of(source) if isinstance(source, dict) else source
    if rule.takes != edm.Takes.TEXT and is_iri(source):
        return Edit(field, str(source), fit_for_xml(replaces))
    if rule.takes != edm.Takes.LINK and isinstance(text, str) and text.strip():
        if language != "" and not is_language(language):
            raise InvalidAnnotation(
                "body.language", "field-language", "Give one tag, such as en or pt-BR."
            )
        return Edit(field, Literal(fit_for_xml(text.strip()), language), fit_for_xml(replaces))
    wanted = {"T": "text in `value`", "L": "an IRI in `source`"}
    raise InvalidAnnotation(
        "body.value",
        "field-value",
        f"{field} takes {wanted.get(rule.takes.value) or ' or '.join(wanted.values())}.",
    )
