import pytest

from support.records import CC_BY, PAGE, PICTURE, Reader, dublin_core, oai_record


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def mods(more="", id="1", title="Bridges"):
    return f"""<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
    <titleInfo type="alternative"><title>Spans</title></titleInfo>
    <titleInfo><nonSort>The</nonSort><title>{title}</title><subTitle>a survey</subTitle></titleInfo>
    <recordInfo><recordIdentifier>{id}</recordIdentifier></recordInfo>{more}</mods>"""


def mets(description):
    files = "".join(
        f'<fileGrp USE="{use}">'
        + "".join(
            f'<file ID="{use}{n}" MIMETYPE="image/jpeg">'
            f'<FLocat xlink:href="https://example.org/{use}/{n}"/></file>'
            for n in (2, 1)
        )
        + "</fileGrp>"
        for use in ("THUMBS", "DEFAULT")
    )
    pages = "".join(
        f'<div ORDER="{n}"><fptr FILEID="DEFAULT{n}"/><fptr FILEID="THUMBS{n}"/></div>'
        for n in (2, 1)
    )
    return f"""<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">
    <dmdSec ID="part"><mdWrap><xmlData>{mods(id="2", title="Arches")}</xmlData></mdWrap></dmdSec>
    <dmdSec ID="whole"><mdWrap><xmlData>{description}</xmlData></mdWrap></dmdSec>
    <fileSec>{files}</fileSec><structMap TYPE="PHYSICAL"><div>{pages}</div></structMap>
    <structMap TYPE="LOGICAL"><div DMDID="whole" TYPE="monograph">
    <div DMDID="part" LABEL="Arches"/></div></structMap></mets>"""


@pytest.mark.parametrize(
    "document",
    [
        mods(),
        mods().replace('xmlns="http://www.loc.gov/mods/v3"', ""),
        f"<modsCollection>{mods()}</modsCollection>",
        f"<publicObject>{dublin_core()}{mods()}</publicObject>",
        oai_record(f"<wrapper>{mods()}</wrapper>"),
        oai_record(mets(mods())),
    ],
    ids=["alone", "no namespace", "collection", "beside Dublin Core", "wrapped", "METS"],
)
def test_it_is_found_in_any_wrapper(read, document):
    assert read.values(document, "dc:title") == ["The Bridges : a survey"]


def test_the_description(read):
    record = mods(
        f"""<name type="personal" valueURI="https://example.org/roebling">
        <namePart type="given">John</namePart><namePart type="family">Roebling</namePart>
        <namePart type="date">1806-1869</namePart><role><roleTerm type="code">dsr</roleTerm></role>
        </name><typeOfResource>still image</typeOfResource>
        <originInfo><dateCreated point="start">1867</dateCreated>
        <dateCreated point="end" qualifier="approximate">1869</dateCreated></originInfo>
        <originInfo eventType="digitization"><publisher>Scanning Unit</publisher></originInfo>
        <abstract lang="eng">Drawings.</abstract>
        <subject authority="lcsh"><topic>Bridges</topic><geographic>Ohio</geographic></subject>
        <accessCondition xlink:href="{CC_BY}"/><extension><odd>x</odd></extension>
        <location><physicalLocation>Town Library</physicalLocation><url>{PAGE}</url>
        <url access="raw object">{PICTURE}</url></location>"""
    )
    said = {(name, value.strip("<>")) for _, name, value in read.triples(record)}
    assert said >= {
        ("dc:creator", "https://example.org/roebling"),
        ("marcrel:dsr", "https://example.org/roebling"),
        ("skos:prefLabel", "Roebling, John"),
        ("rdaGr2:dateOfBirth", "1806"),
        ("dcterms:created", "1867/1869~"),
        ("dc:description", "Drawings.@en"),
        ("dc:subject", "Bridges--Ohio"),
        ("dcterms:spatial", "Ohio"),
        ("edm:type", "IMAGE"),
        ("edm:rights", CC_BY),
        ("edm:dataProvider", "Town Library"),
        ("edm:isShownAt", PAGE),
        ("edm:isShownBy", PICTURE),
    }
    assert not read.values(record, "dc:publisher")
    [note] = [one.message for one in read.findings(record) if one.rule == "not-mapped"]
    assert "originInfo, extension" in note


def test_mets_gives_its_files_in_the_order_of_the_pages(read):
    said = {name: value.strip("<>") for _, name, value in read.triples(mets(mods()))}
    assert said["edm:isShownBy"] == "https://example.org/DEFAULT/1"
    assert said["edm:hasView"] == "https://example.org/DEFAULT/2"
    assert said["edm:object"] == "https://example.org/THUMBS/1"
    assert (said["edm:type"], said["dcterms:tableOfContents"]) == ("TEXT", "Arches")


def test_a_broken_record_fails_alone_and_a_shared_shelf_mark_is_no_id(read, muniment):
    shelved = "<location><shelfLocator>Box 1</shelfLocator></location>"
    records = mods(shelved, "", "A") + mods("<note>") + mods(shelved, "", "B")
    summary = muniment.ingest(read.file(f"<modsCollection>{records}</modsCollection>"), dataset="m")
    assert (summary.created, summary.failed) == (2, 1)
