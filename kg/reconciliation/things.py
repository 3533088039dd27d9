"""An entity or an object, as the journal has it now."""

from dataclasses import dataclass
from functools import cached_property

from muniment.kg import edm, iris
from muniment.kg.journal import parts, records
from muniment.kg.journal.database import Journal
from muniment.kg.linking.model import AGENT
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import shorten
from muniment.kg.quality import dqv
from muniment.kg.reconciliation import schema
from muniment.kg.serialise.crosswalks.reading import Statements

_NAMES = ("dc:title", "skos:prefLabel", "foaf:name", "dcterms:alternative", "skos:altLabel")
_LANGUAGES = ("", "en")
_LONGEST_DESCRIPTION = 200
_STATEMENTS: Statements[Value] = Statements(lambda name, value: (name, value))


@dataclass(eq=False)
class Thing:
    # With relative IRIs.
    node: Node
    # What its record describes beside it.
    _beside: dict[str, Node]
    source: "Things"

    @property
    def id(self) -> str:
        return self.node.id.removeprefix("/")

    @cached_property
    def names(self) -> list[str]:
        return names_of(self.node)

    @property
    def name(self) -> str:
        stand_ins = (text[:_LONGEST_DESCRIPTION] for text in self.node.texts("dc:description"))
        return self.names[0] if self.names else next(stand_ins, self.id)

    def linked(self, iri: str) -> Node:
        """What is known of a value, which may be nothing."""
        if iri in self._beside:
            return self._beside[iri]
        found = self.source.get(iri)
        return found.node if found else Node(iri)

    def linked_values(self, entities: list[Value]) -> list[Value]:
        """The provider's values that were taken to name these entities."""
        links = (node for node in self._beside.values() if node.id.startswith(iris.LINKS))
        return [
            value
            for link in links
            if any(entity in entities for entity in link.get(f"{iris.TERMS}#entity"))
            for value in link.get(f"{iris.TERMS}#written")
        ]

    def words(self, name: str) -> list[str]:
        """The texts of a property or, if it has only links, their names."""
        values = self.node.get(name)
        texts = [value.text for value in values if isinstance(value, Literal)]
        links = () if texts else self.node.links(name)
        return list(dict.fromkeys(texts + [n for i in links for n in names_of(self.linked(i))[:1]]))

    @property
    def description(self) -> str:
        """What tells it from its namesakes."""
        if self.node.kind == edm.CHO:
            dates = self.words("dcterms:created") + self.words("dc:date")
            dates += self.words("dcterms:issued")
            numbers = [text for text in self.words("dc:identifier") if "://" not in text]
            facts = self.words("dc:creator")[:2] + dates[:1]
            facts += self.words("edm:dataProvider")[:1] + numbers[:1]
        else:
            facts = [self._lifetime(), *self.words("dcterms:isPartOf")[:2]]
            facts += self.words("skos:broader")[:2] + self.node.texts("owl:sameAs")[:1]
        return "; ".join(filter(None, facts))[:_LONGEST_DESCRIPTION]

    def _lifetime(self) -> str:
        begin = self.node.texts(schema.BIRTH, "rdaGr2:dateOfEstablishment", "edm:begin")
        end = self.node.texts(schema.DEATH, "rdaGr2:dateOfTermination", "edm:end")
        between = "–" if self.node.kind == AGENT and all(len(d) < 6 for d in begin + end) else " – "
        return between.join((*(begin[:1] or [""]), *(end[:1] or [""]))) if begin or end else ""


class Things:
    """Reads each thing once. For one request."""

    def __init__(self, journal: Journal, base_url: str) -> None:
        self._journal, self.base_url = journal, base_url
        self._read: dict[str, Thing | None] = {}

    def get(self, id: str) -> Thing | None:
        """By its id, or its IRI."""
        iri = self.relative(id)
        if iri not in self._read:
            if len(self._read) > 2000:
                self._read.clear()
            self._read[iri] = self._thing(iri)
        return self._read[iri]

    def relative(self, id: str) -> str:
        iri = id.removeprefix(self.base_url)
        return f"/{iri}" if iri.startswith(("item/", "entity/")) else iri

    def _thing(self, iri: str) -> Thing | None:
        match iri.split("/"):
            case ["", "item", dataset, local_id]:
                record = records.find(self._journal, dataset, local_id)
                lines = record.lines if record else []
            case ["", "entity", _, _]:
                lines = parts.about(self._journal, iri) or []
            case _:
                return None
        nodes = {
            subject: Node(subject, shorten(str(said.get("rdf:type", [""])[0])), said)
            for subject, said in _STATEMENTS.by_subject(lines, (f"<{dqv.PREFIX}",)).items()
        }
        if iri not in nodes or nodes[iri].kind not in schema.TYPES:
            return None
        aggregation = nodes.get(iri + iris.AGGREGATION, Node(""))
        for name in schema.OF_AGGREGATION:
            nodes[iri].set(name, nodes[iri].get(name) + aggregation.get(name))
        return Thing(nodes[iri], nodes, self)


def names_of(node: Node) -> list[str]:
    """The best first: of an entity's preferred names, one in no language, or else in English."""
    found = []
    for name in _NAMES:
        values = [value for value in node.get(name) if isinstance(value, Literal)]
        if name == "skos:prefLabel":
            values.sort(key=lambda value: (*_LANGUAGES, value.language).index(value.language))
        found += [value.text for value in values]
    return list(dict.fromkeys(found))
