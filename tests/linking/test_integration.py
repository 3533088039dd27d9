"""Entities and links, from an ingest to queries, pages and a curator's decisions."""

import gzip
import json
import re
from pathlib import Path

import httpx
import pytest
import rdflib
from pyld import jsonld
from rdflib.compare import isomorphic

from muniment import MunimentError, UsageError
from muniment.ingest.relinking import relink
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal
from muniment.kg.linking import agents
from muniment.kg.linking.outcomes import link_rates
from support.records import edm, link, text
from support.serving import serving

BASE = "http://localhost:8000"
WIKIDATA = "http://www.wikidata.org/entity/"
GOGH = text("dc:creator", "Gogh, Vincent van, 1853-1890")
BRUEGEL = text("dc:creator", "Pieter Bruegel")
PEOPLE = [
    ("Q5582", "Vincent van Gogh", "1853", "1890"),
    ("Q43270", "Pieter Bruegel", "1525", "1569"),
    ("Q255828", "Pieter Bruegel", "1564", "1638"),
]


def entity_json(id, name, birth, death):
    def claim(value):
        return [
            {"rank": "normal", "mainsnak": {"snaktype": "value", "datavalue": {"value": value}}}
        ]

    def year(number):
        return claim({"time": f"+{number}-00-00T00:00:00Z", "precision": 9})

    claims = {"P31": claim({"id": "Q5"}), "P569": year(birth), "P570": year(death)}
    labels = {"en": {"language": "en", "value": name}}
    return json.dumps({"type": "item", "id": id, "labels": labels, "claims": claims})


@pytest.fixture
def people(tmp_path):
    path = tmp_path / "people.json.gz"
    dump = "[\n" + ",\n".join(entity_json(*person) for person in PEOPLE) + "\n]\n"
    path.write_bytes(gzip.compress(dump.encode()))
    return path


@pytest.fixture
def ingest(muniment, tmp_path):
    """Make a dataset of exactly these records, each given as its object's further properties."""

    def run(dataset="art", options=None, **records):
        folder = tmp_path / dataset
        folder.mkdir(exist_ok=True)
        for old in folder.iterdir():
            old.unlink()
        for id, properties in records.items():
            (folder / f"{id}.xml").write_text(edm(properties, id=id), encoding="utf-8")
        summary = muniment.ingest(folder, dataset, allow_deletions=True, **options or {})
        assert summary.complete
        assert "enrichment-fault" not in {cause.rule for cause in summary.findings}
        return summary

    return run


def rows(muniment, query):
    return sorted(tuple(map(str, row)) for row in muniment.query(query))


def authorities(muniment):
    query = "SELECT ?same { ?item dc:creator ?agent . ?agent a edm:Agent ; owl:sameAs ?same }"
    return [iri.removeprefix(WIKIDATA) for (iri,) in rows(muniment, query)]


def test_spellings_meet_in_one_entity_that_goes_with_its_last_record(muniment, people, ingest):
    muniment.load_authorities(people)
    ingest("art", one=GOGH)
    ingest("letters", two=text("dc:creator", "Vincent van Gogh (1853-1890)"))
    agent = f"{BASE}/entity/agent/wikidata-Q5582"
    made = "SELECT ?g ?who { GRAPH ?g { ?item dc:creator ?who } }"
    assert rows(muniment, made) == [
        (f"{BASE}/graph/dataset/art", "Gogh, Vincent van, 1853-1890"),
        (f"{BASE}/graph/dataset/letters", "Vincent van Gogh (1853-1890)"),
        (f"{BASE}/graph/links/art", agent),
        (f"{BASE}/graph/links/letters", agent),
    ]
    twice = "ASK { GRAPH ?a { ?s ?p ?o } GRAPH ?b { ?s ?p ?o } FILTER(?a != ?b) }"
    assert not muniment.query(twice)
    muniment.remove("art")
    named = f"SELECT ?name {{ <{agent}> skos:prefLabel ?name }}"
    assert rows(muniment, named) == [("Vincent van Gogh",)]
    ingest("letters", two="")
    assert not muniment.query(f"ASK {{ {{ <{agent}> ?p ?o }} UNION {{ ?s ?p <{agent}> }} }}")
    ingest("letters", two=GOGH)
    assert rows(muniment, named) == [("Vincent van Gogh",)]
    assert muniment.check() == []
    muniment.rebuild()
    assert muniment.check() == []


def test_namesakes_without_an_authority_stay_apart(muniment, ingest):
    elder, younger = (
        text("dc:creator", f"Lucas Cranach ({y})") for y in ("1472-1553", "1515-1586")
    )
    ingest(one=elder, two=younger, three=elder)
    born = "SELECT ?year (COUNT(*) AS ?n) { ?i dc:creator/rdaGr2:dateOfBirth ?year } GROUP BY ?year"
    assert rows(muniment, born) == [("1472", "2"), ("1515", "1")]


def test_the_documented_queries_give_evidence_and_ranges(muniment, people, ingest):
    muniment.load_authorities(people)
    ingest(
        one=GOGH + text("dcterms:created", "c. 1888"),
        two=text("dc:date", "450-430 BC"),
        three=text("dc:date", "1921"),
    )
    page = (Path(__file__).parents[2] / "docs" / "linking.md").read_text(encoding="utf-8")
    evidence, modern, ancient = re.findall(r"```sparql\n(.*?)```", page, re.S)
    ((_, written, _, method, confidence),) = rows(muniment, evidence)
    assert written == "Gogh, Vincent van, 1853-1890" and method and 0.9 < float(confidence) <= 1
    assert [row[1] for row in rows(muniment, modern)] == ["1888~"]
    assert [row[1] for row in rows(muniment, ancient)] == ["-0449/-0429"]


def test_one_creator_in_two_scripts_and_a_link_is_one_agent(muniment, ingest):
    latin, cyrillic = "Đorđe Andrejević-Kun", "Ђорђе Андрејевић-Кун"
    names = "".join(text("dc:creator", f"{name} (1904-1964)", "sr") for name in (latin, cyrillic))
    ingest(one=names + link("dc:creator", "http://www.wikidata.org/wiki/Q1283347"))
    agent = f"{BASE}/entity/agent/wikidata-Q1283347"
    query = """SELECT ?agent ?name (LANG(?name) AS ?tag) ?born ?died { ?item dc:creator ?agent .
        ?agent skos:prefLabel ?name ; rdaGr2:dateOfBirth ?born ; rdaGr2:dateOfDeath ?died }"""
    assert rows(muniment, query) == [
        (agent, latin, "sr-latn", "1904", "1964"),
        (agent, cyrillic, "sr-cyrl", "1904", "1964"),
    ]


def test_a_record_with_its_entities_resolves_stays_valid_and_does_not_snowball(
    muniment, settings, people, ingest, tmp_path
):
    muniment.load_authorities(people)
    place = link("edm:currentLocation", "http://sws.geonames.org/792680/")
    ingest(one=GOGH + place + text("dcterms:created", "1888"))
    with serving(settings) as url, httpx.Client(follow_redirects=True) as client:
        (item,) = re.findall(r'href="(/item/[^"]+)"', client.get(f"{url}/dataset/art.html").text)
        record = client.get(f"{url}{item}.jsonld").json()
        assert record["creator"][1]["prefLabel"] == {"en": ["Vincent van Gogh"]}
        record["@context"] = client.get(record["@context"]).json()["@context"]
        as_quads = jsonld.to_rdf(record, {"format": "application/n-quads"})
        turtle = rdflib.Graph().parse(data=client.get(f"{url}{item}.ttl").text, format="turtle")
        assert isomorphic(turtle, rdflib.Graph().parse(data=as_quads, format="nt"))
        everything = "".join(muniment.export()).replace(BASE, url)
        minted = set(re.findall(rf"<({url}/(?:entity|link|vocab)[^>#]*)", everything))
        assert len(minted) > 8
        assert {client.get(iri).status_code for iri in minted} == {200}
        town = client.get(f"{url}/entity/place/geonames-792680", headers={"Accept": "text/html"})
        assert f'href="{item}"' in town.text and "CC BY 4.0" in town.text
        assert "/entity/agent/wikidata-Q5582" in client.get(f"{url}{item}.html").text
        assert client.get(f"{url}/entity/agent/nobody").status_code == 404
        (tmp_path / "page.rdf").write_bytes(client.get(f"{url}{item}.rdf").content)
    assert [found.valid for found in muniment.validate(tmp_path / "page.rdf")] == [True]
    first = "".join(muniment.export("art", "rdfxml"))
    (tmp_path / "export.rdf").write_text(first, encoding="utf-8")
    assert muniment.ingest(tmp_path / "export.rdf", "copy").valid == 1
    copied = "".join(muniment.export("copy")).splitlines()
    former_iris = [line for line in copied if f"sameAs> <{BASE}/item/art/" in line]
    assert len(copied) - len(former_iris) == len("".join(muniment.export("art")).splitlines())
    assert muniment.check() == []


def test_new_authority_data_relinks_without_a_harvest(muniment, people, ingest, tmp_path):
    ingest(one=GOGH)
    last_run = muniment.status()["datasets"][0]["last_run"]
    (tmp_path / "art" / "one.xml").unlink()
    muniment.load_authorities(people)
    assert authorities(muniment) == ["Q5582"]
    assert rows(muniment, "SELECT ?a { ?a a edm:Agent }") == [
        (f"{BASE}/entity/agent/wikidata-Q5582",)
    ]
    assert muniment.status()["datasets"][0]["last_run"] == last_run


def test_decisions_relink_their_records_and_outlast_runs(muniment, settings, people, ingest):
    muniment.load_authorities(people)
    ingest(one=BRUEGEL, two=BRUEGEL, three=GOGH)
    with Journal(settings.data) as journal:
        rates = link_rates(journal, "art")["agent"]
    assert (rates["mentions"], rates["linked"], rates["doubtful"]) == (3, 1, 2)
    (doubt,) = muniment.links("art", search="bruegel")
    assert (doubt["records"], len(doubt["candidates"])) == (2, 2)
    with pytest.raises(UsageError, match="Q43270"):
        muniment.accept_link(doubt["id"])
    with pytest.raises(UsageError, match="no authority's IRI"):
        muniment.accept_link(doubt["id"], "http://example.org/a> <b")
    with pytest.raises(MunimentError, match="No name has the id"):
        muniment.reject_link("0000")
    accepted = muniment.accept_link(doubt["id"], "https://www.wikidata.org/wiki/Q43270")
    assert (accepted["status"], accepted["updated"]) == ("accepted", 2)
    (wrong,) = muniment.links(status="linked", search="gogh")
    assert muniment.reject_link(wrong["id"])["updated"] == 1
    assert muniment.links(search="bruegel") == []
    assert muniment.harvest("art", full=True).unchanged == 3
    muniment.remove("art")
    ingest("other", one=BRUEGEL, three=GOGH)
    muniment.rebuild()
    assert authorities(muniment) == ["Q43270"]
    muniment.undo_link(wrong["id"])
    muniment.undo_link(doubt["id"])
    assert authorities(muniment) == ["Q5582"]
    assert muniment.check() == []


def test_a_decision_made_during_a_run_is_applied_by_the_next(muniment, settings, ingest):
    ingest(one=BRUEGEL)
    (entry,) = muniment.links(status="unmatched", search="bruegel")
    with Journal(settings.data) as journal, datasets.exclusive(journal, "art"):
        assert muniment.accept_link(entry["id"], WIKIDATA + "Q43270")["notices"]
    muniment.harvest("art")
    assert authorities(muniment) == ["Q43270"]


def test_relinking_takes_only_the_wanted_records(settings, ingest):
    ingest(one=BRUEGEL, two=GOGH)
    summary = relink(settings, "art", lambda lines: any("Gogh" in line for line in lines))
    assert (summary.read, summary.unchanged, summary.deleted) == (1, 1, 0)


def test_a_dataset_can_do_without_linking(muniment, ingest):
    added = "ASK { { ?s a edm:Agent } UNION { ?s dqv:hasQualityAnnotation ?o } }"
    ingest(options={"linking": False}, one=GOGH)
    assert muniment.harvest("art").unchanged == 1
    assert not muniment.query(added)
    assert ingest(one=GOGH).updated == muniment.harvest("art").unchanged == 1
    assert muniment.query(added)


def test_a_linkers_fault_costs_only_its_links(muniment, tmp_path, monkeypatch):
    monkeypatch.setattr(agents, "mentions", lambda nodes, index: 1 / 0)
    (tmp_path / "one.xml").write_text(edm(GOGH + text("dc:date", "1888")), encoding="utf-8")
    summary = muniment.ingest(tmp_path / "one.xml", "art")
    assert summary.valid == 1 and "enrichment-fault" in {cause.rule for cause in summary.findings}
    assert muniment.query("ASK { ?item dc:date/edm:begin ?day }")


def test_the_filter_keeps_every_row_and_column(muniment, cli, people):
    muniment.load_authorities(people)
    given = '\ufeffId\tText \tBIRTH\r\n"1\tVincent van Gogh\t1853\r\n\r\n3\tUnknown\r\n4\t\t\tmore'
    heading, found, *rest = (
        line.split("\t") for line in cli.run("link", "agent", input=given).stdout.splitlines()
    )
    assert heading == ["Id", "Text ", "BIRTH", "uri", "confidence"]
    assert found[:4] == ['"1', "Vincent van Gogh", "1853", WIKIDATA + "Q5582"]
    assert rest == [[""] * 5, ["3", "Unknown", "", "", ""], ["4", "", "", "", "", "more"]]


def test_the_filter_reads_a_spreadsheets_text_and_explains_what_it_cannot(cli, tmp_path):
    path = tmp_path / "dates.txt"
    path.write_text("text\tlang\n3. März 1921\tger\n", encoding="utf-16")
    assert cli.run("link", "date", path).stdout.split()[-3:] == ["1921-03-03"] * 3
    path.write_text("text\n3. März 1921\n", encoding="cp1252")
    assert "line 2: this is not UTF-8" in cli.run("link", "date", path, expect=1).stderr
    assert "no column `text`" in cli.run("link", "date", input="1921\n", expect=1).stderr


def test_a_curator_reviews_on_the_command_line(muniment, cli, people, ingest):
    muniment.load_authorities(people)
    ingest(one=BRUEGEL)
    listing = cli.run("links", "list", "art", "--search", "Bruegel").stdout
    assert "Q43270" in listing and "birth 1564" in listing
    entry = cli.json("links", "reject", listing.split()[0], WIKIDATA + "Q255828")
    assert [match["iri"] for match in entry["candidates"]] == [WIKIDATA + "Q43270"]


def test_the_review_list_names_a_surrounding_area_by_its_own_name(muniment, ingest):
    ingest(a=text("dcterms:spatial", "Le Vieux Puits, France"))
    (entry,) = muniment.links(status="linked", search="france")
    assert entry["name"] == 'France, as the area around "Le Vieux Puits, France"'
