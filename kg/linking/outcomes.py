"""What became of each mention. The journal keeps it with the link, for review and reports."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from muniment.kg import iris
from muniment.kg.journal.database import Journal
from muniment.kg.linking.decisions import SEGMENTS, mention_id
from muniment.kg.linking.model import TIME_SPAN, Authority, Match, Mention
from muniment.kg.model import Literal, Value, text_of

_SHOWN_FACTS = ("description", "birth", "death", "country", "population", "scheme")


class Outcome(NamedTuple):
    """One way in which a dataset's records write a mention."""

    dataset: str
    # Of the journal's part.
    reference: str
    records: int
    # As `to_json` wrote it.
    said: dict[str, Any]

    @property
    def status(self) -> str:
        """A date needs no authority: it is linked once it is understood."""
        if self.said["link"] or self.said["kind"] == TIME_SPAN:
            return "linked"
        return "doubtful" if self.said["candidates"] else "unmatched"

    @property
    def is_unknown(self) -> bool:
        """It has no match, or one of which we have only the IRI."""
        return not self.said["link"]["label"] if self.said["link"] else self.status != "linked"

    @property
    def name(self) -> str:
        """The provider's text, or failing that our label or the provider's IRI."""
        mention = self.mention()
        written = [value for _, value in mention.written]
        texts = [value for value in written if isinstance(value, Literal)]
        name = text_of([*texts, *mention.labels, *written][0])
        if mention.match and mention.match.method == "surrounding-area":
            # A decision on it is about the area, not about the place that the text names.
            return f'{mention.labels[0].text}, as the area around "{name}"'
        return name

    def mention(self) -> Mention:
        """Without its candidates, and with no more of its match than the IRI."""
        said = self.said
        written, facts = (
            tuple((name, _value(value)) for name, value in said[key])
            for key in ("written", "facts")
        )
        labels = tuple(Literal(*label) for label in said["labels"])
        kind, link = said["kind"], said["link"]
        match = link and Match(Authority(link["iri"], kind, {}), link["confidence"], link["method"])
        return Mention(kind, said["identity"], written, labels, facts, match)


def to_json(mention: Mention, entity: str) -> str:
    return json.dumps(
        {
            "id": mention_id(mention.kind, mention.identity),
            "kind": mention.kind,
            "identity": mention.identity,
            "written": mention.written,
            "labels": mention.labels,
            "facts": mention.facts,
            "entity": entity,
            "link": mention.match and _candidate(mention.match),
            "candidates": [_candidate(match) for match in mention.doubtful],
        }
    )


def outcomes(journal: Journal, dataset: str | None = None) -> Iterator[Outcome]:
    """Those of published records."""
    start = iris.LINKS if dataset is None else iris.links_of(dataset)
    rows = journal.db.execute(
        "SELECT subject, reference, uses, outcome FROM parts "
        "WHERE subject > ?1 AND subject < ?1 || '~' AND uses > 0",
        (start,),
    )
    for subject, reference, uses, text in rows:
        yield Outcome(subject.split("/")[2], reference, uses, json.loads(text))


def link_rates(journal: Journal, dataset: str, unread_dates: int = 0) -> dict[str, dict[str, Any]]:
    """For each kind: its mentions, how they fared, the share linked, and how many entities.

    A date that was not understood leaves no outcome, so the caller counts those.
    """
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in SEGMENTS}
    counts[TIME_SPAN]["unmatched"] = unread_dates
    entities: dict[str, set[str]] = {kind: set() for kind in SEGMENTS}
    for outcome in outcomes(journal, dataset):
        counts[outcome.said["kind"]][outcome.status] += outcome.records
        entities[outcome.said["kind"]].add(outcome.said["entity"])
    return {
        SEGMENTS[kind]: {
            "mentions": found.total(),
            **{status: found[status] for status in ("linked", "doubtful", "unmatched")},
            "rate": round(found["linked"] / found.total(), 4),
            "entities": len(entities[kind]),
        }
        for kind, found in counts.items()
        if found.total()
    }


def _candidate(match: Match) -> dict[str, Any]:
    labels, facts = match.authority.labels, match.authority.facts
    return {
        "iri": match.authority.iri,
        "label": labels.get("en") or labels.get("") or next(iter(labels.values()), ""),
        "confidence": round(match.confidence, 3),
        "method": match.method,
        "facts": {key: facts[key] for key in _SHOWN_FACTS if facts.get(key)},
    }


def _value(stored: str | list[str]) -> Value:
    return stored if isinstance(stored, str) else Literal(*stored)
