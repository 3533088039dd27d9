"""Select the public rows of the things on a page. In the caller's view of the journal."""

import json
from collections.abc import Collection, Iterable
from typing import Any

from muniment.api.oai import provenance
from muniment.api.presentation import listings
from muniment.api.replicas import rows as row
from muniment.api.replicas.page import GRAPH
from muniment.kg import uploads
from muniment.kg.access import STRANGER
from muniment.kg.annotations.stored import ROOT
from muniment.kg.collections import reading, stored
from muniment.kg.graphs import names
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

ITEMS, DATASETS, PIECES = "/item/", "/dataset/", f"{names.STORE}#"

GIVEN = "IN (SELECT value FROM json_each(?))"
_GIVEN_PAIRS = (
    "IN (SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?))"
)
_OF_RECORDS = f"(dataset, id) {_GIVEN_PAIRS}"
_IS_PUBLIC_SET = (
    f"(spec NOT GLOB '{stored.OAI_SETS}*' OR EXISTS (SELECT 1 FROM collections "
    f"WHERE id = substr(spec, {len(stored.OAI_SETS) + 1}) AND public AND owner NOT NULL))"
)


def is_container(iri: str) -> bool:
    return iri.startswith(ROOT) and iri.endswith("/")


def after_prefix(prefix: str, found: Iterable[str]) -> list[str]:
    return [iri.removeprefix(prefix) for iri in found if iri.startswith(prefix)]


class Selection:
    """`until` is the last change that the replica will have."""

    def __init__(self, journal: Journal, until: int) -> None:
        self._journal, self._until = journal, until
        self.rows = row.Rows()

    def of(self, things: Collection[str], deleted_items: Collection[str]) -> row.Rows:
        """The caller has seen to it that the current version of each is no later than `until`."""
        rows = self.rows
        records = [name.split("/") for name in after_prefix(ITEMS, [*things, *deleted_items])]
        self._records(records)
        self._annotations([iri for iri in things if iri.startswith(ROOT)])
        self._collections(after_prefix(stored.IRIS, things))
        self._graphs(after_prefix(GRAPH, things), after_prefix(PIECES, things))
        named = {*after_prefix(DATASETS, things), *(dataset for dataset, _ in records)}
        rows.datasets = self._select(row.Dataset, f"datasets WHERE name {GIVEN}", named)
        people = {one.creator for one in rows.annotations} | {one.owner for one in rows.collections}
        rows.users = self._select(row.User, f"users WHERE id {GIVEN}", people)
        rows.likes = self._select(
            row.Likes, f"likes WHERE item {GIVEN} GROUP BY item", things, users="count(*)"
        )
        rows.oai_formats = self._select(row.OaiFormat, "oai_formats", definition="''")
        rows.oai_sets += self._sets(f"spec NOT GLOB '{stored.OAI_SETS}*'")
        specs = named | {one.spec for one in rows.oai_sets} | {m.spec for m in rows.oai_members}
        rows.oai_sizes = self._select(row.OaiSize, f"oai_sizes WHERE spec {GIVEN}", specs)
        return rows

    def activities(self, after: int, until: int, most: int) -> list[row.Activity]:
        span = f"activities WHERE number > {after} AND number <= {until}"
        self.rows.activities = self._select(row.Activity, f"{span} ORDER BY number LIMIT {most}")
        return self.rows.activities

    def _records(self, records: list[list[str]]) -> None:
        rows = self.rows
        rows.records = self._select(
            *(row.Record, f"records WHERE {_OF_RECORDS}", records),
            source_id="iif(digest IS NULL, '', source_id)",
        )
        rows.oai_items = self._select(row.OaiItem, f"oai_items WHERE {_OF_RECORDS}", records)
        rows.oai_members += self._select(
            row.OaiMember,
            f"oai_members WHERE number {GIVEN} AND {_IS_PUBLIC_SET}",
            [item.number for item in rows.oai_items],
        )
        rows.listings = self._select(row.Listing, f"listings WHERE {_OF_RECORDS}", records)
        rows.listing_pages = self._select(
            row.ListingPage,
            f"listing_pages WHERE (dataset, number) {_GIVEN_PAIRS}",
            {(one.dataset, one.place // listings.PAGE_SIZE + 1) for one in rows.listings},
        )
        self._provenance(records)

    def _provenance(self, records: list[list[str]]) -> None:
        """As OAI-PMH tells it, which is without the source's password or key."""
        journal, named = self._journal, {dataset for dataset, _ in records}
        harvested = {name for name in named if provenance.is_harvested_by_oai(journal, name)}
        sources = journal.db.execute(
            "SELECT seq, json_extract(about, '$.document'), key, data, at "
            f"FROM (SELECT seq, key, source FROM records WHERE {_OF_RECORDS} AND digest NOT NULL) "
            "CROSS JOIN changes USING (seq) CROSS JOIN sources ON sources.id = source",
            (json.dumps([record for record in records if record[0] in harvested]),),
        )
        self.rows.replica_provenance = [
            row.Provenance(seq, provenance.about(*source)) for seq, *source in sources
        ]

    def _annotations(self, things: list[str]) -> None:
        rows = self.rows
        rows.annotations = self._select(
            row.Annotation,
            f"annotations WHERE iri {GIVEN} AND state = 'live' "
            "AND (SELECT public FROM containers WHERE name = container)",
            things,
        )
        ids = [one.id for one in rows.annotations]
        current = (
            f"annotation {GIVEN} AND version = (SELECT version FROM annotations "
            "WHERE id = annotation)"
        )
        rows.annotation_versions = self._select(
            row.AnnotationVersion, f"annotation_versions WHERE {current}", ids
        )
        rows.verdicts = self._select(row.Verdict, f"verdicts WHERE {current}", ids)
        rows.annotation_terms = self._select(
            row.AnnotationTerm, f"annotation_terms WHERE annotation {GIVEN}", ids
        )
        rows.votes = self._select(
            row.Votes, f"votes WHERE annotation {GIVEN} GROUP BY 1, 2", ids, voters="count(*)"
        )
        named = {iri.removeprefix(ROOT).rstrip("/") for iri in filter(is_container, things)}
        named |= {one.container for one in rows.annotations}
        rows.containers = self._select(
            row.Container, f"containers WHERE name {GIVEN} AND public", named
        )

    def _collections(self, ids: list[str]) -> None:
        rows, journal = self.rows, self._journal
        public = f"id {GIVEN} AND public AND owner NOT NULL"
        rows.collections = self._select(row.Collection, f"collections WHERE {public}", ids)
        for collection in stored.where(journal, public, json.dumps(ids)):
            shown = reading.members(journal, STRANGER, collection)
            if any(uploads.id_in(iri) for one in shown for iri in (one.item, one.audio, one.video)):
                rows.replica_elsewhere.append(row.Elsewhere(collection.id))
                continue
            # Numbered anew, so that no gap betrays a member that is not shown.
            rows.collection_members += [
                row.Member(collection.id, m.id, place, m.item, m.note, m.caption, m.audio, m.video)
                for place, m in enumerate(shown)
            ]
        specs = [stored.OAI_SETS + one.id for one in rows.collections]
        rows.oai_sets += self._sets(f"spec {GIVEN}", specs)
        rows.oai_members += self._select(row.OaiMember, f"oai_members WHERE spec {GIVEN}", specs)

    def _graphs(self, graphs: list[str], pieces: list[str]) -> None:
        rows = self.rows
        rows.graph_pieces = self._select(
            row.GraphPiece, f"graph_pieces WHERE id {GIVEN}", list(map(int, pieces))
        )
        # The version is the graph's ETag, which a part of the graph must not have.
        is_whole = changes.last_interactive(self._journal) <= self._until
        rows.graphs = self._select(
            row.Graph,
            f"graphs WHERE iri {GIVEN}",
            {*graphs, *(piece.graph for piece in rows.graph_pieces)},
            version="version" if is_whole else f"version || '.{self._until}'",
        )

    def _sets(self, condition: str, specs: Iterable[str] | None = None) -> list[row.OaiSet]:
        source = f"oai_sets WHERE {condition}"
        return self._select(row.OaiSet, source, specs, definition="''", position="0")

    def _select(
        self, kind: Any, source: str, given: Iterable[object] | None = None, **computed: str
    ) -> list[Any]:
        columns = ", ".join(computed.get(name, name) for name in kind._fields)
        values = () if given is None else (json.dumps(list(given)),)
        found = self._journal.db.execute(f"SELECT {columns} FROM {source}", values)
        return list(map(kind._make, found))
