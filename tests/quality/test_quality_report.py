import csv
import io
import json

import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st

from muniment.kg.media import Measurements
from muniment.kg.media.model import Outcome, State
from muniment.kg.model import Literal
from muniment.kg.quality.lifts import MetadataLifts
from muniment.kg.quality.metadata import evidence
from support.records import CC_BY, PICTURE, described, link, rdf, resource, text

EPF = "http://www.europeana.eu/schemas/epf/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"


def record(name, cho="", aggregation="", without=""):
    """With a title, a page and a file of its own."""
    links = link("edm:isShownAt", f"https://museum.example/{name}")
    if "edm:isShownBy" not in aggregation:
        links += link("edm:isShownBy", f"https://museum.example/{name}.jpg")
    title = "" if "dc:title" in cho else text("dc:title", f"Work {name}")
    without += " dc:title edm:isShownAt edm:isShownBy"
    return described(title + cho, links + aggregation, without, name)


@pytest.fixture
def report(muniment, tmp_path):
    def of(*records):
        (tmp_path / "art.xml").write_text(rdf(*records), encoding="utf-8")
        muniment.ingest(tmp_path / "art.xml", "art")
        return muniment.report("art")

    return of


def lifts(found, tier):
    return {
        " + ".join(lift["changes"]): (lift["reaches"], lift["examples"])
        for lift in found["lifts"]
        if lift["tier"] == tier
    }


def test_making_the_best_change_lifts_as_many_records_as_promised(report):
    def records(language):
        title = text("dc:title", "Harbour", language)
        crowded = "".join(text(f"dc:{name}", "x") for name in ("source", "rights", "format"))
        return record("a", title), record("b", title), record("c", title + crowded)

    before = report(*records(None))
    assert before["tiers"]["metadata"] == {"0": 3, "A": 0, "B": 0, "C": 0}
    assert next(iter(lifts(before, "metadata").items())) == ("tag", ({"A": 3}, ["a", "b", "c"]))
    assert lifts(before, "metadata")["tag dc:title"] == ({"A": 2}, ["a", "b"])
    assert report(*records("en"))["tiers"]["metadata"] == {"0": 1, "A": 2, "B": 0, "C": 0}


def test_changes_that_help_only_together_are_named_together(report):
    found = report(record("a", text("dc:title", "Harbour", "en") + text("dc:creator", "Anon")))
    assert list(lifts(found, "metadata")) == ["add dcterms:created + link dc:creator"]


FIELDS = st.sampled_from(
    ["dc:title", "dc:type", "dc:subject", "dc:creator", "dc:date", "dc:source"]
)
VALUES = st.sampled_from([Literal("x"), Literal("x", "en"), Literal(" "), "https://a.example/"])


@given(st.lists(st.dictionaries(FIELDS, st.lists(VALUES, min_size=1, max_size=2)), max_size=12))
def test_remembered_lifts_are_those_that_grading_again_gives(descriptions):
    remembering = MetadataLifts()
    for said in descriptions:
        now = evidence(said, {})
        assert remembering.of(said, {}, now) == MetadataLifts().of(said, {}, now)


def test_content_lifts_agree_with_the_changed_records(report):
    def picture(name, side, rights):
        size = text("ebucore:width", side) + text("ebucore:height", side)
        url, mime = f"https://museum.example/{name}.jpg", text("ebucore:hasMimeType", "image/png")
        described = record(name, "", link("edm:rights", rights), "edm:rights")
        return described + resource("edm:WebResource", url, mime, size)

    found = report(
        *(picture("a", 400, CC_BY), picture("b", 999, IN_COPYRIGHT)),
        *(picture("c", 700, IN_COPYRIGHT), record("unmeasured")),
    )
    assert found["tiers"]["content"] == {"0": 0, "1": 1, "2": 2, "3": 0, "4": 0, "unmeasured": 1}
    assert lifts(found, "content") == {
        "file": ({"4": 1}, ["a"]),
        "rights": ({"4": 1}, ["b"]),
        "file + rights": ({"4": 1}, ["c"]),
    }
    found = report(*(picture(name, 999, CC_BY) for name in "abc"), record("unmeasured"))
    assert (found["tiers"]["content"]["4"], lifts(found, "content")) == (3, {})


def test_corrections_count_the_records_that_have_no_other_error(report):
    found = report(
        *(record("a", without="edm:rights"), record("b", without="edm:rights")),
        *(record("c", without="edm:rights edm:provider"), record("d")),
    )
    assert [(fix["rules"], fix["records"]) for fix in found["corrections"]] == [
        (["provider-required", "rights-required"], 3),
        (["rights-required"], 2),
    ]
    assert found["findings"][0]["examples"] == ["a", "b", "c"]
    coverage = {field["field"]: field["records"] for field in found["coverage"]}
    assert (coverage["edm:rights"], coverage["dc:title"], coverage["dc:creator"]) == (1, 4, 0)


def test_duplicates_are_told_from_series_and_a_pattern_can_be_listed(report, muniment):
    def work(name, title):
        return record(
            name, text("dc:title", title) + text("dc:creator", "Anon") + text("dc:date", 1900)
        )

    found = report(
        *(work("a", "The Pier"), work("b", "the pier."), work("c", "The Quay")),
        record("d", aggregation=link("edm:isShownBy", PICTURE)),
        record("e", aggregation=link("edm:isShownBy", PICTURE.replace("https", "http"))),
        *(work(f"s{number}", "Sketch") for number in range(6)),
    )["duplicates"]
    assert [(group["same"], group["ids"]) for group in found["groups"]] == [
        (["media file"], ["d", "e"]),
        (["title, maker and date"], ["a", "b"]),
    ]
    assert [group["records"] for group in found["widely_shared"]] == [6]
    listed = muniment.report("art", "P1")["details"]
    assert [one["id"] for one in listed] == [f"s{number}" for number in range(6)]


def test_a_broken_link_is_listed_and_settles_the_content_tier(report, settings):
    url = "https://museum.example/a.jpg"
    with Measurements(settings.data) as measurements:
        measurements.save(url, Outcome(State.BROKEN, cause="HTTP 404"))
    found = report(record("a"), record("b"))
    assert found["broken_links"] == [
        {"id": "a", "field": "edm:isShownBy", "url": url, "cause": "HTTP 404"}
    ]
    assert (found["tiers"]["content"]["0"], found["tiers"]["content"]["unmeasured"]) == (1, 1)


def test_tiers_are_in_the_graph_apart_from_those_in_the_input(report, cli):
    theirs = "https://elsewhere.example/entity/quality/metadata-C"
    cho = text("dc:title", "Harbour", "en") + text("dc:creator", "Anon")
    found = report(
        record("a", cho + text("dcterms:created", 1900), link("dqv:hasQualityAnnotation", theirs))
    )
    assert (found["tiers"]["metadata"]["A"], found["tiers"]["enriched"]["B"]) == (1, 1)
    rows = cli.select(
        "PREFIX dqv: <http://www.w3.org/ns/dqv#> PREFIX oa: <http://www.w3.org/ns/oa#> "
        "SELECT ?note ?body { ?aggregation dqv:hasQualityAnnotation ?note . "
        "?note oa:hasBody|oa:bodyValue ?body }"
    )
    assert {row["note"].rpartition("/")[2]: row["body"] for row in rows} == {
        "metadata-A": f"{EPF}metadataTierA",
        "enriched-B": f"{EPF}metadataTierB",
        "pattern-P7": "P7",
    }


def test_every_format_keeps_a_providers_text_as_text(report, cli):
    title = "=1+1;=2+2 &lt;script&gt;Žito"
    cho = text("dc:title", title) + text("dc:creator", "Anon") + text("dc:date", "1900")
    found = report(record("a", cho), record("b", cho))
    value = "=1+1;=2+2 <script>Žito · Anon · 1900"
    printed = {
        name: cli.run("report", "art", "--format", name).stdout
        for name in ("text", "json", "csv", "html")
    }
    assert json.loads(printed["json"]) == found
    assert value in printed["text"]
    rows = {row["section"]: row for row in csv.DictReader(io.StringIO(printed["csv"]))}
    assert (rows["duplicates"]["detail"], rows["duplicates"]["records"]) == (f"'{value}", "a | b")
    page = lxml.html.fromstring(printed["html"])
    assert value in page.text_content()
    assert page.xpath("//svg")
    assert not page.xpath("//script | //link | //*[@src] | //a[not(starts-with(@href, '#'))]")


def test_dates_that_were_not_understood_lower_the_link_rate_and_are_listed(report):
    written = {"a": "1888", "b": "Baroque", "c": "Baroque", "d": "21.5.88"}
    found = report(*(record(name, text("dc:date", date)) for name, date in written.items()))
    rate = found["links"]["timespan"]
    assert (rate["mentions"], rate["unmatched"], rate["rate"]) == (4, 3, 0.25)
    assert found["unread_dates"] == [
        {"text": "Baroque", "records": 2},
        {"text": "21.5.88", "records": 1},
    ]
