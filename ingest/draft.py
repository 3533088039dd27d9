"""A record on its way from a format to the journal, and the faults mended on the way."""

from dataclasses import dataclass, field
from typing import NamedTuple

from muniment.kg.findings import ERROR, INFO, WARNING, Finding
from muniment.kg.model import Node
from muniment.kg.quality import Grade


class Repair(NamedTuple):
    """A fault, and what we did about it."""

    rule: str
    problem: str
    # Empty where the fault is one only for Europeana.
    action: str
    # What the provider should change.
    advice: str = ""
    # Europeana's validator refuses a record with this fault.
    refused: bool = False
    # We left something out, or had to guess.
    lossy: bool = False

    def as_delivered(self) -> Finding:
        if not self.advice:  # a step of ours, and no fault of the provider's
            return self.as_published()
        severity = ERROR if self.refused else WARNING
        return Finding(severity, self.rule, f"{self.problem} {self.advice}")

    def as_published(self) -> Finding:
        return Finding(WARNING if self.lossy else INFO, self.rule, f"{self.problem} {self.action}")


@dataclass(slots=True)
class Draft:
    """One record. Until IRIs are minted, ids are the provider's, and "_:" marks a blank node."""

    # What the record calls itself, or "" if it has no id.
    source_id: str
    # The ProvidedCHO comes first.
    nodes: list[Node]
    repairs: list[Repair] = field(default_factory=list)
    # The provider's ids of all records in the same document.
    siblings: frozenset[str] = frozenset()
    # Its grade before Europeana's own enrichments were folded in, if it had any.
    unfolded: Grade | None = None

    @property
    def cho(self) -> Node:
        return self.nodes[0]
