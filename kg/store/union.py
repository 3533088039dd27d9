"""A second store, without the administrators' graphs. It exists only while they do.

Oxigraph finds a triple in the union of all graphs with one look-up, but in a list of graphs with
one for each. So a default graph that leaves some out is many times slower, unless it is all that
a store holds.
"""

import shutil
from pathlib import Path

from pyoxigraph import NamedNode, Store

from muniment.kg.graphs import names

# Its folder, inside that of the whole store and of each snapshot.
FOLDER = "union"


def open_if_present(whole: Path, *, read_only: bool = False) -> Store | None:
    path = whole / FOLDER
    if not path.exists():
        return None
    return Store.read_only(str(path)) if read_only else Store(path)


def split_off(store: Store, whole: Path, base_url: str) -> Store:
    """Cheap before the first administrator's graph goes in, as the copy is hard links."""
    draft = whole / f"{FOLDER}.draft"
    shutil.rmtree(draft, ignore_errors=True)
    store.flush()
    store.backup(draft)
    copy = Store(draft)
    for graph in administrators_graphs(copy, base_url):
        copy.remove_graph(graph)
    copy.flush()
    del copy
    return Store(draft.rename(whole / FOLDER))


def discard(whole: Path) -> None:
    """Renamed first, so that a crash leaves no half of it in its place."""
    draft = whole / f"{FOLDER}.draft"
    shutil.rmtree(draft, ignore_errors=True)
    if (whole / FOLDER).exists():
        shutil.rmtree((whole / FOLDER).rename(draft))


def administrators_graphs(store: Store, base_url: str) -> list[NamedNode]:
    graphs = (graph for graph in store.named_graphs() if isinstance(graph, NamedNode))
    return [graph for graph in graphs if not graph.value.startswith(base_url + names.OURS)]


def agrees(snapshot: Path, base_url: str) -> bool:
    """Whether a snapshot's union holds exactly what its whole store has in our own graphs."""
    store = Store.read_only(str(snapshot))
    union, apart = open_if_present(snapshot, read_only=True), administrators_graphs(store, base_url)
    if union is None:
        return not apart
    theirs = sum(1 for graph in apart for _ in store.quads_for_pattern(None, None, None, graph))
    return len(union) + theirs == len(store) and all(quad in store for quad in union)
