"""What an annotation can be found by."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import quote, unquote

from muniment.kg.annotations.model import terms
from muniment.kg.annotations.model.terms import Json, id_of, is_iri
from muniment.kg.json_values import as_list
from muniment.kg.namespaces import expand


class Facts(NamedTuple):
    targets: tuple[str, ...]
    body_iris: tuple[str, ...]
    body_texts: tuple[str, ...]
    motivations: tuple[str, ...]


def facts(document: Json) -> Facts:
    """Of a checked annotation. A body's purposes count as motivations."""
    bodies = list(_within(document.get("body"), ("source", "items")))
    targets = _within(document.get("target"), ("source", "items", "scope", "partOf"))
    described = [body for body in bodies if isinstance(body, dict)]
    purposes = [word for body in described for word in as_list(body.get("purpose"))]
    motivations = _texts([*as_list(document.get("motivation")), *purposes])
    return Facts(
        _texts(each for iri in _iris(targets) for each in _spellings(iri)),
        _texts(_iris(bodies)),
        _texts([document.get("bodyValue"), *(body.get("value") for body in described)]),
        _texts(word.removeprefix("oa:").removeprefix(expand("oa:")) for word in motivations),
    )


def _spellings(target: str) -> tuple[str, str]:
    """Also as it was sent, if `absolute` changed it."""
    was_changed = target.startswith(terms.RELATIVE) or "%20" in target
    return target, unquote(target.removeprefix(terms.RELATIVE)) if was_changed else target


def absolute(source: str) -> str:
    """An IRI for whatever string a page gave its annotation tool as the source."""
    if is_iri(source):
        return source
    escaped = quote(source, safe=":/?#@!$&'()*+,;=%", errors="replace")
    return escaped if is_iri(escaped) else terms.RELATIVE + quote(source, errors="replace")


def _within(said: object, keys: tuple[str, ...]) -> Iterator[object]:
    for resource in as_list(said):
        yield resource
        if isinstance(resource, dict):
            for key in keys:
                yield from _within(resource.get(key), keys)


def _iris(resources: Iterable[object]) -> Iterator[str]:
    for resource in resources:
        name = id_of(resource) if isinstance(resource, dict) else resource
        if is_iri(name) and not str(name).startswith((terms.EMBEDDED, terms.UNSTATED_SOURCE)):
            yield str(name)


def _texts(values: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(value for value in values if isinstance(value, str) and value))
