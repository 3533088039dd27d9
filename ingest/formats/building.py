"""Put a record together. Crosswalks use this, so that all of them say a thing the same way.

A name alone is text. With life dates, coordinates or an authority's IRI it becomes a resource,
which goes by that IRI if there is one. A role is a MARC relator beside dc:creator or
dc:contributor, with the same value.
"""

import re
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.folding import fold
from muniment.ingest.formats.dublin_core_mapping import map_description
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value

_RELATOR_IRI = re.compile(r"https?://id\.loc\.gov/vocabulary/relators/([a-z]{3})(\.html)?")


class RecordBuilder:
    """Blank values are passed over, so a crosswalk need not test for them."""

    def __init__(self, source_id: str = "") -> None:
        """`source_id` is the record's own id. Other records can link to it by the same."""
        self.cho = Node(source_id.strip() or "_:object", edm.CHO)
        self.draft = Draft(source_id.strip(), [self.cho])
        self._nodes: dict[tuple[str, str], Node] = {}
        self._scoped: dict[object, str] = {}

    def text(self, name: str, text: str | None, language: str = "") -> None:
        """Properties of the aggregation, such as edm:dataProvider, are moved there at the end."""
        if text and text.strip():
            self.cho.add(name, Literal(text.strip(), language))

    def link(self, name: str, iri: str | None) -> None:
        if iri and iri.strip():
            self.cho.add(name, iri.strip())

    def node(self, kind: str, iri: str) -> Node:
        """The record's resource of this class and IRI, such as an edm:WebResource."""
        if (kind, iri) not in self._nodes:
            self._nodes[kind, iri] = Node(iri, kind)
            self.draft.nodes.append(self._nodes[kind, iri])
        return self._nodes[kind, iri]

    def entity(
        self,
        name: str,
        kind: str,
        labels: Sequence[Literal],
        authorities: Sequence[str] = (),
        facts: dict[str, str] | None = None,
    ) -> Value | None:
        """Add an agent, place, time span or concept under `name`. `facts` are its properties."""
        labels = [label._replace(text=label.text.strip()) for label in labels if label.text.strip()]
        iris = list(dict.fromkeys(iri.strip() for iri in authorities if "://" in iri))
        said = {key: text.strip() for key, text in (facts or {}).items() if text.strip()}
        value: Value
        if not labels and not iris and not said:
            return None
        if len(labels) == 1 and not iris and not said:
            value = labels[0]
        else:
            fresh = f"#{kind.partition(':')[2].lower()}-{len(self._scoped) + 1}"
            identity = (kind, *labels, *said.items())
            value = iris[0] if iris else self._scoped.setdefault(identity, fresh)
            if labels or said or len(iris) > 1:
                _describe(self.node(kind, value), labels, iris[1:], said)
        self.cho.add(name, value)
        return value

    def agent(
        self,
        labels: Sequence[Literal],
        *,
        name: str = "",
        default: str = "dc:contributor",
        roles: Iterable[str] = (),
        birth: str = "",
        death: str = "",
        authorities: Sequence[str] = (),
    ) -> Value | None:
        """Without `name`, the roles decide the property, and without known roles `default` does.

        A role is a relator's code, IRI or word. One that we do not know is kept as a note.
        """
        written = {role.strip(): relator(role) for role in roles if role.strip()}
        codes = [code for code in dict.fromkeys(written.values()) if code]
        unknown = ", ".join(role for role, code in written.items() if not code)
        if not name and set(codes) & _relators()[1]:
            name = "dc:creator"
        elif not name and codes:
            name = "dc:publisher" if codes == ["pbl"] else "dc:contributor"
        if not authorities and not any(label.text.strip() for label in labels):
            return None
        facts = {"rdaGr2:dateOfBirth": birth, "rdaGr2:dateOfDeath": death}
        if unknown and authorities:  # true of this record alone, so not for a shared resource
            self.text(
                "dc:description", f"{unknown}: {labels[0].text if labels else authorities[0]}"
            )
        elif unknown:
            facts["skos:note"] = f"Role: {unknown}"
        value = self.entity(name or default, "edm:Agent", labels, authorities, facts)
        for code in codes if value else ():
            self.cho.add(f"marcrel:{code}", value or "")
        return value

    def not_mapped(self, fields: Iterable[str]) -> None:
        """Name the parts of the source that have no place in the record."""
        if names := ", ".join(dict.fromkeys(fields)):
            problem = f"These are not mapped: {names}."
            self.draft.repairs.append(
                Repair("not-mapped", problem, "They are kept only in the source.")
            )

    def finish(self, key: str = "") -> Draft:
        """Add the aggregation, and work out what is missing of type, links and rights."""
        map_description(self.draft, key)
        return self.draft


def relator(role: str) -> str:
    """The MARC relator code of a role, or "" if we know none."""
    if match := _RELATOR_IRI.fullmatch(role.strip()):
        return match[1]
    word = " ".join(re.findall(r"\w+", fold(role)))
    codes = _relators()[0]
    return codes.get(word) or (word if word in codes.values() else "")


def relator_iri(code: str) -> str:
    """For a source that says its role is a relator code, which need not be one of our words."""
    return f"http://id.loc.gov/vocabulary/relators/{code.strip(' .').lower()}"


def _describe(node: Node, labels: list[Literal], same: list[str], facts: dict[str, str]) -> None:
    for label in labels:
        preferred = node.get("skos:prefLabel")
        taken = any(isinstance(v, Literal) and v.language == label.language for v in preferred)
        if label not in preferred:
            node.add("skos:altLabel" if taken else "skos:prefLabel", label)
    for iri in same:
        node.add("skos:exactMatch" if node.kind == "skos:Concept" else "owl:sameAs", iri)
    for name, text in facts.items():
        node.properties.setdefault(name, [Literal(text)])


@cache
def _relators() -> tuple[dict[str, str], set[str]]:
    table = tomllib.loads(files("muniment.vocab").joinpath("relators.toml").read_text("utf-8"))
    codes = {
        fold(word.strip()): code
        for code, words in table["words"].items()
        for word in words.split(",")
    }
    return codes, set(table["creators"].split())
