"""IIIF language maps in which text stays text.

Viewers render values as HTML even where the specification says they are not.
"""

import html
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from muniment.kg.model import Literal

Json: TypeAlias = dict[str, Any]

_MARKUP = re.compile(r"<|&#?\w")
_MARKUP_START = re.compile(r"<(?=[A-Za-z/!?])|&(?=#?\w+;)")
# The IIIF schema allows no digits in a tag.
_LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z]{2,})*(?=-|$)")


def label(texts: Iterable[Literal]) -> Json:
    """A label may hold no HTML, not even escapes. An invisible word joiner keeps a tag shut."""
    return _language_map(texts, lambda text: _MARKUP_START.sub("\\g<0>\u2060", text))


def english(text: str) -> Json:
    return label([Literal(text, "en")])


def value(texts: Iterable[Literal]) -> Json:
    """For `summary`, and the values of `metadata` and `requiredStatement`."""
    return _language_map(texts, harmless)


def harmless(text: str) -> str:
    """The text itself, or if that could pass for HTML, HTML that shows it."""
    return f"<span>{html.escape(text, quote=False)}</span>" if _MARKUP.search(text) else text


def language_tag(language: str) -> str:
    tag = _LANGUAGE.match(language)
    return tag[0] if tag else ""


def present(resource: Json) -> Json:
    """IIIF wants a property left out rather than empty."""
    return {name: said for name, said in resource.items() if said}


def _language_map(texts: Iterable[Literal], written: Callable[[str], str]) -> Json:
    found: dict[str, dict[str, None]] = {}
    for text in texts:
        found.setdefault(language_tag(text.language) or "none", {})[written(text.text)] = None
    return {language: list(values) for language, values in found.items()}
