"""Each fault is mended, and each mending is reported."""

from xml.sax.saxutils import escape

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.records import CC_BY, NAMESPACES, edm, link, resource, text

X = "http://x.example"
NESTED = resource("edm:Agent", f"{X}/a", text("skos:prefLabel", "Workshop"))
BAG = "<rdf:Bag><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Bag>"

# The rule, what is on the object, and the property and values that are published.
ON_THE_OBJECT = [
    ("iri", link("dc:subject", f"{X}/a b[1]%"), "dc:subject", [f"<{X}/a%20b%5B1%5D%25>"]),
    ("iri", link("dc:subject", f"{X}/a\u00a0b"), "dc:subject", [f"<{X}/a%C2%A0b>"]),
    ("iri", link("dc:subject", f"{X}/a#b#c"), "dc:subject", [f"<{X}/a#b%23c>"]),
    ("iri", link("dc:subject", f" {X}/a "), "dc:subject", [f"<{X}/a>"]),
    ("iri", link("dc:subject", "schema:Map"), "dc:subject", ["<schema:Map>"]),
    ("language-tag", text("dc:subject", "a", "en_GB"), "dc:subject", ["a@en-gb"]),
    ("language-tag", text("dc:subject", "a", "ger"), "dc:subject", ["a@de"]),
    ("language-tag", text("dc:subject", "a", "Français"), "dc:subject", ["a@fr"]),
    ("language-tag", text("dc:subject", "a", "??"), "dc:subject", ["a"]),
    ("language", text("dc:language", "eng; Nederlands"), "dc:language", ["en", "nl"]),
    ("markup", text("dc:subject", escape("<p>a <i>b</i></p>c")), "dc:subject", ["a b\nc"]),
    ("markup", text("dc:subject", "caf&amp;eacute;"), "dc:subject", ["café"]),
    ("encoding", text("dc:subject", "CafÃ©"), "dc:subject", ["Café"]),
    ("illegal-character", text("dc:subject", "a\x01b&#2;c\x0bd"), "dc:subject", ["abc d"]),
    ("xml-syntax", text("dc:subject", "a & b < 3&nbsp;m"), "dc:subject", ["a & b < 3\u00a0m"]),
    ("empty-value", text("dc:subject", " "), "dc:subject", []),
    ("value-kind", text("edm:hasMet", f"{X}/a"), "edm:hasMet", [f"<{X}/a>"]),
    ("value-kind", link("dc:identifier", f"{X}/a"), "dc:identifier", [f"{X}/a"]),
    ("datatype", f'<dc:date rdf:datatype="{X}/year">1900</dc:date>', "dc:date", ["1900"]),
    ("code", text("edm:type", "image", "en"), "edm:type", ["IMAGE"]),
    ("term", text("dcterms:subject", "a"), "dc:subject", ["a"]),
    ("rdf-xml", '<dc:subject lang="en">a</dc:subject>', "dc:subject", ["a@en"]),
    ("rdf-xml", f'<dc:subject resource="{X}/a"/>', "dc:subject", [f"<{X}/a>"]),
    ("rdf-xml", '<dc:subject rdf:resource="urn:a">b</dc:subject>', "dc:subject", ["<urn:a>", "b"]),
    ("rdf-xml", text("dc:subject", "a <i>b</i>"), "dc:subject", ["a b"]),
    ("rdf-xml", text("dc:subject", BAG), "dc:subject", ["a", "b"]),
    ("rdf-xml", text("dc:creator", NESTED), "dc:creator", [f"<{X}/a>"]),
    ("rdf-xml", text("dc:subject", "a") + "stray", "dc:subject", ["a"]),
]
ON_THE_AGGREGATION = [
    ("rights-uri", link("edm:rights", "https://www.creativecommons.org/licenses/BY/4.0"), CC_BY),
    ("rights-uri", link("edm:rights", f"{CC_BY}legalcode.de"), CC_BY),
    ("rights-uri", text("edm:rights", "CC BY 4.0"), CC_BY),
    (
        "rights-uri",
        link("edm:rights", "https://rightsstatements.org/page/inc/1.0/?language=en"),
        "http://rightsstatements.org/vocab/InC/1.0/",
    ),
    ("value-kind", text("edm:rights", CC_BY), CC_BY),
    ("iri", link("edm:isShownAt", "www.x.example/1"), "http://www.x.example/1"),
    ("iri", text("edm:isShownAt", "www.x.example/1"), "http://www.x.example/1"),
    ("iri", link("edm:isShownAt", f"{X}/?a=1&amp;amp;b=2"), f"{X}/?a=1&b=2"),
]


def assert_mended(read, document, rule):
    [judgement] = read.judge(document, repair=True)
    assert judgement.valid, judgement.findings
    assert rule in {found.rule for found in judgement.findings}


@pytest.mark.parametrize(("rule", "written", "name", "published"), ON_THE_OBJECT)
def test_a_fault_in_a_description_is_mended_and_reported(read, rule, written, name, published):
    assert read.values(edm(written), name) == published
    assert_mended(read, edm(written), rule)


@pytest.mark.parametrize(("rule", "written", "published"), ON_THE_AGGREGATION)
def test_a_fault_in_rights_or_a_link_is_mended_and_reported(read, rule, written, published):
    name = "edm:rights" if "edm:rights" in written else "edm:isShownAt"
    document = edm(aggregation=written, without=name)
    assert read.values(document, name) == [f"<{published}>"]
    assert_mended(read, document, rule)


@pytest.mark.parametrize(
    "value", ["<1850>", "x < y > z", "AT&T", "<b> for the second hand", "SÃO PAULO", "Åland’s"]
)
def test_text_that_only_looks_faulty_is_left_alone(read, value):
    document = edm(text("dc:subject", escape(value)))
    assert read.values(document, "dc:subject") == [value]
    assert read.findings(document, repair=True) == []


WHOLE = edm(text("dc:subject", "café"))
IN_THE_DOCUMENT = {
    "Latin-1 that does not say so": ("encoding", WHOLE.encode("latin-1")),
    "UTF-8 that claims Latin-1": ("encoding", '<?xml version="1.0" encoding="latin1"?>' + WHOLE),
    "a late declaration": ("xml-syntax", '\n <?xml version="1.0"?>' + WHOLE),
    "an undeclared prefix": ("xml-syntax", "<!-- <a> -->" + WHOLE.replace("xmlns:dc=", "xmlns:d=")),
    "a misspelt namespace": ("term", WHOLE.replace("http://www.europeana", "https://europeana")),
    "classes in an rdf:Description": (
        "rdf-xml",
        WHOLE.replace(f"{NAMESPACES}>", f"{NAMESPACES}><rdf:Description>").replace(
            "</rdf:RDF>", "</rdf:Description></rdf:RDF>"
        ),
    ),
    "an aggregation of something else": (
        "aggregation",
        WHOLE.replace('resource="one"', 'resource="other"'),
    ),
}


@pytest.mark.parametrize("fault", IN_THE_DOCUMENT)
def test_a_faulty_document_gives_the_triples_of_the_sound_one(read, fault):
    rule, document = IN_THE_DOCUMENT[fault]
    assert read.triples(document) == read.triples(WHOLE)
    assert_mended(read, document, rule)


def test_the_operator_can_name_the_character_set(read):
    document = edm(text("dc:subject", "Łódź")).encode("cp1250")
    assert read.values(document, "dc:subject", encoding="windows-1250") == ["Łódź"]
    assert any("--encoding" in found.message for found in read.findings(document, repair=True))


def test_rights_in_words_move_to_dc_rights_and_the_record_stays_invalid(read):
    document = edm(aggregation=text("edm:rights", "Ask the museum"), without="edm:rights")
    assert read.values(document, "dc:rights") == ["Ask the museum"]
    assert read.rules(document, repair=True) == {
        ("error", "rights-required"),
        ("info", "value-kind"),
    }


def test_the_statement_that_a_licence_is_based_on_is_made_canonical(read):
    licence = resource("cc:License", "#l", link("odrl:inheritFrom", CC_BY.replace("p:", "ps:")))
    document = edm("", link("edm:rights", "#l"), licence, without="edm:rights")
    assert_mended(read, document, "rights-uri")


def test_a_decimal_comma_in_a_coordinate_becomes_a_point(read):
    place = resource("edm:Place", "#p", text("wgs84_pos:lat", "48,2"))
    document = edm(link("dcterms:spatial", "#p"), rest=place)
    assert read.values(document, "wgs84_pos:lat") == ["48.2"]
    assert_mended(read, document, "code")


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    value=st.text(),
    tag=st.text() | st.from_regex(r"(en|zh|ger)([-_][a-z0-9]{1,9}){1,4}", fullmatch=True),
    iri=st.tuples(st.sampled_from(["", "#", "urn:", "http://", f"{X}/"]), st.text()).map("".join),
)
def test_whatever_a_value_holds_the_result_is_legal_rdf(read, value, tag, iri):
    value, tag, iri = (escape(part, {'"': "&quot;"}) for part in (value, tag, iri))
    document = edm(text("dc:subject", f"a{value}", tag) + link("dc:relation", iri))
    assert len(read.values(document, "dc:subject")) == 1
