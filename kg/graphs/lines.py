"""Any triple as a line of the journal, and back. Unlike records, these may have blank nodes."""

from collections.abc import Iterable, Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, Triple, parse

from muniment.kg import model, quads
from muniment.kg.errors import FormatError
from muniment.kg.graphs.names import relative

_STRING = "http://www.w3.org/2001/XMLSchema#string"


def line_of(triple: Triple | Quad, graph: str, base_url: str) -> str:
    subject, predicate = _term(triple.subject, base_url), _term(triple.predicate, base_url)
    return f"{subject} {predicate} {_term(triple.object, base_url)} <{graph}> ."


def moved(line: str, graph: str) -> str:
    return f"{line[: line.rindex('<')]}<{graph}> ."


def parsed(lines: Iterable[str], base_url: str) -> Iterator[Quad]:
    """Blank nodes keep their labels, which Store.load would change."""
    # Lenient, because every term was checked on its way into the journal.
    return parse(quads.with_base("\n".join(lines), base_url), RdfFormat.N_QUADS, lenient=True)


def _term(term: object, base_url: str) -> str:
    if isinstance(term, NamedNode):
        return f"<{relative(term.value, base_url)}>"
    if isinstance(term, BlankNode):
        return str(term)
    if not isinstance(term, Literal) or term.direction:
        raise FormatError(
            f"{str(term)[:200]} is RDF 1.2, a triple term or text with a direction, which a "
            "graph here cannot hold. Use rdf:Statement, or a plain language tag."
        )
    datatype = "" if term.language else relative(term.datatype.value, base_url)
    return quads.term(
        model.Literal(term.value, term.language or "", "" if datatype == _STRING else datatype)
    )
