"""Give a record our IRIs, and sort its statements into named graphs."""

import re
from urllib.parse import quote

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.repairs.links import is_absolute, is_legal
from muniment.kg import edm, iris, quads
from muniment.kg.findings import quoted
from muniment.kg.model import Node
from muniment.kg.namespaces import PREFIXES

_PLAIN_FRAGMENT = re.compile(r"#[\w.-]+", re.ASCII)
# An inventory number such as "Inv:12" is a legal IRI too, but names nothing outside its museum.
_GLOBAL_ID = re.compile(r"(?:https?|ftp|urn|oai|info|ark|doi|hdl|tag):", re.IGNORECASE)
_ITEM = re.compile(r"https?://[^#]+/item/[\w-]+/[^/#]+")
_STRUCTURE = {
    "edm:aggregatedCHO": edm.CHO,
    "ore:proxyFor": edm.CHO,
    "ore:proxyIn": edm.AGGREGATION,
}


def mint(draft: Draft, dataset: str, source_id: str, *, siblings_have_own_ids: bool) -> str:
    """Rename the record's own nodes, and scope what is relative or blank. Returns the item's IRI.

    An absolute IRI in a value stays as it is even where it is also the object's, since the same
    address often serves as its web page. owl:sameAs joins the two.
    """
    item = iris.item(dataset, iris.local_id(source_id))
    scoped: dict[str, str] = {}
    by_class: dict[tuple[str, str], str] = {}
    blanks: dict[str, int] = {}
    prefix = "" if siblings_have_own_ids else _shared_prefix(draft, source_id)
    former = _former_item(draft)

    def scope(reference: str) -> str:
        if former and reference.startswith(f"{former}#"):
            return item + reference.removeprefix(former)
        if is_absolute(reference):
            return reference
        if reference in scoped:
            return scoped[reference]
        if reference.startswith("_:"):
            return f"{item}#node:{blanks.setdefault(reference, len(blanks) + 1)}"
        if prefix is not None and reference in draft.siblings:
            return iris.item(dataset, iris.local_id(prefix + reference))
        if _PLAIN_FRAGMENT.fullmatch(reference) and reference != iris.AGGREGATION:
            return item + reference
        return f"{item}#ref:{quote(reference, errors='replace')}"

    others = {node.id for node in draft.nodes if node.kind not in edm.OWN_CLASSES}
    original = {node: node.id for node in draft.nodes}
    has_aggregation = False
    for position, node in enumerate(draft.nodes):
        if node.kind not in edm.OWN_CLASSES:
            continue
        if node is draft.cho:
            iri = item
        elif node.kind == edm.AGGREGATION and not has_aggregation:
            iri, has_aggregation = item + iris.AGGREGATION, True
        else:
            iri = f"{item}#part:{position}"
        by_class.setdefault((node.kind, node.id), iri)
        if node.id not in others:
            scoped.setdefault(node.id, iri)
        node.id = iri
    for node in draft.nodes:
        if node.kind not in edm.OWN_CLASSES:
            node.id = scope(node.id)
        for name, values in node.properties.items():
            for index, value in enumerate(values):
                if isinstance(value, str):
                    own = by_class.get((_STRUCTURE[name], value)) if name in _STRUCTURE else None
                    values[index] = own or scope(value)
                    if name in edm.MEDIA_LINKS and not is_absolute(value):
                        draft.repairs.append(_relative_link(name, value))
    _keep_providers_iris(draft, original, source_id)
    return item


def into_graphs(nodes: list[Node], dataset: str, item: str, *, valid: bool) -> list[str]:
    """The record's quads. Each has one home, chosen by its subject."""
    own = [node for node in nodes if node.id.partition("#")[0] == item]
    shared = [node for node in nodes if node.id.partition("#")[0] != item]
    lines = quads.lines(own, iris.dataset_graph(dataset)) + quads.lines(shared, iris.ENTITIES_GRAPH)
    if valid and PREFIXES["edm"] not in nodes[1].get("dcterms:conformsTo"):
        verdict = Node(item + iris.AGGREGATION, "", {"dcterms:conformsTo": [PREFIXES["edm"]]})
        lines += quads.lines([verdict], iris.links_graph(dataset))
    return lines


def drop_former_additions(draft: Draft) -> None:
    """Take out of an export of ours what we added, since it is made anew and would pile up."""
    if not (former := _former_item(draft)):
        return
    base = former.rpartition("/item/")[0]
    starts = tuple(base + path for path in (iris.ENTITIES, iris.LINKS, iris.THUMBNAILS))
    draft.nodes = [node for node in draft.nodes if not node.id.startswith(starts)]
    dropped = False
    for node in draft.nodes:
        for name, values in list(node.properties.items()):
            kept = [v for v in values if not (isinstance(v, str) and v.startswith(starts))]
            if name == "dcterms:conformsTo" and node.id == former + iris.AGGREGATION:
                kept = [v for v in kept if v != PREFIXES["edm"]]  # the verdict
            node.set(name, kept)
            dropped |= len(kept) < len(values)
    if dropped:
        problem = "The record has links, tiers or a verdict that Muniment added before."
        draft.repairs.append(Repair("former-additions", problem, "An ingest makes them anew."))


def _shared_prefix(draft: Draft, source_id: str) -> str | None:
    """The records in one OAI record go by its identifier, a space and their own ids."""
    if draft.source_id and source_id.endswith(f" {draft.source_id}"):
        return source_id.removesuffix(draft.source_id)
    return None


def _former_item(draft: Draft) -> str:
    """The record's IRI, if it is from an export of ours.

    What was scoped to it is scoped anew. Left as it is, it would be stated both in the graph of
    its first dataset and in the entities graph.
    """
    iri = draft.cho.id
    is_ours = _ITEM.fullmatch(iri) and any(n.id == iri + iris.AGGREGATION for n in draft.nodes)
    return iri if is_ours else ""


def _keep_providers_iris(draft: Draft, original: dict[Node, str], source_id: str) -> None:
    cho = draft.cho
    own = original[cho]
    if not is_absolute(own) and _GLOBAL_ID.match(source_id):
        own = source_id
    names = [(cho, own)] + [
        (node, iri) for node, iri in original.items() if node.kind == edm.AGGREGATION and iri != own
    ]
    for node, iri in names:
        if is_legal(iri) and iri not in node.get("owl:sameAs"):
            node.add("owl:sameAs", iri)


def _relative_link(name: str, link: str) -> Repair:
    problem = f"{name} {quoted(link)} is not a web address."
    action = "It counts as an id within this record."
    return Repair("relative-link", problem, action, "Give the whole URL.", lossy=True)
