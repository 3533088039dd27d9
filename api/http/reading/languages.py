"""Choose among a record's languages for one reader."""

from collections.abc import Iterable

from babel import Locale
from fastapi import Request

from muniment.api.http.negotiation import by_preference
from muniment.kg.model import Literal, Node

_NAMES = ("dc:title", "skos:prefLabel", "dcterms:title", "foaf:name", "schema:name", "rdfs:label")
_ENGLISH = Locale("en")


class Reader:
    """`lang` in the address comes first, then the browser's languages, then English."""

    def __init__(self, request: Request) -> None:
        accepted = by_preference(request.headers.get("accept-language", ""))
        tags = [request.query_params.get("lang", "").lower(), *accepted[:20], "en"]
        self._wanted = [tag for tag in tags if tag]

    def best(self, texts: Iterable[Literal]) -> Literal | None:
        return min(texts, key=self._rank, default=None)

    def label(self, node: Node) -> Literal:
        for name in _NAMES:
            if text := self.best(v for v in node.get(name) if isinstance(v, Literal)):
                return text
        # An entity may be known only by an authority's IRI.
        same = node.texts("skos:exactMatch", "owl:sameAs")
        return Literal(same[0].split("://")[-1] if same else node.id)

    def language_of(self, texts: Iterable[Literal]) -> str:
        """The language to show of these. Empty if the reader has asked for none of theirs."""
        text = self.best(text for text in texts if text.language)
        return primary(text.language) if text and self._rank(text)[0] < len(self._wanted) else ""

    def _rank(self, text: Literal) -> tuple[int, bool]:
        tag = text.language.lower()
        for place, wanted in enumerate(self._wanted):
            if primary(wanted) == primary(tag):
                return place, wanted != tag
        return len(self._wanted), bool(tag)


def primary(tag: str) -> str:
    return tag.partition("-")[0].lower()


def name_of(tag: str) -> str:
    """In English, or the tag itself."""
    return str(_ENGLISH.languages.get(primary(tag), tag))
