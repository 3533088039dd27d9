"""Read schema.org's JSON-LD as plain JSON, as search engines do. No context is fetched."""

import html
import re
from typing import Any, NamedTuple
from urllib.parse import urljoin

from muniment.ingest.formats.json_ld import MAX_DEPTH, too_deep
from muniment.ingest.formats.schema_org.things import TYPE, Things, bare
from muniment.kg.model import Literal, Value
from muniment.kg.namespaces import shorten

_CONTEXT = re.compile(r"\s*(?:(?:https?:)?//)?(?:www\.)?schema\.org(?:[/#]|\s*$)", re.IGNORECASE)
_LINKS = ("url", "contentUrl", "thumbnailUrl", "embedUrl", "image", "mainEntityOfPage")


class _Context(NamedTuple):
    terms: dict[str, str]
    language: str = ""

    def name(self, written: str) -> str:
        name = self.terms.get(written, written)
        prefix, colon, local = name.partition(":")
        if colon and prefix in self.terms and not local.startswith("//"):
            name = self.terms[prefix] + local
        return bare(shorten(name))


def has_schema_org_context(document: Any) -> bool:
    tops = [top for top in _as_list(document) if isinstance(top, dict)]
    contexts = (context for top in tops for context in _as_list(top.get("@context")))
    return any(
        _CONTEXT.match(str(c.get("@vocab") or c.get("@import") if isinstance(c, dict) else c))
        for c in contexts
    )


class JsonReader:
    def __init__(self, address: str = "") -> None:
        """Relative links are resolved against `address`, if that is on the web."""
        self.things = Things()
        self._base = address if address.startswith(("http://", "https://")) else ""

    def read(self, document: Any) -> None:
        self._add_top(self._values(document, _Context({"id": "@id", "type": "@type"}), 0))

    def _add_top(self, values: list[Value]) -> None:
        self.things.top += filter(None, map(self.things.described, values))

    def _values(self, data: Any, context: _Context, depth: int) -> list[Value]:
        if depth > MAX_DEPTH:
            raise too_deep()
        if isinstance(data, list):
            return [value for one in data for value in self._values(one, context, depth + 1)]
        if not isinstance(data, dict):
            text = "" if data is None else _legal(data)
            return [Literal(text, context.language)] if text else []
        context = _extended(context, data.get("@context"))
        keys = {context.name(key): value for key, value in data.items()}
        if "@value" in keys:
            tagged = context._replace(language=str(keys.get("@language") or ""))
            return self._values(keys["@value"], tagged, depth + 1)
        if "@list" in keys or "@set" in keys:
            return self._values(keys.get("@list", keys.get("@set")), context, depth + 1)
        for key in ("@graph", "@included"):
            self._add_top(self._values(keys.get(key), context, depth + 1))
        return [self._thing(data, _legal(keys.get("@id") or ""), context, depth)]

    def _thing(self, data: dict[str, Any], iri: str, context: _Context, depth: int) -> str:
        node = self.things.node(self._resolved(iri) if iri else f"_:#{len(self.things.nodes)}")
        for key, inner in data.items():
            name = context.name(_legal(key))
            if name == "@type":
                for kind in _as_list(inner):
                    node.add(TYPE, context.name(_legal(kind)))
            elif name == "@reverse" or not name.startswith("@"):
                for value in self._property(name, inner, context, depth):
                    node.add(name, value)
        return node.id

    def _property(self, name: str, data: Any, context: _Context, depth: int) -> list[Value]:
        if isinstance(data, dict) and all(map(_is_language, data)):
            data = [{"@value": text, "@language": tag} for tag, text in data.items()]
        values = self._values(data, context, depth + 1)
        if name in _LINKS:
            return [self._resolved(v.text) if isinstance(v, Literal) else v for v in values]
        return values

    def _resolved(self, link: str) -> str:
        link = html.unescape(link) if "&amp;" in link or "&#" in link else link
        try:
            return link if link.startswith("_:") else urljoin(self._base, link)
        except ValueError:
            return link


def _is_language(key: str) -> bool:
    return key != "id" and bool(re.fullmatch(r"[a-z]{2}(-[A-Za-z]{2,4})?", key))


def _extended(context: _Context, written: Any) -> _Context:
    for part in _as_list(written):
        if isinstance(part, dict):
            targets = {k: v.get("@id") if isinstance(v, dict) else v for k, v in part.items()}
            terms = {k: v for k, v in targets.items() if isinstance(v, str) and k[:1] != "@"}
            language = part.get("@language", context.language) or ""
            context = _Context(context.terms | terms, str(language))
    return context


def _legal(value: Any) -> str:
    return (
        str(value).encode("utf-8", "replace").decode().strip()
    )  # JSON can escape half a character


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
