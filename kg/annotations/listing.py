"""A container, or what was found in it, as an AnnotationCollection and its pages."""

from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import quote, urlencode

from muniment.kg.annotations import finding, model, stored
from muniment.kg.annotations.containers import Container
from muniment.kg.annotations.stored import Json
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal

_LDP_CONTEXT = "http://www.w3.org/ns/ldp.jsonld"


@dataclass(frozen=True)
class Listing:
    """A page of too many bytes is served in parts, which `next`, `prev` and `last` lead through."""

    journal: Journal
    base_url: str
    container: Container
    query: finding.Query
    # The query as URL parameters. Empty for the whole container.
    filters: list[tuple[str, str]]
    only_iris: bool
    page_size: int
    _known_parts: dict[int, list[list[int]]] = field(default_factory=dict, init=False)

    def collection(self, *, minimal: bool) -> Json:
        kind = "AnnotationCollection"
        found = {
            "@context": [model.CONTEXT, _LDP_CONTEXT],
            "id": self._address(),
            "type": kind if self.filters else ["BasicContainer", kind],
            "label": self.container.label,
            **self._extent,
        }
        if self._total:
            found["first"] = self._address(0) if minimal else self._page(0, 0)
            found["last"] = self._end_of(self._last)
        return found

    def page(self, number: int, part: int) -> Json:
        if not 0 <= number <= self._last:
            raise NotFound(f"The pages are numbered 0 to {self._last}.")
        if part >= len(self._parts(number)):
            raise NotFound(f"The page's parts are numbered 0 to {len(self._parts(number)) - 1}.")
        return {"@context": model.CONTEXT} | self._page(number, part)

    def _page(self, number: int, part: int) -> Json:
        parts, base_url = self._parts(number), self.base_url
        page = {
            "id": self._address(number, part),
            "type": "AnnotationPage",
            "partOf": {"id": self._address(), **self._extent},
            "startIndex": number * self.page_size + sum(map(len, parts[:part])),
        }
        if number or part:
            page["prev"] = self._address(number, part - 1) if part else self._end_of(number - 1)
        if part + 1 < len(parts):
            page["next"] = self._address(number, part + 1)
        elif number < self._last:
            page["next"] = self._address(number + 1)
        found = stored.by_ids(self.journal, parts[part])
        items = [base_url + a.iri if self.only_iris else a.document(base_url) for a in found]
        return page | {"items": items}

    def _parts(self, number: int) -> list[list[int]]:
        if number not in self._known_parts:
            start = number * self.page_size
            ids = finding.ids(self.journal, self.query, self.base_url, start, self.page_size)
            self._known_parts[number] = stored.portions(self.journal, ids)
        return self._known_parts[number]

    def _end_of(self, number: int) -> str:
        return self._address(number, len(self._parts(number)) - 1)

    def _address(self, page: int | None = None, part: int = 0) -> str:
        parameters = [*self.filters, ("iris", int(self.only_iris))]
        parameters += [] if page is None else [("page", page)]
        parameters += [("part", part)] if part else []
        return f"{self.base_url}{self.container.iri}?{urlencode(parameters, quote_via=quote)}"

    @cached_property
    def _total(self) -> int:
        return finding.count(self.journal, self.query, self.base_url)

    @property
    def _last(self) -> int:
        return max(self._total - 1, 0) // self.page_size

    @cached_property
    def _extent(self) -> Json:
        modified = self.container.modified
        if self.query.container is None:
            modified = self.journal.value("SELECT max(modified) FROM containers WHERE public")
        return {"total": self._total, "modified": modified}
