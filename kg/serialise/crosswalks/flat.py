"""A record as fields of text, for the formats that have no resources."""

from muniment.kg import iris
from muniment.kg.model import Literal, Value
from muniment.kg.serialise.crosswalks.reading import OUR_ADDITIONS, Statements

LABELS = ("skos:prefLabel", "foaf:name", "rdfs:label")
INHERITS = "odrl:inheritFrom"
# These say where something is, so the address is the value even if the record has a label for it.
_ADDRESSES = frozenset(
    {"edm:isShownAt", "edm:isShownBy", "edm:object", "edm:hasView", "edm:rights", "owl:sameAs"}
)


def _unless_ours(name: str, value: Value) -> tuple[str, Value]:
    return "" if isinstance(value, str) and value.startswith(iris.ENTITIES) else name, value


_STATEMENTS = Statements(_unless_ours)


class FlatRecord:
    """What the provider said. Our links are left out, as the words they came from are here."""

    def __init__(self, lines: list[str], base_url: str) -> None:
        self._resources = _STATEMENTS.by_subject(lines, OUR_ADDITIONS)
        self._base_url = base_url
        item = next(iter(self._resources))
        self.iri = base_url + item
        self.object = self._resources[item]
        self.aggregation = self._resources.get(item + iris.AGGREGATION, {})

    def of_object(self, name: str) -> list[Literal]:
        return [
            self._in_words(name, v) if isinstance(v, str) else v for v in self.object.get(name, ())
        ]

    def of_aggregation(self, name: str) -> list[Literal]:
        values = self.aggregation.get(name, ())
        return [self._in_words(name, v) if isinstance(v, str) else v for v in values]

    def _in_words(self, name: str, iri: str) -> Literal:
        described = self._resources.get(iri, {})
        if name == "edm:rights":
            # A licence of the provider's own stands for the statement that it inherits from.
            inherited = described.get(INHERITS, [iri])[0]
            iri = inherited if isinstance(inherited, str) else iri
        if described and name not in _ADDRESSES:
            for key in LABELS:
                if labels := [v for v in described.get(key, ()) if isinstance(v, Literal)]:
                    return min(labels, key=self._foreignness)
        return Literal(self._base_url + iri if iri.startswith("/") else iri)

    def _foreignness(self, label: Literal) -> int:
        """A label in the title's language is best, then one in none, then an English one."""
        titles = self.object.get("dc:title", [])
        order = [title.language for title in titles[:1] if isinstance(title, Literal)] + ["", "en"]
        return order.index(label.language) if label.language in order else len(order)
