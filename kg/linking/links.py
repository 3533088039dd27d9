"""A link from a record to an entity, with the node that gives its method and confidence."""

import hashlib
import logging
from typing import NamedTuple

from muniment.kg import edm, iris, quads
from muniment.kg.journal.parts import Part, part
from muniment.kg.linking import agents, concepts, dates, entities, outcomes, places
from muniment.kg.linking.caching import remembered
from muniment.kg.linking.decisions import CURATOR, Decision, mention_id
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import PLACE, Authority, Match, Mention
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import expand

log = logging.getLogger(__name__)

_LINKERS = (agents, places, dates, concepts)
_SINGLE = {name for name, rule in edm.CLASSES[edm.CHO].items() if rule.single}


class Link(NamedTuple):
    # The object's properties that lead to the entity.
    properties: tuple[str, ...]
    # The entity, then broader ones. Records share these nodes, so nobody may change them.
    nodes: list[Node]
    parts: list[Part]


class Linker:
    """For one dataset, as authorities and decisions are when it is made."""

    def __init__(self, dataset: str, index: AuthorityIndex, decided: dict[str, Decision]) -> None:
        self._dataset, self._index, self._decided = dataset, index, decided
        self._link = remembered(self._make)

    def links(self, nodes: list[Node]) -> tuple[list[Link], list[Exception]]:
        """The record's links, and the faults that cost it some."""
        found, faults = [], []
        for linker in _LINKERS:
            try:
                found += [self._link(mention) for mention in linker.mentions(nodes, self._index)]
            except Exception as error:
                log.debug("Fault while linking %s", nodes[0].id, exc_info=error)
                faults.append(error)
        return found, faults

    def _make(self, mention: Mention) -> Link:
        if decision := self._decided.get(mention_id(mention.kind, mention.identity)):
            mention = self._overruled(mention, decision)
        nodes = entities.described(mention, self._index)
        evidence = self._evidence(mention, nodes[0].id)
        parts = [part(node.id, quads.lines([node], iris.ENTITIES_GRAPH)) for node in nodes]
        lines = quads.lines([evidence], iris.links_graph(self._dataset))
        parts.append(part(evidence.id, lines, outcomes.to_json(mention, nodes[0].id)))
        # A second value where EDM allows one would make the record invalid.
        names = ("edm:hasMet" if name in _SINGLE else name for name, _ in mention.written)
        return Link(tuple(dict.fromkeys(names)), nodes, parts)

    def _overruled(self, mention: Mention, decision: Decision) -> Mention:
        if iri := decision.accepted:
            known = (
                places.find(iri, self._index) if mention.kind == PLACE else self._index.find(iri)
            )
            match = Match(known or Authority(iri, mention.kind, {}), 1.0, CURATOR)
            return mention._replace(match=match, doubtful=())

        def stands(match: Match) -> bool:
            return {match.authority.iri, *match.authority.same_as}.isdisjoint(decision.rejected)

        return mention._replace(
            match=mention.match if mention.match and stands(mention.match) else None,
            doubtful=tuple(filter(stands, mention.doubtful)),
        )

    def _evidence(self, mention: Mention, entity: str) -> Node:
        """Named after all that it says, so records that agree on it share it."""
        how = mention.match or mention
        node = Node("", f"{iris.TERMS}#Link")
        node.set(f"{iris.TERMS}#written", [value for _, value in mention.written])
        node.add(f"{iris.TERMS}#entity", entity)
        node.add(f"{iris.TERMS}#method", Literal(how.method))
        confidence = Literal(f"{round(how.confidence, 3):g}", datatype=expand("xsd:decimal"))
        node.add(f"{iris.TERMS}#confidence", confidence)
        said = "\n".join(sorted(set(quads.statements(node)))).encode()
        node.id = iris.links_of(self._dataset) + hashlib.blake2b(said, digest_size=10).hexdigest()
        return node
