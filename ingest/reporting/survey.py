"""One pass over a dataset's published records: coverage, tiers, patterns and what would help."""

from collections import Counter
from typing import Any

from muniment.ingest.reporting.counting import MOST_EXAMPLES, Examples
from muniment.ingest.reporting.duplicates import Duplicates
from muniment.kg import edm, iris, quads
from muniment.kg.journal.records import StoredRecord
from muniment.kg.linking import dates
from muniment.kg.media import Measurements
from muniment.kg.model import Literal, Node
from muniment.kg.quality import dqv
from muniment.kg.quality.content import Media, media_of
from muniment.kg.quality.lifts import Change, Lift, MetadataLifts, content_lifts
from muniment.kg.quality.metadata import METADATA_TIERS, evidence
from muniment.kg.quality.parts import resources
from muniment.kg.quality.patterns import MEANINGS, patterns, title_keys

_CONTENT_TIERS = ("0", "1", "2", "3", "4", "unmeasured")
_MOST_DATES = 20
_MARKS = ("language", "elements", "context")
# Shown even where no record has them.
_EXPECTED = (
    *("dc:title", "dc:description", "dc:creator", "dc:type", "dc:subject", "dcterms:created"),
    *("dcterms:spatial", "dcterms:medium", "dc:language", "dc:identifier", "edm:type"),
    *("edm:rights", "edm:isShownAt", "edm:isShownBy", "edm:dataProvider", "edm:provider"),
)
_NOT_FIELDS = ("edm:aggregatedCHO", "owl:sameAs", "rdf:type", "edm:preview", dqv.PROPERTY)
_OUR_SUBJECTS = (f"<{iris.ENTITIES}", f"<{iris.LINKS}")


class Survey:
    def __init__(self, dataset: str, measurements: Measurements) -> None:
        self._dataset, self._measurements = dataset, measurements
        self._fields: Counter[tuple[str, str]] = Counter()
        self._tiers: Counter[tuple[str, str]] = Counter()
        self._patterns: dict[str, list[str]] = {name: [] for name in MEANINGS}
        self._titles: dict[bytes, list[str]] = {}
        self._metadata_lifts = MetadataLifts()
        self._lifts: Examples[tuple[str, tuple[Change, ...]]] = Examples()
        self._reached: dict[tuple[str, tuple[Change, ...]], Counter[str]] = {}
        self._duplicates = Duplicates()
        self._broken: list[dict[str, str]] = []
        self.unread_dates: Counter[str] = Counter()

    def add(self, record: StoredRecord) -> None:
        nodes, source_id = self._without_enrichment(record), record.source_id
        cho = nodes[0]
        aggregation = next(node for node in nodes if node.id == cho.id + iris.AGGREGATION)
        said, others = cho.properties, resources(nodes)
        # The ingest saw more than is stored: the untrimmed text, and whose proxy said what.
        stated, now = dqv.stated(aggregation), evidence(said, others)
        [tier] = stated.get("metadata", [now.tier])
        [enriched] = stated.get("enriched", [tier])
        media = media_of(nodes, said, others, self._broken_links(source_id, aggregation))
        self._tiers.update(
            [("metadata", tier), ("enriched", enriched), ("content", _content_tier(media))]
            + [(mark, getattr(now, mark)) for mark in _MARKS]
        )
        for name in stated.get("pattern", []) if stated else patterns(said):
            self._patterns[name].append(source_id)
        for key in title_keys(said):
            self._titles.setdefault(key, []).append(source_id)
        lifts = [lift for lift in self._metadata_lifts.of(said, others, now) if lift.tier > tier]
        self._count_lifts("metadata", lifts, source_id)
        self._count_lifts("content", content_lifts(media), source_id)
        self._count_fields(cho, aggregation)
        if stated:  # which it is only with linking on
            self.unread_dates.update(sorted(dates.unread(cho)))
        self._duplicates.add(source_id, cho, aggregation, others)

    def with_pattern(self, name: str) -> list[str]:
        if name != "P1":
            return self._patterns[name]
        repeated = (ids for ids in self._titles.values() if len(ids) > 1)
        return list(dict.fromkeys(source_id for ids in repeated for source_id in ids))

    def to_json(self) -> dict[str, Any]:
        def spread(sort: str, tiers: tuple[str, ...] = METADATA_TIERS) -> dict[str, int]:
            return {tier: self._tiers[sort, tier] for tier in tiers}

        return {
            "tiers": {
                "metadata": spread("metadata"),
                "enriched": spread("enriched"),
                "content": spread("content", _CONTENT_TIERS),
                "marks": {mark: spread(mark) for mark in _MARKS},
            },
            "lifts": self._ranked_lifts(),
            "patterns": self._found_patterns(),
            "coverage": self._coverage(),
            "duplicates": self._duplicates.to_json(),
            "broken_links": self._broken,
            "unread_dates": [
                {"text": text, "records": records}
                for text, records in self.unread_dates.most_common(_MOST_DATES)
            ],
        }

    def _without_enrichment(self, record: StoredRecord) -> list[Node]:
        """What the provider said, with our measurements and annotations. The object is first."""
        links_graph = f"<{iris.links_graph(self._dataset)}> ."
        item = iris.item(self._dataset, record.id)
        grades = f"> <{dqv.PREFIX}"
        lines = [
            line
            for line in record.lines
            if not line.startswith(_OUR_SUBJECTS)
            and (not line.endswith(links_graph) or grades in line or "/edm/preview> <" in line)
        ]
        return sorted(quads.to_nodes(lines, ""), key=lambda node: node.id != item)

    def _broken_links(self, source_id: str, aggregation: Node) -> dict[str, str]:
        fields = {url: name for name in edm.MEDIA_LINKS for url in aggregation.links(name)}
        broken = self._measurements.broken(fields)
        self._broken += [
            {"id": source_id, "field": fields[url], "url": url, "cause": cause}
            for url, cause in broken.items()
        ]
        return broken

    def _count_lifts(self, sort: str, lifts: list[Lift], source_id: str) -> None:
        for changes, tier in lifts:
            key = sort, changes
            if key not in self._reached:
                self._reached[key] = Counter()
            self._reached[key][tier] += 1
            self._lifts.add(key, source_id)

    def _count_fields(self, cho: Node, aggregation: Node) -> None:
        facts = set()
        for name, values in (*cho.properties.items(), *aggregation.properties.items()):
            facts.add((name, "records"))
            for value in values:
                if not isinstance(value, Literal):
                    facts.add((name, "as_link"))
                elif value.language:
                    facts.add((name, "with_language"))
        self._fields.update(facts)

    def _ranked_lifts(self) -> list[dict[str, Any]]:
        """The most records first, and among equals the least work."""

        def rank(key: tuple[str, tuple[Change, ...]]) -> tuple[int, int, bool]:
            return -self._lifts.counts[key], len(key[1]), key[1] == (Change("tag"),)

        return [
            {
                "tier": sort,
                "changes": [change.name for change in changes],
                "advice": [change.advice for change in changes],
                "reaches": dict(sorted(self._reached[sort, changes].items())),
            }
            | self._lifts.of((sort, changes))
            for sort, changes in sorted(self._reached, key=rank)
        ]

    def _found_patterns(self) -> list[dict[str, Any]]:
        found = [(name, ids) for name in MEANINGS if (ids := self.with_pattern(name))]
        return [
            {
                "pattern": name,
                "meaning": MEANINGS[name],
                "records": len(ids),
                "examples": ids[:MOST_EXAMPLES],
            }
            for name, ids in sorted(found, key=lambda pair: -len(pair[1]))
        ]

    def _coverage(self) -> list[dict[str, Any]]:
        counts = self._fields
        names = {*_EXPECTED, *(name for name, _ in counts)}.difference(_NOT_FIELDS)
        return [
            {"field": name}
            | {fact: counts[name, fact] for fact in ("records", "with_language", "as_link")}
            for name in sorted(names, key=lambda name: (-counts[name, "records"], name))
        ]


def _content_tier(media: Media) -> str:
    return "unmeasured" if media.tier is None else str(media.tier)
