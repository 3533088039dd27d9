"""Fill what a record does not say, from its list and from the dataset's defaults."""

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.repairs import links
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value, of_kind


def fill_from_list(draft: Draft, listed: tuple[tuple[str, str], ...]) -> None:
    values: dict[str, list[Value]] = {}
    for name, url in listed:
        if iri := links.mended(url):
            is_further_view = name == "edm:isShownBy" and name in values
            values.setdefault("edm:hasView" if is_further_view else name, []).append(iri)
    if any(node.get("edm:isShownBy") for node in of_kind(draft.nodes, edm.AGGREGATION)):
        values.pop("edm:hasView", None)  # the record has media, and may have these at other sizes
    _fill(draft, values, "listed-link", "What its sitemap gives was used.")


def fill_from_defaults(draft: Draft, defaults: tuple[tuple[str, str], ...]) -> None:
    values: dict[str, list[Value]] = {
        name: [value if name == "edm:rights" else Literal(value)] for name, value in defaults
    }
    _fill(draft, values, "default", "The dataset's default was used.")


def _fill(draft: Draft, values: dict[str, list[Value]], rule: str, action: str) -> None:
    filled = []
    for name, given in values.items():
        for node in _homes(draft, name):
            if not any(text.strip() for text in node.texts(name)):
                node.set(name, given[:1] if edm.CLASSES[node.kind][name].single else given[:])
                filled.append(name)
    if filled:
        problem = f"The record does not give {', '.join(filled)}."
        draft.repairs.append(Repair(rule, problem, action))


def _homes(draft: Draft, name: str) -> list[Node]:
    return [draft.cho] if name in edm.CLASSES[edm.CHO] else of_kind(draft.nodes, edm.AGGREGATION)
