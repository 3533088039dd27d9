"""What an annotation says, as plain text and IRIs, whichever client wrote it."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Literal, NamedTuple

from muniment.api.presentation.texts import language_tag
from muniment.ingest.repairs.text import without_markup
from muniment.kg import iris, quads
from muniment.kg.annotations import model
from muniment.kg.annotations.model.terms import EMBEDDED, Json, id_of
from muniment.kg.graphs.names import relative
from muniment.kg.journal import parts
from muniment.kg.journal.database import Journal
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal as Text
from muniment.kg.model import text_of

_MOST_BODIES = 30
_LONGEST_TEXT = 10_000
_PARAGRAPHS = re.compile(r"\s*<p>.*</p>\s*", re.DOTALL)


class Body(NamedTuple):
    kind: Literal["text", "tag", "link", "correction"]
    text: str
    iri: str = ""
    language: str = ""
    # Of a correction.
    field: str = ""
    replaces: str = ""


def read(journal: Journal, document: Json, base_url: str) -> list[Body]:
    stated = [{"value": document.get("bodyValue")}, *as_list(document.get("body"))]
    edits = [_correction(edit) for edit in model.edits(document)]
    if edits:
        stated = [body for body in stated if not (isinstance(body, dict) and "field" in body)]
    others = _bodies(stated, document.get("motivation"))
    found = [*edits[:_MOST_BODIES], *islice(others, _MOST_BODIES)]
    return [_named(journal, body, base_url) for body in found]


def links(targets: Iterable[str]) -> list[Body]:
    """Europeana links records by giving them all as targets, with no body."""
    return [Body("link", "", iri) for iri in islice(targets, _MOST_BODIES)]


def has_own_text(document: Json) -> bool:
    """Whether the page's form has something to edit."""
    bodies = (body for body in as_list(document.get("body")) if isinstance(body, dict))
    return "bodyValue" in document or any(isinstance(body.get("value"), str) for body in bodies)


def _correction(edit: model.Edit) -> Body:
    iri, language = (edit.value, "") if isinstance(edit.value, str) else ("", edit.value.language)
    text = "" if iri else text_of(edit.value)
    return Body("correction", text, iri, language_tag(language), edit.field, edit.replaces)


def _bodies(stated: Any, purposes: Any) -> Iterator[Body]:
    for said in as_list(stated):
        body = said if isinstance(said, dict) else {"id": said}
        own = body.get("purpose") or purposes
        # Mirador gives an annotation both motivations, and its tags a purpose.
        is_tag = {str(word).removeprefix("oa:") for word in as_list(own)} == {"tagging"}
        label, iri = _first_text(body.get("prefLabel") or body.get("label")), id_of(body)
        if not label and {"lat", "long"} <= body.keys():  # Europeana's geotag
            label = f"{body['lat']}, {body['long']}"
        if isinstance(body.get("value"), str):
            language = language_tag(_first_text(body.get("language")))
            yield Body("tag" if is_tag else "text", _plain(body), language=language)
        elif "items" in body:
            yield from _bodies(as_list(body["items"])[:1], own)
        elif "source" in body:
            for inner in _bodies(body["source"], own):
                yield inner._replace(text=inner.text or label)
        elif isinstance(iri, str) and not iri.startswith(EMBEDDED):
            yield Body("tag" if is_tag else "link", label, iri)
        elif label:
            yield Body("tag" if is_tag else "text", label)


def _plain(body: Json) -> str:
    text = str(body["value"])[: _LONGEST_TEXT + 1]
    media_type = _first_text(body.get("format"))
    # Mirador sends paragraphs of HTML with no format to say so.
    if media_type.startswith("text/html") or (not media_type and _PARAGRAPHS.fullmatch(text)):
        return without_markup(text) or text
    return text


def _first_text(said: Any) -> str:
    """Of a string, a list or a language map."""
    if isinstance(said, dict):
        said = said.get("en") or next(iter(said.values()), "")
    return next((each for each in as_list(said) if isinstance(each, str)), "")


def _named(journal: Journal, body: Body, base_url: str) -> Body:
    """One of our entities goes by our name for it, and not by the client's."""
    path = relative(body.iri, base_url)
    if path.startswith(iris.ENTITIES) and (lines := parts.about(journal, path)):
        names = quads.to_nodes(lines, base_url)[0].get("skos:prefLabel")
        english = [name for name in names if isinstance(name, Text) and name.language == "en"]
        body = body._replace(text=next(map(text_of, english + names), ""))
    is_long = len(body.text) > _LONGEST_TEXT
    return body._replace(text=body.text[:_LONGEST_TEXT] + "…") if is_long else body
