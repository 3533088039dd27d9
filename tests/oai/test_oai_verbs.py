"""The six verbs and their errors, on a repository that does not change."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from oaipmh_scythe import HTTPConfig, Scythe
from rdflib import Graph
from sickle import Sickle, oaiexceptions

from muniment import Muniment
from muniment.api.oai import lists, provider
from muniment.kg.settings import Settings
from support.oai_client import GRAMMAR, Answer, providing
from support.works import rdf, work

BASE = "https://data.example.org/heritage"
ONE = "oai:data.example.org:art:w1"
TITLE = "Fish & <chips> ]]> Ђорђе"
LIST = "verb=ListRecords&metadataPrefix=oai_dc"


@pytest.fixture(scope="module")
def oai(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oai")
    muniment = Muniment(folder / "data", base_url=BASE)
    works = [work("w1", "Fish &amp; &lt;chips> ]]&gt; Ђорђе"), work("w2", rights="")]
    (folder / "art.xml").write_bytes(rdf(*works, *(work(f"w{n}") for n in range(3, 8))))
    (folder / "old.xml").write_bytes(rdf(work("gone")))
    muniment.ingest(folder / "art.xml", "art", title="Art & craft", description="Prints")
    muniment.ingest(folder / "old.xml", "old")
    muniment.remove("old")
    chosen = {"title": "A & B", "contact": "Desk <desk@example.org>", "oai_page_size": 3}
    with providing(Settings(data=folder / "data", base_url=BASE, **chosen)) as client:
        yield client


def test_identify(oai):
    answer = oai.ask("Identify")
    assert [element.text for element in answer.root[2]][:7] == [
        *("A & B", f"{BASE}/oai", "2.0", "desk@example.org"),
        min(record.datestamp for record in oai.records().values()),
        *("persistent", "YYYY-MM-DDThh:mm:ssZ"),
    ]
    assert answer.texts("repositoryIdentifier") == ["data.example.org"]


def test_the_grammar_refuses_what_the_protocol_does(oai):
    root = oai.ask("GetRecord", identifier=ONE, metadataPrefix="edm").root
    root[1].set("identifier", "%")
    assert not GRAMMAR.validate(root)


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize("prefix", ["oai_dc", "edm", "ese"])
def test_sickle_harvests(oai, method, prefix):
    sickle = Sickle(oai.url, http_method=method)
    records = list(sickle.ListRecords(metadataPrefix=prefix))
    assert [record.deleted for record in records] == [False] * 7 + [True]
    assert records[0].metadata["title"] == [TITLE]
    assert (
        sickle.GetRecord(identifier=ONE, metadataPrefix=prefix).raw.strip()
        == records[0].raw.strip()
    )
    assert len(list(sickle.ListIdentifiers(metadataPrefix=prefix, set="europeana.valid"))) == 6
    assert {one.setSpec: one.setName for one in sickle.ListSets()} == {
        "art": "Art & craft",
        "old": "old (removed)",
        "europeana.valid": "Valid for Europeana",
    }
    with pytest.raises(oaiexceptions.NoRecordsMatch):
        sickle.ListRecords(metadataPrefix=prefix, until="2001-01-01")


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_scythe_harvests(oai, method):
    with Scythe(oai.url, http_config=HTTPConfig(http_method=method)) as scythe:
        assert scythe.identify().repositoryName == "A & B"
        assert len(list(scythe.list_metadata_formats())) == len(list(scythe.list_sets())) == 3
        assert len(list(scythe.list_identifiers())) == 8
        assert len(list(scythe.list_records(set_="art", from_="2001-01-01"))) == 7
        assert scythe.get_record(ONE).header.identifier == ONE


def test_each_format_is_in_its_namespace_and_names_its_schema(oai):
    listed = oai.ask("ListMetadataFormats", identifier=ONE).root[2]
    assert len(listed) == 3
    for prefix, schema, namespace in ([field.text for field in one] for one in listed):
        [record] = oai.ask("GetRecord", identifier=ONE, metadataPrefix=prefix).records
        assert etree.QName(record.metadata).namespace == namespace
        assert record.metadata.values() == [f"{namespace} {schema}"]


def test_edm_is_rdf_and_an_items_iri_finds_it(oai):
    item = f"{BASE}/item/art/w1"
    [record] = oai.ask("GetRecord", identifier=item, metadataPrefix="edm").records
    assert (record.identifier, record.sets) == (ONE, ["art", "europeana.valid"])
    graph = Graph().parse(data=etree.tostring(record.metadata), format="xml")
    assert (item, TITLE) in {(str(s), str(o)) for s, _, o in graph}


def test_tokens_count_end_and_can_be_sent_again(oai):
    pages = list(oai.pages())
    tokens = [page.root.find(".//{*}resumptionToken") for page in pages]
    assert [token.values() for token in tokens] == [["8", "0"], ["8", "3"], ["8", "6"]]
    assert pages[-1].token == ""
    again = oai.ask("ListRecords", resumptionToken=pages[0].token)
    assert etree.tostring(again.root[2]) == etree.tostring(pages[1].root[2])
    assert (
        oai.ask("ListRecords", resumptionToken="x" + pages[0].token).error == "badResumptionToken"
    )
    assert oai.ask("ListRecords", metadataPrefix="edm", set="old").token is None


def test_both_granularities_include_their_bounds(oai):
    stamp = oai.records()["w1"].datestamp
    assert "w1" in oai.records(since=stamp, until=stamp)
    assert "w1" in oai.records(since=stamp[:10], until=stamp[:10])
    assert len(oai.records(since="0001-01-01", until="9999-12-31")) == 8


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%00=%FF", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=edm", "badArgument"),
        ("verb=GetRecord&resumptionToken=x", "badArgument"),
        (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{LIST}&set=", "badArgument"),
        (f"{LIST}&set=a+b", "badArgument"),
        (f"{LIST}&from=2024-02-30", "badArgument"),
        (f"{LIST}&from=2024-02-01T10:00:00", "badArgument"),
        (f"{LIST}&from=2024-02-01T10:00:00.5Z", "badArgument"),
        (f"{LIST}&from=2024-02-01&until=2024-03-01T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2024-02-02&until=2024-02-01", "badArgument"),
        (f"{LIST}&from=2999-01-01", "noRecordsMatch"),
        (f"{LIST}&set=art:prints", "noRecordsMatch"),
        ("verb=ListIdentifiers&metadataPrefix=marc", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=marc&identifier={ONE}", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=edm&identifier=no%22such", "idDoesNotExist"),
        (f"verb=ListMetadataFormats&identifier={ONE}0", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=oai:data.example.org:old:gone", "noMetadataFormats"),
        ("verb=ListRecords&resumptionToken=%3C%0B%C3%A9", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
    ],
)
def test_errors(oai, query, code):
    for response in (oai.http.get(f"{oai.url}?{query}"), oai.http.post(oai.url, content=query)):
        answer = Answer(response)
        assert answer.error == code
        assert bool(answer.request) == (code not in ("badVerb", "badArgument"))


@given(
    st.sampled_from(["identifier", "metadataPrefix", "set", "from", "resumptionToken"]),
    st.text() | st.text("a1:/?#[]@%.é").map("x:".__add__),
)
def test_any_argument_gets_a_valid_answer(oai, name, value):
    verb = "GetRecord" if name == "identifier" else "ListRecords"
    usual = {} if name == "resumptionToken" else {"metadataPrefix": "edm"}
    assert oai.ask(verb, **usual | {name: value}).error


def test_an_empty_repository(settings):
    with providing(settings) as oai:
        assert oai.ask("Identify").texts("adminEmail") == ["nobody@example.invalid"]
        assert oai.ask("ListSets").error == "noSetHierarchy"
        assert oai.ask("ListRecords", metadataPrefix="edm", set="a").error == "noSetHierarchy"
        assert oai.ask("ListRecords", metadataPrefix="edm").error == "noRecordsMatch"


def test_limits_shorten_a_page_or_delay_it_and_lose_nothing(settings, publish, monkeypatch):
    publish(*(work(f"w{n}", "long " * 20_000) for n in range(4)))
    monkeypatch.setattr(lists, "PAGE_BYTES", 1)
    with providing(replace(settings, oai_page_size=3)) as oai:
        with monkeypatch.context() as hurried:
            hurried.setattr(provider, "PATIENCE_SECONDS", 0)
            busy = oai.http.get(f"{oai.url}?{LIST}")
        assert (busy.status_code, busy.headers["retry-after"]) == (503, "1")
        assert [[len(r.title) for r in page.records] for page in oai.pages()] == [[99_999]] * 4
