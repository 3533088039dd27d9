"""Which graphs are the administrators', and which are ours and so read-only."""

from pyoxigraph import NamedNode

from muniment.kg import quads
from muniment.kg.errors import Forbidden, UsageError

OURS = "/graph/"
STORE = "/graph-store"
# What is written without naming a graph.
DEFAULT = f"{STORE}/default"

_MADE_FROM = {
    "dataset": "it is harvested, and holds what the provider said. Change the source or the "
    "mapping and harvest again",
    "links": "it is made by linking harvested records. Correct a link with `muniment links`",
    "entities": "it is made from harvested records. Change their source and harvest again",
    "annotations": "it is made from the public annotations. Edit those at /annotations/",
    "collections": "it is made from the public collections. Edit those",
    "vocab": "it is the vocabulary that Muniment ships. Leave it as it is",
    "catalog": "it is made from the datasets and their harvests. Edit a dataset's definition",
}


def relative(iri: str, base_url: str) -> str:
    return iri[len(base_url) :] if iri.startswith(f"{base_url}/") else iri


def absolute(name: str, base_url: str) -> str:
    return base_url + name if name.startswith("/") else name


def name_of(iri: str, base_url: str) -> str:
    """The journal's name for the graph that a client names."""
    try:
        return relative(NamedNode(iri).value, base_url)
    except ValueError as error:
        raise UsageError(
            f"{iri[:200]!r} cannot name a graph: {error}. Give an absolute IRI."
        ) from error


def is_ours(name: str) -> bool:
    return name.startswith(OURS)


def is_administrators_line(line: str) -> bool:
    return not is_ours(quads.graph_of(line))


def require_writable(name: str, base_url: str) -> str:
    if is_ours(name):
        kind = name.removeprefix(OURS).partition("/")[0]
        why = _MADE_FROM.get(kind, f"names below {base_url}{OURS} are Muniment's. Choose another")
        raise Forbidden(
            f"The graph <{base_url}{name}> is read-only: {why}, or keep your own statements in "
            f"a graph such as <{base_url}{STORE}/notes>."
        )
    return name
