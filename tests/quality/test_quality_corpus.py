"""The tiers and patterns that Europeana states for its own test records."""

import csv

import pytest

MODES = [(profile, repair) for profile in ("external", "internal") for repair in (False, True)]


def judged(muniment, folder, profile, repair):
    with (folder / "expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        [found] = muniment.validate(folder / row["file"], profile=profile, repair=repair)
        yield row, found


@pytest.mark.parametrize(("profile", "repair"), MODES)
def test_tiers_are_those_that_europeana_states(muniment, corpus, profile, repair):
    for row, found in judged(muniment, corpus / "edm" / "tiers", profile, repair):
        content = None if "needs the media probe" in row["note"] else int(row["content_tier"])
        assert (found.metadata_tier, found.content_tier) == (row["metadata_tier"], content), row
        assert found.enriched_metadata_tier >= row["metadata_tier_all_proxies"].replace("-", "0")


@pytest.mark.parametrize(("profile", "repair"), MODES)
def test_patterns_are_those_that_europeana_states(muniment, corpus, profile, repair):
    for row, found in judged(muniment, corpus / "edm" / "patterns", profile, repair):
        assert len(found.patterns) == int(row["distinct_patterns"]), (row, found.patterns)
        # One title's only fault is the line breaks at its end, which a repair trims.
        mended = repair and row["pattern"] == "P5"
        assert found.patterns.get(row["pattern"], 0) == int(row["occurrences"]) - mended, row


def test_ingest_grades_europeanas_records_before_their_proxies_are_folded(muniment, corpus):
    folder = corpus / "edm" / "tiers"
    for number, (row, found) in enumerate(judged(muniment, folder, "external", True)):
        muniment.ingest(folder / row["file"], f"d{number}")
        rows = muniment.query(
            f"SELECT ?label {{ GRAPH <http://localhost:8000/graph/links/d{number}> "
            "{ ?s dqv:hasQualityAnnotation ?a } ?a rdfs:label ?label }"
        )
        assert {str(label) for (label,) in rows} >= {
            f"Metadata tier {row['metadata_tier']} as delivered",
            f"Metadata tier {found.enriched_metadata_tier} after enrichment",
        }, row
        assert muniment.report(f"d{number}")["tiers"]["metadata"][row["metadata_tier"]] == 1
