"""The tiers and patterns that Europeana states for its own test records."""

import csv

import pytest

from support.media_files import text_pdf
from support.web_server import Answer, WebServer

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


@pytest.mark.parametrize("name", ["dlib-1.xml", "dlib-2.xml"])
@pytest.mark.parametrize(("file", "tier"), [("pdf", "4"), ("page", "1"), ("none", "0")])
def test_a_tier_that_rests_on_the_media_follows_what_the_links_deliver(
    muniment, corpus, name, file, tier
):
    """Europeana found a PDF, and so states 4. The record alone allows all three."""
    record = (corpus / "edm" / "tiers" / name).read_text("utf-8")

    def respond(asked):
        if asked.path == "/record.xml":
            return Answer(record.replace("http://www.dlib.si", server.origin).encode())
        if file == "pdf" and asked.path.endswith("/PDF"):
            return Answer(text_pdf())
        if file != "none" and asked.path.startswith("/details/"):
            return Answer(b"<html></html>", headers={"Content-Type": "text/html"})
        return Answer(status=404)

    server = WebServer(respond)
    with server:
        muniment.ingest(f"{server.origin}/record.xml", "books")
        assert muniment.report("books")["tiers"]["content"]["unmeasured"] == 1
        assert muniment.analyse_media("books")["complete"]
    assert muniment.report("books")["tiers"]["content"][tier] == 1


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
