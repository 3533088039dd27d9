"""Flat records: oai_dc, qualified Dublin Core and ESE."""

import pytest

from support.records import (
    CC_BY,
    NAMESPACES,
    PAGE,
    PICTURE,
    TURTLE_PREFIXES,
    dublin_core,
    oai_record,
    text,
)

TITLE = text("dc:title", "Harbour")
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"


def record(**fields):
    listed = {name: [v] if isinstance(v, str) else v for name, v in fields.items()}
    return oai_record(
        dublin_core(TITLE, *(text(f"dc:{name}", v) for name in listed for v in listed[name]))
    )


def test_a_full_record_with_the_two_providers_as_defaults_is_valid(read):
    document = record(type="Photograph", identifier=[PICTURE, PAGE], rights=CC_BY)
    [judgement] = read.judge(document, data_provider="Town Museum", provider="Regional Hub")
    assert (judgement.id, judgement.valid) == ("oai:museum.example:17", True)
    assert [found.rule for found in judgement.findings] == ["default"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"type": "StillImage"}, "IMAGE"),
        ({"type": "http://purl.org/dc/dcmitype/MovingImage"}, "VIDEO"),
        ({"type": "info:eu-repo/semantics/doctoralThesis"}, "TEXT"),
        ({"type": "http://purl.org/coar/resource_type/c_6501"}, "TEXT"),
        ({"type": "Zeitschriften"}, "TEXT"),
        ({"type": "ΦΩΤΟΓΡΑΦΙΑ"}, "IMAGE"),
        ({"type": "works on paper"}, "IMAGE"),
        ({"type": "conference paper"}, "TEXT"),
        ({"type": "book", "format": "image/jpeg"}, "TEXT"),
        ({"type": ["text", "sound"], "format": "audio/mpeg"}, "SOUND"),
        ({"identifier": "https://museum.example/vase.glb"}, "3D"),
        ({"type": "Dataset"}, None),
    ],
)
def test_the_type_is_worked_out_from_words_formats_and_files(read, fields, expected):
    assert read.values(record(**fields), "edm:type") == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"identifier": ["A 12", f"\n  URL: {PAGE} "]}, {"isShownAt": PAGE}),
        ({"identifier": ["https://museum.example/", PAGE]}, {"isShownAt": PAGE}),
        ({"identifier": "doi:10.1234/ab"}, {"isShownAt": "https://doi.org/10.1234/ab"}),
        ({"identifier": PAGE, "relation": PICTURE}, {"isShownAt": PAGE, "isShownBy": PICTURE}),
        ({"identifier": PAGE, "relation": "https://other.example/a.pdf"}, {"isShownAt": PAGE}),
        ({"source": "https://m.example/see/17"}, {"isShownAt": "https://m.example/see/17"}),
        ({"relation": "https://m.example/see/18"}, {}),
        (
            {"identifier": "https://m.example/thumbs/1.jpg"},
            {"object": "https://m.example/thumbs/1.jpg"},
        ),
        (
            {"type": "text", "identifier": [PICTURE, "https://m.example/a b.pdf"]},
            {"isShownBy": "https://m.example/a%20b.pdf", "hasView": PICTURE},
        ),
    ],
)
def test_the_page_and_the_media_are_found_among_the_links(read, fields, expected):
    names = ("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:hasView")
    found = {p[4:]: o[1:-1] for _, p, o in read.triples(record(**fields)) if p in names}
    assert found == expected


@pytest.mark.parametrize(
    "said",
    [
        "https://creativecommons.org/licenses/by/4.0/deed.de",
        "Licensed under creativecommons.org/licenses/by/4.0.",
        "CC BY 4.0",
        "Creative Commons Attribution 4.0 International (CC BY 4.0)",
        ["CC-BY 4.0", CC_BY, "open access"],
        [f"Metadata: {CC0}", CC_BY],
    ],
)
def test_a_licence_that_the_record_names_becomes_its_rights(read, said):
    assert read.values(record(rights=said), "edm:rights") == [f"<{CC_BY}>"]


@pytest.mark.parametrize(
    "said",
    [
        ["Public domain"],
        ["All rights reserved"],
        ["CC BY"],
        ["CC BY 4.0 (except the pictures)"],
        ["info:eu-repo/semantics/openAccess"],
        [f"The metadata is under {CC0}"],
        [CC_BY, CC0],
    ],
)
def test_rights_are_never_invented(read, said):
    assert read.values(record(rights=said), "edm:rights") == []
    assert read.values(record(rights=said), "dc:rights") == said


def test_defaults_fill_gaps_and_replace_nothing(read):
    defaults = {"rights": CC0, "type": "text", "language": "Dutch"}
    for document, expected in [
        (record(), ["TEXT", f"<{CC0}>", "nl"]),
        (record(type="image", rights=CC_BY, language="fr"), ["IMAGE", f"<{CC_BY}>", "fr"]),
    ]:
        names = ("edm:type", "edm:rights", "dc:language")
        assert [v for name in names for v in read.values(document, name, **defaults)] == expected


@pytest.mark.parametrize(
    ("written", "published"),
    [
        ("dcterms:abstract", "dc:description"),
        ("dcterms:creator", "dc:creator"),
        ("dcterms:spatial", "dcterms:spatial"),
        ("dc:issued", "dcterms:issued"),
        ("dc:date.issued", "dcterms:issued"),
        ("dc:contributor.author", "dc:contributor"),
        ("dc:Subject", "dc:subject"),
        ("dcterms:audience", "dcterms:audience"),
    ],
)
def test_qualified_fields_get_the_nearest_edm_property(read, written, published):
    document = f"<entry {NAMESPACES}>{TITLE}{text(written, 'value', 'en')}</entry>"
    assert read.values(document, published) == ["value@en"]


@pytest.mark.parametrize("name", ["dcterms:license", "dc:rights.uri"])
def test_a_licence_is_found_in_qualified_fields(read, name):
    assert read.values(dublin_core(TITLE, text(name, CC_BY)), "edm:rights") == [f"<{CC_BY}>"]


def test_a_lone_field_with_markup_is_not_taken_for_a_wrapper(read):
    document = dublin_core(text("dc:title", "<i>Harbour</i> at <b>dusk</b>"))
    assert read.values(document, "dc:title") == ["Harbour at dusk"]


def test_fields_are_found_inside_a_wrapper(read):
    document = oai_record(f"<wrapper>{dublin_core(TITLE, text('dc:date', '1900'))}</wrapper>")
    assert read.values(document, "dc:date") == ["1900"]


@pytest.mark.parametrize(
    "document",
    [
        dublin_core(TITLE, "<shelf>B 12</shelf>"),
        dublin_core(TITLE, "B 12"),
        dublin_core(TITLE, '<dc:subject scheme="B 12">ships</dc:subject>'),
        f'<entry shelf="B 12" {NAMESPACES}>{TITLE}</entry>',
    ],
    ids=["field", "loose text", "attribute of a field", "attribute of the record"],
)
def test_what_has_no_place_in_edm_is_quoted_in_a_finding(read, document):
    findings = read.findings(document, repair=True)
    assert any(found.rule == "not-mapped" and "B 12" in found.message for found in findings)


def test_ese_is_split_into_an_object_and_its_aggregation(read):
    fields = {
        "ese:uri": "urn:x:1",
        "ese:type": "IMAGE",
        "ese:provider": "Regional Hub",
        "ese:isShownAt": f" {PAGE} ",
        "ese:rights": CC_BY,
        "dc:rights": "Town Museum",
    }
    document = (
        f"<ese:record {NAMESPACES}>{''.join(map(text, fields, fields.values()))}</ese:record>"
    )
    assert read.triples(document) == {
        ("<urn:x:1>", "rdf:type", "<edm:ProvidedCHO>"),
        ("<urn:x:1>", "edm:type", "IMAGE"),
        ("<urn:x:1>", "owl:sameAs", "<urn:x:1>"),
        ("<urn:x:1#aggregation>", "rdf:type", "<ore:Aggregation>"),
        ("<urn:x:1#aggregation>", "edm:aggregatedCHO", "<urn:x:1>"),
        ("<urn:x:1#aggregation>", "edm:provider", "Regional Hub"),
        ("<urn:x:1#aggregation>", "edm:isShownAt", f"<{PAGE}>"),
        ("<urn:x:1#aggregation>", "edm:rights", f"<{CC_BY}>"),
        ("<urn:x:1#aggregation>", "dc:rights", "Town Museum"),
    }


def test_a_list_of_records_may_have_containers_of_any_name(read):
    rows = "".join(f"<row>{TITLE}{text('dc:identifier', id)}</row>" for id in "ab")
    assert [each.id for each in read.judge(f"<rows {NAMESPACES}>{rows}</rows>")] == ["a", "b"]


def test_dublin_core_in_turtle_is_mapped_like_dublin_core_in_xml(read):
    document = f"""{TURTLE_PREFIXES}
        <urn:x:1> dcterms:title "Harbour" ; dc:type "map" ; dcterms:license <{CC_BY}> ;
            dcterms:isPartOf [ dcterms:title "Coastal charts" ] ."""
    assert [judgement.id for judgement in read.judge(document)] == ["urn:x:1"]
    assert read.values(document, "edm:type") == ["IMAGE"]
    assert read.values(document, "edm:rights") == [f"<{CC_BY}>"]
