"""Two SHACL engines behind one function: `shacl` where it is installed, else pySHACL."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import NamedTuple, TypeAlias


class Result(NamedTuple):
    """Terms are IRIs or the text of literals, and "" where there is none."""

    severity: str
    shape: str
    component: str
    focus: str
    # Only where the path is a single property.
    path: str
    value: str | None
    message: str


# Takes N-Triples.
Engine: TypeAlias = Callable[[str], list[Result]]
# Takes the shapes, as Turtle.
Compiler: TypeAlias = Callable[[str], Engine]


def fastest() -> Compiler:
    return compile_fast if find_spec("shacl") else compile_pyshacl


def compile_fast(turtle: str) -> Engine:
    import shacl

    shapes = shacl.Shapes.from_turtle(turtle)

    def iri(term: str | None) -> str:
        return term[1:-1] if term and term[0] == "<" and term.find(">") == len(term) - 1 else ""

    def run(triples: str) -> list[Result]:
        return [
            Result(
                found.severity,
                iri(found.source_shape),
                found.component,
                iri(found.focus_node),
                iri(found.path),
                found.value_plain,
                found.message or "",
            )
            for found in shapes.validate_text(triples, "ntriples").results
        ]

    return run


def compile_pyshacl(turtle: str) -> Engine:
    import pyshacl
    from rdflib import SH, Graph, URIRef
    from rdflib.term import Node

    shapes = Graph().parse(data=turtle, format="turtle")

    def iri(term: Node | None) -> str:
        return str(term) if isinstance(term, URIRef) else ""

    def run(triples: str) -> list[Result]:
        _, report, _ = pyshacl.validate(
            Graph().parse(data=triples, format="nt"), shacl_graph=shapes
        )
        if not isinstance(report, Graph):
            raise ValueError(str(report))
        results = []
        for found in report.objects(None, SH.result):
            fields = dict(report.predicate_objects(found))
            results.append(
                Result(
                    iri(fields[SH.resultSeverity]).rpartition("#")[2],
                    iri(fields[SH.sourceShape]),
                    iri(fields[SH.sourceConstraintComponent]).rpartition("#")[2],
                    iri(fields[SH.focusNode]),
                    iri(fields.get(SH.resultPath)),
                    str(fields[SH.value]) if SH.value in fields else None,
                    str(fields.get(SH.resultMessage, "")),
                )
            )
        return results

    return run
