"""A container, or what was found in it, as an AnnotationCollection and its pages."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import quote, urlencode

from muniment.kg.annotations import finding, model
from muniment.kg.annotations.containers import Container
from muniment.kg.annotations.stored import Json
from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal

_LDP_CONTEXT = "http://www.w3.org/ns/ldp.jsonld"


@dataclass(frozen=True)
class Listing:
    journal: Journal
    base_url: str
    container: Container
    query: finding.Query
    # The query as URL parameters. Empty for the whole container.
    filters: list[tuple[str, str]]
    only_iris: bool
    page_size: int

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
            found["first"] = self._address(0) if minimal else self._page(0)
            found["last"] = self._address(self._last)
        return found

    def page(self, number: int) -> Json:
        if not 0 <= number <= self._last:
            raise NotFound(f"The pages are numbered 0 to {self._last}.")
        return {"@context": model.CONTEXT} | self._page(number)

    def _page(self, number: int) -> Json:
        start, base_url = number * self.page_size, self.base_url
        found = finding.find(self.journal, self.query, base_url, offset=start, limit=self.page_size)
        return {
            "id": self._address(number),
            "type": "AnnotationPage",
            "partOf": {"id": self._address(), **self._extent},
            "startIndex": start,
            **({"prev": self._address(number - 1)} if number else {}),
            **({"next": self._address(number + 1)} if number < self._last else {}),
            "items": [base_url + a.iri if self.only_iris else a.document(base_url) for a in found],
        }

    def _address(self, page: int | None = None) -> str:
        parameters = [*self.filters, ("iris", int(self.only_iris))]
        parameters += [] if page is None else [("page", page)]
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
