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
        graph, groups = names.absolute(name, base_url), list(subjects.items())
        for start in range(0, len(groups), _SUBJECTS):
            for triple in _absent_from(client, graph, groups[start : start + _SUBJECTS]):
                yield f"{triple} <{graph}>"


def _absent_from(
    client: StoreClient, graph: str, groups: list[tuple[str, list[str]]]
) -> Iterator[str]:
    listed = " ".join(subject for subject, _ in groups)
    question = f"SELECT * {{ VALUES ?s {{ {listed} }} GRAPH <{graph}> {{ ?s ?p ?o }} }}"
    half = len(groups) // 2
    if (half and len(question) > _QUERY_CHARACTERS) or (
        (reply := client.query(question)).row_cap and half
    ):
        yield from _absent_from(client, graph, groups[:half])
        yield from _absent_from(client, graph, groups[half:])
        return
    present = {" ".join(_written(row[name]) for name in "spo") for row in client.rows(reply)}
    for _, triples in groups:
        for triple in triples:
            # Only the store knows whether its spelling of a term is the same term.
            in_doubt = reply.row_cap or '"^^<' in triple or terms.has_long_iri(triple)
            if triple not in present and not (in_doubt and client.has(graph, triple)):
                yield triple


def _written(term: dict[str, str]) -> str:
    if term["type"] == "uri":
        return f"<{term['value']}>"
    return quads.term(Literal(term["value"], term.get("xml:lang", ""), term.get("datatype", "")))
