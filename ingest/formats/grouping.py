"""Share the nodes of an RDF document out among its records: one for each ProvidedCHO.

Providers often give the object, its aggregation and its proxy the same id. So nodes are told
apart by class as well as by id, which RDF itself would not do.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats.document import Document
from muniment.ingest.formats.dublin_core_mapping import map_description
from muniment.ingest.formats.schema_org import choosing, mapping, things
from muniment.kg import edm
from muniment.kg.errors import FormatError
from muniment.kg.model import Literal, Node, of_kind
from muniment.kg.namespaces import expand, shorten

# Following these from a shared resource would pull a whole thesaurus or series into every record.
_SPREADING = (
    *("skos:narrower", "skos:related", "skos:inScheme", "skos:hasTopConcept", "dcterms:hasPart"),
    *("edm:isNextInSequence", "edm:hasMet", "edm:isRelatedTo", "ore:aggregates", "foaf:knows"),
)
_OWNER_LINKS = ("edm:aggregatedCHO", "ore:proxyFor", "ore:proxyIn")


@dataclass
class Graph:
    """A document's nodes in their order, and the repairs that concern each."""

    nodes: list[Node] = field(default_factory=list)
    repairs: dict[Node, list[Repair]] = field(default_factory=dict)

    def note(self, node: Node, repair: Repair) -> None:
        self.repairs.setdefault(node, []).append(repair)


def into_records(graph: Graph, document: Document) -> Iterator[Draft]:
    _settle_classes(graph)
    is_edm = any(node.kind in edm.OWN_CLASSES for node in graph.nodes)
    if not is_edm and not document.cut_short and (drafts := _in_schema_org(graph)):
        yield from drafts
        return
    objects = _objects(graph) if is_edm else _plain_descriptions(graph)
    if not objects:
        raise FormatError(
            document.cut_short
            or "There is no edm:ProvidedCHO in this RDF. Describe each object as one."
        )
    groups = {objects[0]: graph.nodes} if len(objects) == 1 else _share_out(graph.nodes, objects)
    siblings = frozenset(node.id for node in objects)
    if document.cut_short:
        groups = _whole_records(groups)
    for cho, nodes in groups.items():
        repairs = [repair for node in nodes for repair in graph.repairs.get(node, ())]
        copies = [_copy(cho), *(_copy(node) for node in nodes if node is not cho)]
        draft = Draft("" if cho.id[:2] == "_:" else cho.id.strip(), copies, repairs, siblings)
        if not is_edm:
            map_description(draft)
        elif len(objects) > 1:
            problem = "The file has several edm:ProvidedCHO resources."
            advice = "Europeana takes one in each file, so split it before delivery."
            repairs.append(Repair("several-records", problem, "", advice))
        yield draft


def _in_schema_org(graph: Graph) -> list[Draft]:
    described = things.from_rdf(graph.nodes)
    works = choosing.works_of_file(described)
    if not any(work.texts("name", "headline") for work in works):
        return []  # Dublin Core may borrow a class from schema.org
    repairs = {node.id: found for node, found in graph.repairs.items()}
    drafts = list(mapping.records(described, works))
    for work, draft in zip(works, drafts, strict=True):
        draft.repairs += repairs.get(work.id, ())
    return drafts


def _copy(node: Node) -> Node:
    return Node(node.id, node.kind, {name: [*found] for name, found in node.properties.items()})


def _settle_classes(graph: Graph) -> None:
    """Give each node its main class, and merge nodes that describe the same thing."""
    settled: dict[tuple[str, str], Node] = {}
    typed = [part for node in graph.nodes for part in _by_class(node, graph)]
    kind_of = {node.id: node.kind for node in reversed(typed) if node.kind}
    repeats: dict[Node, list[Node]] = {}
    for node in typed:
        first = settled.setdefault((node.id, node.kind or kind_of.get(node.id, "")), node)
        if first is not node:
            repeats.setdefault(first, []).append(node)
    for first, others in repeats.items():
        _merge(first, others, graph)
    graph.nodes = [node for node in settled.values() if node.kind or node.properties]


def _merge(first: Node, others: list[Node], graph: Graph) -> None:
    """An export may repeat an entity with every record, so what is said twice is kept once."""
    kinds = [node.kind for node in (first, *others) if node.kind]
    first.kind = kinds[0] if kinds else ""
    if len(kinds) > 1 and first.kind in (edm.CHO, edm.AGGREGATION):
        problem = f"There are {len(kinds)} {first.kind} elements with the same id."
        advice = "Make them one, or give each its own id."
        graph.note(first, Repair("same-id", problem, "They were merged.", advice, True, lossy=True))
    for node in others:
        for name, values in node.properties.items():
            first.properties.setdefault(name, []).extend(values)
    for name, values in first.properties.items():
        first.properties[name] = list(dict.fromkeys(values))
    notes = (repair for node in (first, *others) for repair in graph.repairs.get(node, ()))
    graph.repairs[first] = list(dict.fromkeys(notes))


def _by_class(node: Node, graph: Graph) -> list[Node]:
    """The node, or one for each of its classes if it is both an object and its aggregation."""
    if node.kind in edm.ALL_CLASSES:
        return [node]
    written = [kind for kind in (node.kind, *map(shorten, node.links("rdf:type"))) if kind]
    kinds = list(dict.fromkeys(map(edm.intended, written)))
    for kind in written:
        if edm.intended(kind) != kind:
            meant = edm.intended(kind)
            advice, refused = f"Write {expand(meant)}.", meant in edm.OWN_CLASSES
            problem = f"The class {kind} is misspelt."
            graph.note(node, Repair("term", problem, f"It was read as {meant}.", advice, refused))
    known = [kind for kind in dict.fromkeys((*edm.OWN_CLASSES, *edm.CLASSES)) if kind in kinds]
    node.kind = (known or kinds or [""])[0]
    apart = known[1:] if node.kind in edm.OWN_CLASSES else []
    further = [expand(kind) for kind in kinds if kind not in (node.kind, *apart)]
    node.set("rdf:type", [*further, *(v for v in node.get("rdf:type") if isinstance(v, Literal))])
    parts = [Node(node.id, kind) for kind in apart]
    for part in parts:
        own = () if part.kind == edm.PROXY else edm.ALL_CLASSES[node.kind]
        for name in edm.ALL_CLASSES[part.kind]:
            if name in node.properties and name not in own:
                part.properties[name] = node.properties.pop(name)
    return [node, *parts]


def _objects(graph: Graph) -> list[Node]:
    """The ProvidedCHOs, with those that an aggregation names and that lack only their class."""
    objects = of_kind(graph.nodes, edm.CHO)
    aggregations = of_kind(graph.nodes, edm.AGGREGATION)
    if len(objects) == 1 == len(aggregations):
        return objects
    named = {node.id for node in objects}
    foreign = {node.id: node for node in graph.nodes if node.kind not in edm.ALL_CLASSES}
    has_proxy = not objects and bool(of_kind(graph.nodes, edm.PROXY))
    for iri in (iri for node in aggregations for iri in node.links("edm:aggregatedCHO")):
        if iri in named or not (iri in foreign or has_proxy):
            continue
        named.add(iri)
        node = foreign.get(iri) or Node(iri)
        if iri not in foreign:
            graph.nodes.append(node)
        if node.kind:
            node.add("rdf:type", expand(node.kind))
        node.kind = edm.CHO
        objects.append(node)
        problem = "The record has no edm:ProvidedCHO."
        action = "What edm:aggregatedCHO names was taken for it."
        graph.note(node, Repair("one-object", problem, action, "Add one.", refused=True))
    return objects


def _plain_descriptions(graph: Graph) -> list[Node]:
    """In Dublin Core written as RDF, a record is whatever has a title and is no mere value."""
    values = {iri for node in graph.nodes for name in node.properties for iri in node.links(name)}
    objects = [
        node
        for node in graph.nodes
        if node.kind not in edm.ALL_CLASSES
        and node.texts("dc:title", "dcterms:title")
        and not (node.id.startswith("_:") and node.id in values)
    ]
    for node in objects:
        if node.kind:
            node.add("rdf:type", expand(node.kind))
        node.kind = edm.CHO
    return objects


def _share_out(nodes: list[Node], objects: list[Node]) -> dict[Node, list[Node]]:
    groups = {cho: [cho] for cho in objects}
    owners = {cho.id: cho for cho in objects}
    for kind in edm.OWN_CLASSES[1:]:
        for node in of_kind(nodes, kind):
            names = [*(iri for name in _OWNER_LINKS for iri in node.links(name)), node.id]
            if owner := next((owners[name] for name in names if name in owners), None):
                groups[owner].append(node)
                owners.setdefault(node.id, owner)
    shared: dict[str, list[Node]] = {}
    for node in nodes:
        if node.kind not in edm.OWN_CLASSES:
            shared.setdefault(node.id, []).append(node)
    for group in groups.values():
        _add_linked(group, shared)
    # What no record links to stays with the record before it, so that nothing is lost. Where
    # the objects stand in a row, that is the first of them, which a file is usually about.
    placed = {node for group in groups.values() for node in group}
    nearest, follows_object = objects[0], False
    for node in nodes:
        if node in groups and not follows_object:
            nearest = node
        follows_object = node in groups
        if node not in placed:
            groups[nearest].append(node)
    position = {node: index for index, node in enumerate(nodes)}
    return {cho: sorted(group, key=position.__getitem__) for cho, group in groups.items()}


def _add_linked(group: list[Node], shared: dict[str, list[Node]]) -> None:
    reached: set[str] = set()
    for node in group:  # grows as we go
        for name, values in node.properties.items():
            if name in _SPREADING and node.kind not in edm.OWN_CLASSES:
                # A blank node means nothing apart from what leads to it.
                values = [iri for iri in node.links(name) if iri.startswith("_:")]
            for value in values:
                # Links are also written as text.
                iri = value if isinstance(value, str) else value.text.strip()
                if iri in shared and iri not in reached and (iri is value or "://" in iri):
                    reached.add(iri)
                    group += shared[iri]


def _whole_records(groups: dict[Node, list[Node]]) -> dict[Node, list[Node]]:
    """Of a document that breaks off: those with an aggregation, and with a record after them."""
    return {
        cho: nodes for cho, nodes in list(groups.items())[:-1] if of_kind(nodes, edm.AGGREGATION)
    }
