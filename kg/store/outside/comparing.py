"""Look the journal's quads up in an outside store."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from muniment.kg import quads
from muniment.kg.graphs import names
from muniment.kg.model import Literal
from muniment.kg.store.outside import terms
from muniment.kg.store.outside.client import StoreClient
from muniment.kg.store.outside.register import Register

_SUBJECTS = 300
_QUERY_CHARACTERS = 500_000


def count(client: StoreClient, base_url: str) -> int:
    graphs = Register(client, base_url).graphs()
    questions = (f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{g}> {{ ?s ?p ?o }} }}" for g in graphs)
    return sum(int(client.select(question)[0]["n"]["value"]) for question in questions)


def absent(client: StoreClient, lines: Iterable[str], base_url: str) -> Iterator[str]:
    """As N-Quads, without the full stop."""
    graphs: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        triple = terms.outgoing(line, base_url)
        graphs[quads.graph_of(line)][triple[: triple.index(" ")]].append(triple)
    for name, subjects in graphs.items():
        graph = names.absolute(name, base_url)
        for groups in _shares(subjects):
            for triple in _absent_from(client, graph, groups):
                yield f"{triple} <{graph}>"


def _shares(subjects: dict[str, list[str]]) -> Iterator[list[tuple[str, list[str]]]]:
    """A long subject goes alone, so that the answer need not repeat it, or shorten it."""
    yield from ([group] for group in subjects.items() if terms.has_long_iri(group[0]))
    usual = [group for group in subjects.items() if not terms.has_long_iri(group[0])]
    for start in range(0, len(usual), _SUBJECTS):
        yield usual[start : start + _SUBJECTS]


def _absent_from(
    client: StoreClient, graph: str, groups: list[tuple[str, list[str]]]
) -> Iterator[str]:
    listed = " ".join(subject for subject, _ in groups)
    half = len(groups) // 2
    if half:
        question = f"SELECT * {{ VALUES ?s {{ {listed} }} GRAPH <{graph}> {{ ?s ?p ?o }} }}"
    else:
        question = f"SELECT * {{ GRAPH <{graph}> {{ {listed} ?p ?o }} }}"
    if (half and len(question) > _QUERY_CHARACTERS) or (
        (reply := client.query(question)).row_cap and half
    ):
        yield from _absent_from(client, graph, groups[:half])
        yield from _absent_from(client, graph, groups[half:])
        return
    present = {
        (_written(row["s"]) if half else listed, f"{_written(row['p'])} {_written(row['o'])}")
        for row in client.rows(reply)
    }
    for subject, triples in groups:
        for triple in triples:
            if (subject, said := triple[len(subject) + 1 :]) in present:
                continue
            # Only the store knows whether its spelling of a term is the same term.
            in_doubt = reply.row_cap or '"^^<' in said or terms.has_long_iri(said)
            if not (in_doubt and client.has(graph, triple)):
                yield triple


def _written(term: dict[str, str]) -> str:
    if term["type"] == "uri":
        return f"<{term['value']}>"
    return quads.term(Literal(term["value"], term.get("xml:lang", ""), term.get("datatype", "")))
