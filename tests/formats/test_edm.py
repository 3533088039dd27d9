"""EDM in each syntax and form."""

import json

import pytest

from muniment.kg.errors import SourceError
from muniment.kg.namespaces import PREFIXES
from support.records import (
    CC_BY,
    PAGE,
    TURTLE_PREFIXES,
    described,
    edm,
    link,
    oai_record,
    rdf,
    resource,
    text,
)

DC, EDM, ORE, SKOS = (PREFIXES[prefix] for prefix in ("dc", "edm", "ore", "skos"))
TYPE = PREFIXES["rdf"] + "type"
AGENT = resource("edm:Agent", "http://agents.example/1", text("skos:prefLabel", "Workshop"))
DESCRIPTION = text("dc:title", "Café", "fr") + link("dc:creator", "http://agents.example/1")
AGGREGATION = resource(
    "ore:Aggregation", "urn:x:a", link("edm:aggregatedCHO", "urn:x:1"), link("edm:rights", CC_BY)
)
XML = rdf(resource("edm:ProvidedCHO", "urn:x:1", DESCRIPTION), AGGREGATION, AGENT)
TURTLE = f"""{TURTLE_PREFIXES}
<urn:x:1> a edm:ProvidedCHO ; dc:title "Café"@fr ; dc:creator <http://agents.example/1> .
<urn:x:a> a ore:Aggregation ; edm:aggregatedCHO <urn:x:1> ; edm:rights <{CC_BY}> .
<http://agents.example/1> a edm:Agent ; skos:prefLabel "Workshop" .
"""
NTRIPLES = f"""<urn:x:1> <{TYPE}> <{EDM}ProvidedCHO> .
<urn:x:1> <{DC}title> "Caf\\u00E9"@fr .
<urn:x:1> <{DC}creator> <http://agents.example/1> .
<urn:x:a> <{TYPE}> <{ORE}Aggregation> .
<urn:x:a> <{EDM}aggregatedCHO> <urn:x:1> .
<urn:x:a> <{EDM}rights> <{CC_BY}> .
<http://agents.example/1> <{TYPE}> <{EDM}Agent> .
<http://agents.example/1> <{SKOS}prefLabel> "Workshop" .
"""
JSON_LD = json.dumps(
    {
        "@context": PREFIXES,
        "@id": "urn:x:a",
        "@type": "ore:Aggregation",
        "edm:rights": {"@id": CC_BY},
        "edm:aggregatedCHO": {
            "@id": "urn:x:1",
            "@type": "edm:ProvidedCHO",
            "dc:title": {"@value": "Café", "@language": "fr"},
            "dc:creator": {
                "@id": "http://agents.example/1",
                "@type": "edm:Agent",
                "skos:prefLabel": "Workshop",
            },
        },
    }
)
SAME_RECORD = {
    "XML": XML,
    "XML in UTF-16": ('<?xml version="1.0" encoding="UTF-16"?>' + XML).encode("utf-16"),
    "XML in Latin-1": ('<?xml version="1.0" encoding="ISO-8859-1"?>' + XML).encode("latin-1"),
    "XML in an OAI record": oai_record(XML, "urn:x:1"),
    "XML with a base": XML.replace("<rdf:RDF", '<rdf:RDF xml:base="http://agents.example/"')
    .replace("http://agents.example/1", "1")
    .encode("utf-16"),
    "XML with an entity": '<!DOCTYPE r [<!ENTITY a "http://agents.example/">]>'
    + XML.replace("http://agents.example/", "&a;"),
    "Turtle": TURTLE,
    "Turtle with a byte order mark": TURTLE.encode("utf-8-sig"),
    "Turtle under a banner": "#" * 80 + "\n" + TURTLE,
    "N-Triples": NTRIPLES,
    "N-Quads": NTRIPLES.replace(" .\n", " <urn:graph> .\n"),
    "N-Quads in a blank graph": NTRIPLES.replace(" .\n", " _:g .\n"),
    "JSON-LD": JSON_LD,
    "internal form": rdf(
        resource("edm:ProvidedCHO", "urn:x:1"),
        resource("ore:Proxy", "/proxy/1", DESCRIPTION, link("ore:proxyFor", "urn:x:1")),
        resource("edm:EuropeanaAggregation", "/e/1", link("edm:aggregatedCHO", "urn:x:1")),
        *(AGGREGATION, AGENT),
    ),
}


@pytest.mark.parametrize("form", SAME_RECORD)
def test_a_record_gives_the_same_triples_in_every_syntax_and_form(read, form):
    assert read.triples(SAME_RECORD[form]) == {
        ("<urn:x:1>", "rdf:type", "<edm:ProvidedCHO>"),
        ("<urn:x:1>", "dc:title", "Café@fr"),
        ("<urn:x:1>", "dc:creator", "<http://agents.example/1>"),
        ("<urn:x:1>", "owl:sameAs", "<urn:x:1>"),
        ("<urn:x:1#aggregation>", "rdf:type", "<ore:Aggregation>"),
        ("<urn:x:1#aggregation>", "edm:aggregatedCHO", "<urn:x:1>"),
        ("<urn:x:1#aggregation>", "edm:rights", f"<{CC_BY}>"),
        ("<urn:x:1#aggregation>", "owl:sameAs", "<urn:x:a>"),
        ("<http://agents.example/1>", "rdf:type", "<edm:Agent>"),
        ("<http://agents.example/1>", "skos:prefLabel", "Workshop"),
    }


def test_the_providers_proxy_wins_over_europeanas_and_the_loser_is_reported(read):
    document = edm(
        without="edm:type",
        rest=resource(
            *("ore:Proxy", "/europeana", text("edm:europeanaProxy", "true")),
            *(text("edm:type", "TEXT"), text("dc:subject", "ships")),
        )
        + resource("ore:Proxy", "/provider", text("edm:type", "IMAGE")),
    )
    assert read.values(document, "edm:type") == ["IMAGE"]
    assert read.values(document, "dc:subject") == ["ships"]
    assert any('"TEXT"' in found.message for found in read.findings(document, repair=True))


def test_an_object_and_its_aggregation_may_share_an_id(read):
    triples = read.triples(edm().replace("one-aggregation", "one"))
    assert ("<one>", "dc:title", "Harbour at dusk") in triples
    assert ("<one#aggregation>", "edm:isShownAt", f"<{PAGE}>") in triples


def entities_by_record(read, document):
    records = json.loads(read.convert(document, "jsonld"))["@graph"]
    return [json.dumps(record).count('"prefLabel": {') for record in records]


def test_each_record_of_a_file_gets_the_entities_it_links_to(read):
    creator = link("dc:creator", "http://agents.example/1")
    document = rdf(described(creator, id="a"), described(id="b"), described(creator, id="c"), AGENT)
    assert [judgement.id for judgement in read.judge(document)] == ["a", "b", "c"]
    assert entities_by_record(read, document) == [1, 0, 1]


def test_a_chain_of_entities_is_not_pulled_into_every_record(read):
    def record(n):
        earlier = link("edm:isNextInSequence", f"urn:year:{n - 1}")
        year = resource("edm:TimeSpan", f"urn:year:{n}", text("skos:prefLabel", n), earlier)
        return described(link("dc:date", f"urn:year:{n}"), id=f"r{n}") + year

    assert entities_by_record(read, rdf(*map(record, range(4)))) == [1, 1, 1, 1]


def test_an_entity_repeated_with_every_record_is_one_entity(read):
    creator = link("dc:creator", "http://agents.example/1")
    document = rdf(*(described(creator, id=id) + AGENT for id in "abc"))
    assert [{found.rule for found in each.findings} for each in read.judge(document)] == [
        {"several-records"}
    ] * 3


def test_an_entity_that_nothing_links_to_is_kept(read):
    document = rdf(described(id="a"), described(id="b"), AGENT)
    assert entities_by_record(read, document) == [0, 1]


def test_a_broken_record_in_a_list_breaks_only_itself(read):
    broken = edm("<dc:subject>open", id="b")
    judgements = read.judge(f"<export>{edm(id='a')}{broken}{edm(id='c')}</export>")
    assert [judgement.valid for judgement in judgements] == [True, False, True]
    assert "record 2" in judgements[1].findings[0].message


def test_a_file_that_breaks_off_gives_its_whole_records_and_an_error(read, muniment):
    document = rdf(*(described(id=id) for id in "abc"))
    ids = []
    with pytest.raises(SourceError, match="could not be read to the end"):
        for judgement in muniment.validate(read.file(document[:-100])):
            ids.append(judgement.id)
    assert ids[:2] == ["a", "b"]
    assert "c" not in ids


def test_a_bad_turtle_statement_is_reported_and_the_rest_is_read(read):
    document = TURTLE.replace("<urn:x:a> a", '<urn:x:1> nowhere:p "x" .\n<urn:x:a> a')
    assert ("error", "rdf-syntax") in read.rules(document)
    assert read.values(document, "edm:rights") == [f"<{CC_BY}>"]


@pytest.mark.parametrize("document", [TURTLE, NTRIPLES, JSON_LD], ids=["ttl", "nt", "json"])
def test_bad_iris_and_tags_are_mended_in_every_syntax(read, document):
    document = document.replace("example/1", "example/a b").replace("@fr", "@fr_BE")
    document = document.replace('"fr"', '"fr_BE"')
    assert read.values(document, "dc:creator") == ["<http://agents.example/a%20b>"]
    assert read.values(document, "dc:title") == ["Café@fr-be"]
    assert {("info", "iri"), ("info", "language-tag")} <= read.rules(document, repair=True)


def test_a_json_key_that_the_context_lacks_is_reported(read):
    document = JSON_LD.replace('"dc:title"', '"shelf": "B 12", "dc:title"')
    assert any("B 12" in found.message for found in read.findings(document, repair=True))


def test_a_repeated_json_key_keeps_all_its_values(read):
    document = JSON_LD.replace('"dc:title"', '"dc:subject": "a", "dc:subject": "b", "dc:title"')
    assert read.values(document, "dc:subject") == ["a", "b"]
    assert ("info", "json-syntax") in read.rules(document, repair=True)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ("<catalogue><entry/></catalogue>", "XML with the root catalogue"),
        (rdf(AGENT), "no edm:ProvidedCHO"),
        ('{"@id": "a",}', "line 1"),
        ('{"@id": "a", "b": ' + "[" * 100 + "]" * 100 + "}", "nested"),
    ],
    ids=["other XML", "no object", "bad JSON", "deep JSON"],
)
def test_what_is_no_record_is_refused_with_the_cause(read, document, cause):
    [finding] = read.findings(document)
    assert (finding.severity, finding.rule) == ("error", "unreadable")
    assert cause in finding.message
