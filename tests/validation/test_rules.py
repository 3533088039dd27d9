"""Each rule fires alone, with the severity that Europeana's XML validator implies."""

import pytest

from muniment.kg.namespaces import PREFIXES
from support.records import CC_BY, PICTURE, described, edm, link, rdf, resource, text

LABEL = text("skos:prefLabel", "name", "en")
CC = "http://creativecommons.org"
RS = "http://rightsstatements.org/vocab"


def with_picture(*properties, rest=""):
    return edm(rest=resource("edm:WebResource", PICTURE, *properties) + rest)


def with_entity(name, kind, *properties):
    return edm(link(name, "#e"), rest=resource(kind, "#e", *properties))


def with_service(*properties):
    service = resource("svcs:Service", "#s", *properties)
    return with_picture(link("svcs:has_service", "#s"), rest=service)


def with_rights(iri, rest=""):
    return edm("", link("edm:rights", iri), rest, without="edm:rights")


def of_type(kind, more=""):
    return edm(text("edm:type", kind) + more, without="edm:type")


ERRORS = [
    ("one-object", edm().replace("edm:ProvidedCHO", "rdf:Description")),
    ("same-id", edm(rest=described().split("\n")[0])),
    ("aggregation-required", rdf(described().split("\n")[0])),
    ("one-aggregation", edm(rest=described().split("\n")[1].replace("one-aggregation", "two"))),
    ("title-or-description", edm(without="dc:title")),
    ("title-or-description", edm(text("dc:title", " "), without="dc:title")),
    ("subject-or-type", edm(text("dc:coverage", "Delft"), without="dc:type")),
    ("type-required", edm(without="edm:type")),
    ("type-value", of_type("Image")),
    ("edm:type.MaxCount", edm(text("edm:type", "SOUND"))),
    ("language-of-text", of_type("TEXT")),
    (
        "shown-at-or-by",
        edm("", link("edm:object", PICTURE), without="edm:isShownAt edm:isShownBy"),
    ),
    ("data-provider-required", edm(without="edm:dataProvider")),
    ("provider-required", edm("", text("edm:provider", " "), without="edm:provider")),
    ("rights-required", edm(without="edm:rights")),
    ("rights-statement", with_picture(link("edm:rights", "http://x.example/terms"))),
    ("iri", with_rights(f"{CC_BY} ")),
    ("ugc-value", edm("", text("edm:ugc", "false"))),
    ("rdf-xml", edm(text("dc:creator", resource("edm:Agent", "#a", LABEL)))),
    ("rdf-xml", edm(link("dc:subject", ""))),
    ("rdf-xml", edm(text("dc:subject", "a", ""))),
    ("rdf-xml", edm('<dc:subject rdf:resource="urn:a">a</dc:subject>')),
    ("rdf-xml", edm(text("edm:type", "IMAGE"))),
    ("blank-node", edm('<dc:subject rdf:nodeID="a"/>')),
    ("web-resource-link", with_picture(text("dcterms:hasPart", "a page"))),
    ("intended-usage", with_picture(link("edm:intendedUsage", "urn:a"))),
    ("whole-number", with_picture(text("edm:pointCount", "0"))),
    ("coordinate", with_entity("dcterms:spatial", "edm:Place", LABEL, text("wgs84_pos:lat", "N"))),
    (
        "object-string-or-link",
        edm(f'<dc:date rdf:datatype="{PREFIXES["xsd"]}gYear">1900</dc:date>'),
    ),
    ("service-standard", with_service()),
]
WARNINGS = [
    ("aggregated-object-in-record", edm().replace('resource="one"', 'resource="urn:other"')),
    ("blank-language", of_type("TEXT", text("dc:language", " "))),
    ("unknown-class", with_entity("dc:creator", "foaf:Person", LABEL)),
    ("no-class", with_entity("dc:creator", "rdf:Description", text("foaf:name", "a"))),
    ("unknown-on-object", edm(text("dcterms:audience", "pupils"))),
    ("see-also", with_picture(link("rdfs:seeAlso", "urn:a"))),
    ("image-without-media", edm(without="edm:isShownBy")),
    ("one-title-per-language", edm(text("dc:title", "a", "en") + text("dc:title", "b", "en"))),
    (
        "one-title-per-language",
        with_picture(text("dc:title", "a", "en"), text("dc:title", "b", "en")),
    ),
    ("description-as-text", edm(link("dc:description", "urn:a"))),
    ("label-required", with_entity("dc:creator", "edm:Agent")),
    (
        "one-label-per-language",
        with_entity("dc:creator", "edm:Agent", LABEL, text("skos:prefLabel", "other", "en")),
    ),
    ("orphan", edm(rest=resource("edm:Place", "#p", LABEL, link("dcterms:isPartOf", "#p")))),
    ("service-in-record", with_picture(link("svcs:has_service", "urn:a"))),
    ("service-known", with_service(link("dcterms:conformsTo", "urn:a"))),
    ("oembed-label", with_service(link("dcterms:conformsTo", "https://oembed.com/"))),
    ("expects-agent", with_entity("dc:creator", "edm:Place", LABEL)),
    ("expects-place", with_entity("dcterms:spatial", "edm:Agent", LABEL)),
    ("expects-time-span", with_entity("dc:date", "edm:Agent", LABEL)),
    ("expects-concept", with_entity("dc:subject", "edm:Agent", LABEL)),
    ("expects-object", with_entity("dc:relation", "edm:Agent", LABEL)),
    ("expects-nothing", with_entity("dcterms:provenance", "edm:Agent", LABEL)),
]


@pytest.mark.parametrize(
    "document",
    [
        edm(),
        edm(text("dc:description", "a"), without="dc:title"),
        edm(link("dcterms:temporal", "urn:a"), without="dc:type"),
        edm(without="edm:isShownAt"),
        of_type("TEXT", text("dc:language", "en")),
        with_service(link("dcterms:conformsTo", "http://iiif.io/api/image")),
    ],
    ids=["usual", "description only", "period only", "media only", "text", "IIIF"],
)
def test_a_sound_record_has_no_findings(read, document):
    assert read.findings(document) == []


@pytest.mark.parametrize(("rule", "document"), ERRORS, ids=[rule for rule, _ in ERRORS])
def test_what_europeana_refuses_is_an_error(read, rule, document):
    [judgement] = read.judge(document)
    assert not judgement.valid
    assert {found.rule for found in judgement.findings if found.severity == "error"} == {rule}


@pytest.mark.parametrize(("rule", "document"), WARNINGS, ids=[rule for rule, _ in WARNINGS])
def test_what_europeana_only_advises_against_is_a_warning(read, rule, document):
    assert read.rules(document) == {("warning", rule)}


def test_a_resource_at_the_end_of_a_chain_of_links_is_no_orphan(read):
    pages = "".join(
        resource(
            "edm:WebResource", f"urn:page:{n}", link("edm:isNextInSequence", f"urn:page:{n - 1}")
        )
        for n in range(5)
    )
    assert read.findings(edm("", link("edm:hasView", "urn:page:4"), pages)) == []
    [finding] = read.findings(edm("", link("edm:hasView", "urn:page:3"), pages))
    assert (finding.rule, "urn:page:4" in finding.message) == ("orphan", True)


def test_notes_on_who_made_a_value_are_no_fault(read):
    document = edm('<dc:subject edm:wasGeneratedBy="Person">a</dc:subject>')
    assert read.rules(document) == {("info", "not-mapped")}


ACCEPTED = [
    *(f"{CC}/publicdomain/{tool}/1.0/" for tool in ("zero", "mark")),
    *(f"{RS}/{name}/1.0/" for name in ("NoC-NC", "NoC-OKLR", "InC", "InC-EDU", "InC-OW-EU", "CNE")),
    *(f"{CC}/licenses/by{more}/4.0/" for more in ("", "-sa", "-nd", "-nc", "-nc-sa", "-nc-nd")),
    *(f"{CC}/licenses/by/{end}/" for end in ("1.0/fi", "2.0/uk", "2.1/jp", "2.5/scotland", "3.0")),
    *(f"{CC}/licenses/by-nd-nc/1.0/", f"{CC}/licenses/by-sa/3.0/igo/"),
]
REFUSED = [
    *(CC_BY.replace("p:", "ps:"), CC_BY.replace("//", "//www."), CC_BY[:-1], f"{CC_BY}deed.de"),
    *(f"{CC}/licenses/by/{end}/" for end in ("2.1", "4.0/de", "3.0/uk", "5.0")),
    *(f"{RS}/{name}/1.0/" for name in ("NoC-US", "UND", "NKC", "inc")),
    *(f"{CC}/licenses/by-nd-nc/2.0/", "http://rightsstatements.org/page/InC/1.0/"),
    "http://www.europeana.eu/rights/rr-f/",
]


@pytest.mark.parametrize("statement", ACCEPTED + REFUSED)
def test_only_listed_rights_pass_directly_or_through_a_licence(read, statement):
    expected = set() if statement in ACCEPTED else {("error", "rights-statement")}
    licence = resource("cc:License", "#l", link("odrl:inheritFrom", statement))
    assert read.rules(with_rights(statement)) == expected
    assert read.rules(with_rights("#l", licence)) == expected


def test_all_findings_of_a_record_are_reported_with_the_gravest_first(read, cli):
    document = edm(link("dc:description", "urn:a"), without="dc:type edm:provider edm:rights")
    [record] = cli.json("validate", read.file(document), expect=1)
    assert (record["id"], record["valid"]) == ("one", False)
    assert [(found["severity"], found["rule"]) for found in record["findings"]] == [
        ("error", "provider-required"),
        ("error", "rights-required"),
        ("error", "subject-or-type"),
        ("warning", "description-as-text"),
    ]


def test_a_message_names_the_resource_the_property_and_the_value_as_the_provider_wrote_them(read):
    [finding] = read.findings(
        with_entity("dc:creator", "edm:Agent", LABEL, text("owl:sameAs", "x"))
    )
    assert finding.message.startswith('Agent "#e", owl:sameAs "x": Give a link')


def test_a_record_can_be_invalid_as_delivered_and_valid_as_published(read):
    document = with_rights(CC_BY.replace("p:", "ps:"))
    assert read.rules(document) == {("error", "rights-statement")}
    assert read.rules(document, repair=True) == {("info", "rights-uri")}


def test_the_profile_decides_where_the_description_belongs(read):
    cho, aggregation, _ = described().split("\n")
    internal = rdf(
        *(resource("edm:ProvidedCHO", "one"), aggregation),
        cho.replace("edm:ProvidedCHO", "ore:Proxy").replace('"one"', '"proxy"'),
        resource(
            *("edm:EuropeanaAggregation", "europeana", link("edm:aggregatedCHO", "one")),
            *(text("edm:country", "Austria"), text("edm:language", "de")),
        ),
    )
    assert read.rules(internal, profile="internal") == set()
    assert ("error", "title-or-description") in read.rules(internal)
    assert ("error", "proxy-required") in read.rules(edm(), profile="internal")
