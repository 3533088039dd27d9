"""Make EDM of a service's JSON, in which any field may be missing, one value or a list."""

from collections.abc import Callable
from typing import Any

from muniment.ingest.federated.model import Hit
from muniment.ingest.http import is_web_url
from muniment.ingest.repairs import links, rights
from muniment.ingest.repairs.text import without_markup
from muniment.ingest.xml_parsing import ILLEGAL_CHARACTERS
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value

_OF_AGGREGATION = set(edm.CLASSES[edm.AGGREGATION]) - {"dc:rights"}
_LABELS = ("name", "displayDate", "title", "_content", "value")


class Description:
    def __init__(self, iri: str, provider: Any, kind: Any) -> None:
        self._cho, self._aggregation = Node(iri, edm.CHO), Node("_:aggregation", edm.AGGREGATION)
        self._aggregation.add("edm:aggregatedCHO", iri)
        self.nodes = [self._cho, self._aggregation]
        self.text("edm:provider", provider)
        self.text("edm:type", kind if kind in edm.TYPES else None)

    def text(self, name: str, value: Any, language: str = "", *, is_html: bool = False) -> None:
        for text in texts(value):
            if text := (without_markup(text) if is_html else text).strip():
                self._add(name, Literal(text, language))

    def link(self, name: str, *values: Any) -> None:
        """The first of the values that is a web address."""
        if address := next(filter(None, map(web_address, texts(list(values)))), ""):
            self._add(name, address)

    def rights(self, *values: Any) -> None:
        """A statement if one is named, and the rest as words."""
        for text in texts(list(values)):
            if statement := rights.canonical(text):
                self._add("edm:rights", statement)
            else:
                self.text("dc:rights", text)

    def _add(self, name: str, value: Value) -> None:
        node = self._aggregation if name in _OF_AGGREGATION else self._cho
        known = edm.CLASSES[node.kind].get(name)
        if value not in node.get(name) and not (known and known.single and node.get(name)):
            node.add(name, value)


def texts(value: Any) -> list[str]:
    if isinstance(value, list):
        return [text for part in value for text in texts(part)]
    if isinstance(value, dict):
        return texts(next((value[key] for key in _LABELS if value.get(key)), None))
    text = ILLEGAL_CHARACTERS.sub("", str(value)).strip() if type(value) in (str, int) else ""
    return [text] if text else []


def first(value: Any) -> str:
    return next(iter(texts(value)), "")


def web_address(text: str) -> str:
    """Empty for anything that a page must not link to."""
    if not is_web_url(text):
        return ""
    return text if links.is_legal(text) else links.mended(text) or ""


def hits(entries: Any, read: Callable[[Any], Hit]) -> list[Hit]:
    """One malformed entry costs only itself. If all are malformed, so is the answer."""
    if not isinstance(entries, list):
        raise TypeError("The results are no list.")
    found = []
    for number, entry in enumerate(entries, 1):
        try:
            found.append(read(entry))
        except (LookupError, TypeError, AttributeError, ValueError):
            if number == len(entries) and not found:
                raise
    return found


def own_hits(
    entries: Any, read: Callable[[Any], Hit], is_own: Callable[[Any], bool], option: str
) -> tuple[list[Hit], list[str]]:
    """The hits, and notes, of a source that `option` keeps to one account.

    Another account's hit could not be collected, so it is not offered.
    """
    strays: set[str] = set()

    def noting(entry: Any) -> Hit:
        hit = read(entry)
        if not is_own(entry):
            strays.add(hit.id)
        return hit

    found = [hit for hit in hits(entries, noting) if hit.id not in strays]
    note = (
        f"Hits of other accounts were left out. The operator should check that {option} is "
        "the account's id, and not its name."
    )
    return found, [note] if strays else []
