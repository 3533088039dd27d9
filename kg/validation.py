"""Judge one record against the shapes, and word the results for a cataloguer."""

import re
from collections.abc import Hashable
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import unquote

import pyoxigraph

from muniment.kg import edm, quads, record_checks, shacl_engines
from muniment.kg.errors import UsageError
from muniment.kg.findings import ERROR, INFO, SEVERITIES, WARNING, Finding, quoted
from muniment.kg.layouts import layout
from muniment.kg.model import Node, text_of
from muniment.kg.namespaces import shorten
from muniment.kg.settings import read_config_text
from muniment.kg.shacl_engines import Compiler, Engine, Result

PROFILES = ("external", "internal")

# Engines want absolute IRIs, and a verdict must not depend on the base URL.
_BASE = "http://muniment.invalid"
_MOST_LAYOUTS = 10_000
_SEVERITY = {"Violation": ERROR, "Warning": WARNING}
# A shape that is also a class aims at that class's instances.
_TARGETS = re.compile(r"/ns/shacl#target\w*>|/(?:rdf-schema|owl)#Class>")
_EVENTS = Finding(
    INFO,
    "events",
    "The record has edm:Event resources. They are published, but Europeana takes none.",
)
_RULES_IN_CODE = (
    (
        "no-class",
        record_checks.without_class,
        "It has no class, so Europeana will drop it. Give it one of EDM's, such as edm:Agent.",
    ),
    (
        "orphan",
        record_checks.orphans,
        "Nothing in the record leads to it. Link to it by exactly this id, or remove it.",
    ),
)


def shapes_text(*names: str) -> str:
    folder = files("muniment.shapes")
    return "\n".join(folder.joinpath(f"{name}.ttl").read_text(encoding="utf-8") for name in names)


def read_user_shapes(path: Path) -> str:
    """The file's Turtle, once we know that it parses, compiles and aims at something."""
    text = read_config_text(path)
    try:
        triples = list(pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE, base_iri=f"{_BASE}/"))
        shacl_engines.fastest()(text)("")
    except Exception as error:  # each engine has errors of its own
        raise UsageError(f"{path} is not usable SHACL in Turtle: {error}. Correct it.") from error
    if not any(_TARGETS.search(str(triple)) for triple in triples):
        raise UsageError(f"{path} would check nothing. Add sh:targetClass to its shapes.")
    return text


class Validator:
    def __init__(
        self,
        profile: str = "external",
        user_shapes: tuple[str, ...] = (),
        compiler: Compiler | None = None,
    ) -> None:
        self._profile = profile
        self._compiler = compiler or shacl_engines.fastest()
        self._user_engines = [self._compiler(turtle) for turtle in user_shapes]
        self._passed: set[Hashable] = set()

    def check(self, nodes: list[Node]) -> list[Finding]:
        """All findings for a record whose IRIs have been minted, the gravest first."""
        key = None if self._user_engines or self._profile != "external" else layout(nodes)
        if key in self._passed:
            return []
        findings = self._findings(nodes)
        if key and not findings and len(self._passed) < _MOST_LAYOUTS:
            self._passed.add(key)
        return findings

    def _findings(self, nodes: list[Node]) -> list[Finding]:
        statements = [statement for node in nodes for statement in quads.statements(node)]
        triples = quads.with_base(" .\n".join(statements), _BASE) + " .\n"
        # A run costs in proportion to the size of the shapes, so leave out those with no work.
        has_resources = any(node.kind not in edm.OWN_CLASSES for node in nodes)
        names = ("common", self._profile, *(["resources"] if has_resources else []))
        by_id = {node.id: node for node in reversed(nodes)}
        findings = {
            _finding(result, by_id)
            for engine in (_engine(self._compiler, names), *self._user_engines)
            for result in engine(triples)
            if not (_is_a_role(result) or _is_an_event(result, by_id))
        }
        if any(node.kind == edm.EVENT for node in nodes):
            findings.add(_EVENTS)
        findings.update(
            Finding(WARNING, rule, f"{_name_of(node)}: {advice}")
            for rule, find, advice in _RULES_IN_CODE
            for node in find(nodes)
        )
        return sorted(findings, key=lambda found: (SEVERITIES.index(found.severity), found))


def _is_a_role(result: Result) -> bool:
    """Crosswalks add MARC relators beside dc:creator. A closed shape cannot allow a namespace."""
    return result.shape.endswith(":unknown-on-object") and shorten(result.path)[:8] == "marcrel:"


def _is_an_event(result: Result, nodes: dict[str, Node]) -> bool:
    """One finding tells of all the record's events, in place of two warnings for each."""
    if result.shape.endswith(":unknown-class"):
        node = nodes.get(result.focus.removeprefix(_BASE))
        return node is not None and node.kind == edm.EVENT
    return result.shape.endswith(":unknown-on-object") and shorten(result.path) == edm.PRESENT_AT


@cache
def _engine(compiler: Compiler, names: tuple[str, ...]) -> Engine:
    return compiler(shapes_text(*names))


def _finding(result: Result, nodes: dict[str, Node]) -> Finding:
    node = nodes.get(result.focus.removeprefix(_BASE))
    value = None if result.value in (None, result.focus) else str(result.value).removeprefix(_BASE)
    path = shorten(result.path)
    constraint = result.component.removesuffix("ConstraintComponent")
    rule = re.split("[/#:]", result.shape)[-1] or f"{path}.{constraint}".lstrip(".")
    place = [_name_of(node)] if node else []
    if node and value is not None and not path:
        path = _property_with(node, value, result)
    if node and path and path != "rdf:type":
        place.append(path if value is None else f"{path} {quoted(_providers_id(value))}")
    message = result.message or f"This breaks the sh:{constraint} constraint of {rule}."
    severity = _SEVERITY.get(result.severity, INFO)
    return Finding(severity, rule, f"{', '.join(place)}: {message}" if place else message)


def _property_with(node: Node, value: str, result: Result) -> str:
    """The property at fault, where one shape covers several and the engine names only the value."""
    table = edm.ALL_CLASSES.get(node.kind, {})
    names = [name for name, values in node.properties.items() if value in map(text_of, values)]
    wanted = edm.Takes.TEXT if result.shape.endswith("-text") else edm.Takes.LINK
    narrowed = [name for name in names if name in table and table[name].takes == wanted]
    return " or ".join(narrowed if narrowed and result.component.startswith("NodeKind") else names)


def _name_of(node: Node) -> str:
    kind = node.kind.rpartition(":")[2] if node.kind in edm.ALL_CLASSES else node.kind
    if node.kind in edm.OWN_CLASSES:
        return kind
    return f"{kind or 'Resource'} {quoted(_providers_id(node.id))}"


def _providers_id(iri: str) -> str:
    """Undo the scoping of a relative IRI, so that the cataloguer can find it in the source."""
    if not iri.startswith("/item/") or "#" not in iri:
        return iri
    fragment = iri.partition("#")[2]
    return unquote(fragment[4:] if fragment.startswith("ref:") else f"#{fragment}")
