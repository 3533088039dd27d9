"""Responses of real repositories, replayed from loopback."""

import csv
import gzip
import html
import re
from dataclasses import replace

import pytest

from muniment.ingest.events import Deletion, Item
from muniment.ingest.sources.oai.pages import read_page
from support.oai_server import Answer, oai_error, read_source
from support.web_server import WebServer


@pytest.fixture(scope="module")
def rows(corpus):
    with (corpus / "oai" / "expected.tsv").open(encoding="utf-8", newline="") as file:
        table = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in table:
        data = (corpus / "oai" / row["file"]).read_bytes()
        row["body"] = gzip.decompress(data) if row["file"].endswith(".gz") else data
    return table


def named(rows, start):
    found = [row for row in rows if row["file"].startswith(start)]
    assert found
    return found


def recorded(row):
    headers = {"Content-Type": row["content_type"], "Retry-After": row["retry_after"]}
    return Answer(row["body"], int(row["http_status"] or 200), headers)


@pytest.fixture
def replay(rows, settings):
    """Harvest from a server that has one chain of responses for each verb given."""

    def run(chains, **options):
        answers = {}
        for verb, start in chains.items():
            token = ""
            for row in named(rows, start):
                answers[verb, token] = recorded(row)
                found = re.search(rb"<resumptionToken[^>]*>([^<]*)", row["body"])
                token = html.unescape(found[1].decode()).strip() if found else ""

        def respond(asked):
            question = asked.params["verb"], asked.params.get("resumptionToken", "")
            return answers.get(question) or oai_error("badArgument")

        with WebServer(respond) as server:
            quick = replace(settings, http_retries=0)
            return read_source(server.origin, quick, **{"prefix": "oai_dc"} | options)

    return run


def test_every_response_is_read_as_the_table_says(rows):
    for row in rows:
        verb, _, code = row["kind"].partition(":")
        page = read_page(row["body"], verb, row["file"], 1, "")
        assert not page.damage, row["file"]
        assert bool(page.token) == (row["token"] == "present"), row["file"]
        assert not code or code in page.errors, row["file"]
        if verb in ("ListRecords", "ListIdentifiers", "GetRecord"):
            deleted = sum(isinstance(entry, Deletion) for entry in page.entries)
            expected = int(row["records"]), int(row["deleted"])
            assert (len(page.entries), deleted) == expected, row["file"]


@pytest.mark.parametrize(
    "chain",
    [
        "arizona-state",
        "cal-poly",
        "colorado-state",
        "hacettepe",
        "howard",
        "mla-commons",
        "new-prairie-press",
        "puc-rio",
        "scholars-portal",
    ],
)
def test_chain_of_tokens_is_followed_to_its_end(rows, replay, chain):
    run = replay({"ListRecords": chain})
    deleted = sum(int(row["deleted"]) for row in named(rows, chain))
    records = sum(int(row["records"]) for row in named(rows, chain))
    assert (len(run.of(Item)), len(run.of(Deletion))) == (records - deleted, deleted)
    assert run.end.whole == (chain != "new-prairie-press"), run.notices
    assert ("announced 835 records and delivered 789" in run.notices) != run.end.whole


def test_museum_that_gives_all_records_one_identifier_loses_none(replay):
    run = replay({"ListRecords": "national-museum-prague/esbirky_ese"})
    assert run.keys == ["ndf"] * 500
    assert "incomplete" in run.error  # the corpus has only the first five pages


def test_no_records_under_422_with_retry_after_is_an_empty_success(replay):
    assert replay({"ListRecords": "zenodo/list_records-03"}).end


@pytest.mark.parametrize("refusal", ["zenodo/list_records-04", "psnc/"])
def test_unknown_prefix_is_explained_however_it_is_refused(replay, refusal):
    chains = {"ListRecords": refusal, "ListMetadataFormats": "loyola-marymount/oai-fmts-qdc"}
    assert "it offers oai_dc, oclcdc, oai_qdc" in replay(chains, prefix="lido").error


def test_qualified_dublin_core_is_chosen_over_simple(replay):
    chains = {"ListRecords": "howard", "ListMetadataFormats": "loyola-marymount/oai-fmts-qdc"}
    assert replay(chains, prefix="").end.mark["prefix"] == "oai_qdc"


def test_set_is_looked_for_on_every_page_of_sets(rows, replay):
    chains = {"ListRecords": "mit/get-identifiers-no-matches", "ListSets": "mit/get-sets"}
    last = re.findall(rb"<setSpec>([^<]*)", named(rows, "mit/get-sets")[-1]["body"])[-1].decode()
    assert replay(chains, set=last).end
    assert 'no set "withdrawn"' in replay(chains, set="withdrawn").error
