"""What a page shows of a hit, and whether the hit passes the filters that its source left to us."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from typing import Any

from muniment.ingest.federated.configuration import Configured
from muniment.ingest.federated.describing import web_address
from muniment.ingest.federated.model import YEARS, Filters, Hit
from muniment.ingest.xml_parsing import ILLEGAL_CHARACTERS
from muniment.kg import edm, iris
from muniment.kg.linking import dates
from muniment.kg.model import Literal, Node, Value, of_kind
from muniment.kg.search import folding, reuse
from muniment.kg.serialise import json_ld

_LONGEST = 500
_DATES = ("dcterms:created", "dc:date", "dcterms:issued", "edm:year")


@dataclass(frozen=True)
class Summary:
    source: str
    id: str
    iri: str
    same_as: list[str]
    title: str | None
    description: str | None
    creators: list[str]
    contributors: list[str]
    year: int | None
    last_year: int | None
    type: str | None
    provider: str | None
    data_provider: str | None
    rights: str | None
    reuse: str
    thumbnail: str | None
    is_shown_at: str | None
    is_shown_by: str | None
    edm: dict[str, Any]


def summarise(source: Configured, hit: Hit) -> Summary:
    nodes = [_cleaned(source, node) for node in hit.nodes]
    cho, by_id = nodes[0], {node.id: node for node in nodes}
    aggregation = next(iter(of_kind(nodes, edm.AGGREGATION)), cho)

    def names(node: Node, *properties: str) -> list[str]:
        labels = (_label(value, by_id) for name in properties for value in node.get(name))
        return list(dict.fromkeys(_short(label) for label in labels if label))

    def name(node: Node, *properties: str) -> str | None:
        return next(iter(names(node, *properties)), None)

    def link(*addresses: str) -> str | None:
        return next(filter(None, map(web_address, addresses)), None)

    spans = (span for text in names(cho, *_DATES) if (span := dates.parse(text)))
    years = [_year(day) for span in islice(spans, 1) for day in (span.begin, span.end) if day]
    rights = link(*aggregation.links("edm:rights"))
    return Summary(
        *(source.name, source.without_key(hit.id), cho.id, cho.links("owl:sameAs")),
        title=name(cho, "dc:title", "dcterms:alternative"),
        description=name(cho, "dc:description"),
        creators=names(cho, "dc:creator"),
        contributors=names(cho, "dc:contributor"),
        year=min(years, default=None),
        last_year=max(years, default=None),
        type=name(cho, "edm:type"),
        provider=name(aggregation, "edm:provider"),
        data_provider=name(aggregation, "edm:dataProvider"),
        rights=rights,
        reuse=hit.reuse or reuse.category(rights or ""),
        thumbnail=link(source.without_key(hit.thumbnail), *aggregation.links("edm:object")),
        is_shown_at=link(*aggregation.links("edm:isShownAt")),
        is_shown_by=link(*aggregation.links("edm:isShownBy")),
        edm=json_ld.frame(nodes),
    )


def passes(found: Summary, filters: Filters, names: Collection[str]) -> bool:
    """What does not say, does not pass. A name matches if it has all the words, in any order."""
    stated = {
        "creator": found.creators,
        "contributor": found.contributors,
        **{n: [getattr(found, n) or ""] for n in ("type", "reuse", "provider", "data_provider")},
    }
    for name, wanted in filters.given().items():
        if name not in names:
            continue
        if name not in YEARS:
            said = [set(folding.words(text)) for text in stated.get(name, ())]
            fits = any(words >= set(folding.words(value)) for words in said for value in wanted)
        elif found.year is None or found.last_year is None:
            fits = False
        else:
            fits = found.last_year >= wanted if name == "year_from" else found.year <= wanted
        if not fits:
            return False
    return True


def _cleaned(source: Configured, node: Node) -> Node:
    def clean(text: str) -> str:
        return source.without_key(ILLEGAL_CHARACTERS.sub("", text))

    properties: dict[str, list[Value]] = {
        clean(name): [clean(v) if isinstance(v, str) else Literal(*map(clean, v)) for v in values]
        for name, values in node.properties.items()
    }
    return Node(clean(node.id), node.kind, properties)


def _label(value: Value, nodes: dict[str, Node]) -> str:
    if isinstance(value, Literal):
        return value.text
    # An entity that a Muniment server added repeats a value that is there already.
    if iris.ENTITIES in value or value not in nodes:
        return ""
    return next(iter(nodes[value].texts("skos:prefLabel")), "")


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _year(day: str) -> int:
    return int(day.rsplit("-", 2)[0])
