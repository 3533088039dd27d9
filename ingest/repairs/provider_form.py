"""Bring a record into EDM's provider form: one object that has the description, one aggregation."""

from muniment.ingest.draft import Draft, Repair
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Node, of_kind, text_of

_BOOKKEEPING = (
    *("ore:proxyFor", "ore:proxyIn", "ore:lineage"),
    *("edm:europeanaProxy", "edm:aggregatedCHO"),
)


def fold_in(draft: Draft) -> None:
    cho, nodes = draft.cho, draft.nodes
    # The provider's come before Europeana's, and win where only one value is allowed.
    proxies = sorted(of_kind(nodes, edm.PROXY), key=_is_europeanas)
    aggregations = sorted(of_kind(nodes, edm.AGGREGATION), key=_has_no_links)
    if not aggregations:
        aggregations = [Node("_:aggregation", edm.AGGREGATION)]
        draft.repairs.append(
            Repair("aggregation", "There is no ore:Aggregation.", "One was added.")
        )
    elif aggregations[0].get("edm:aggregatedCHO") != [cho.id]:
        problem = "edm:aggregatedCHO does not name the edm:ProvidedCHO."
        draft.repairs.append(Repair("aggregation", problem, "It does now."))
    aggregation, *others = aggregations + of_kind(nodes, edm.EUROPEANA_AGGREGATION)
    aggregation.set("edm:aggregatedCHO", [cho.id])
    for proxy in proxies:
        _merge(proxy, cho, draft.repairs)
    for other in others:
        _merge(other, aggregation, draft.repairs)
    if proxies or others:
        kinds = ", ".join(dict.fromkeys(node.kind for node in (*proxies, *others)))
        action = "What they say was moved to the object and its aggregation."
        draft.repairs.append(Repair("folded-in", f"The record has extra nodes: {kinds}.", action))
    draft.nodes = [cho, aggregation, *(node for node in nodes if node.kind not in edm.OWN_CLASSES)]


def _is_europeanas(proxy: Node) -> bool:
    return "true" in proxy.texts("edm:europeanaProxy")


def _has_no_links(aggregation: Node) -> bool:
    return not any(name in aggregation.properties for name in edm.MEDIA_LINKS)


def _merge(source: Node, target: Node, repairs: list[Repair]) -> None:
    table = edm.CLASSES[target.kind]
    for name, values in source.properties.items():
        if name in _BOOKKEEPING:
            continue
        present = target.get(name)
        known = set(present)
        new = [value for value in values if value not in known]
        # An aggregation's creator and dates are about Europeana's copy, not about the provider's.
        about_the_copy = target.kind == edm.AGGREGATION and name.startswith(("dc:", "dcterms:"))
        if (present and name in table and table[name].single) or (
            about_the_copy and name not in table
        ):
            for value in new:
                problem = f"{source.kind} has its own {name}: {quoted(text_of(value))}."
                repairs.append(Repair("folded-in", problem, "It is kept only in the source."))
        else:
            target.set(name, present + new)
