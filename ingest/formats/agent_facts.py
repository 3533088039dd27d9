"""What a source tells of a person besides a name and roles."""

import re

from muniment.ingest.formats.building import RecordBuilder
from muniment.kg.model import Literal, Value

_LIFE_DATES = re.compile(r"[(,]\s*(\d{4})\s*[-\u2013]\s*(\d{4})?\)?\.?$")


def life_dates(name: str) -> tuple[str, str]:
    """The years of birth and death at the end of a name, or blanks."""
    match = _LIFE_DATES.search(name)
    return (match[1], match[2] or "") if match else ("", "")


def with_facts(
    builder: RecordBuilder, agent: Value | None, facts: dict[str, list[Literal]]
) -> Value | None:
    """Add the facts to an agent of the record. One that was only a name becomes a resource."""
    if agent is None or not any(facts.values()):
        return agent
    iri = agent if isinstance(agent, str) else f"#agent-named-{len(builder.draft.nodes)}"
    node = builder.node("edm:Agent", iri)
    if isinstance(agent, Literal):
        node.add("skos:prefLabel", agent)
        for name, values in builder.cho.properties.items():
            if name.startswith(("dc:creator", "dc:contributor", "dc:publisher", "marcrel:")):
                values[:] = [iri if value == agent else value for value in values]
    for name, texts in facts.items():
        node.set(name, node.get(name) or [*texts])
    return iri
