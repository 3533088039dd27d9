"""What cataloguers write that is easily misread."""

import pytest

from support.marc import marcxml
from support.records import CC_BY, PAGE, PICTURE, Reader

CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"
COMARC = ("000   $x1", "001   $an$ba$cm", "200 0 $aPesmi")


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def marc(*fields, title="Title", kind="nam"):
    return marcxml("001 1", f"245 10$a{title}", *fields, kind=kind)


def mods(more):
    title = "<titleInfo><title>Title</title></titleInfo>"
    return f'<mods xmlns="http://www.loc.gov/mods/v3">{title}{more}</mods>'


@pytest.mark.parametrize(
    "record",
    [
        marc(f"540   $3Metadata$u{CC0}"),
        marc(f"540   $aThis bibliographic record is available under CC0.$u{CC0}"),
        marcxml("001 1", "200 1 $aTitre", f"371   $aLes métadonnées sont libres$u{CC0}"),
        mods(f"<accessCondition>The metadata is under {CC0}</accessCondition>"),
        mods(f'<accessCondition type="Metadata rights">{CC0}</accessCondition>'),
    ],
)
def test_a_licence_for_the_description_is_not_the_objects(read, record):
    assert read.values(record, "edm:rights") == []
    assert "not-mapped" in {found.rule for found in read.findings(record)}


def test_the_objects_licence_stands_beside_that_of_the_description(read):
    record = marc(f"540   $3Metadata$u{CC0}", f"540   $3Metadata and images$u{CC_BY}")
    assert read.values(record, "edm:rights") == [f"<{CC_BY}>"]


def test_a_link_keeps_its_closing_slash(read):
    assert read.values(marc(f"540   $u{PAGE}/"), "dc:rights") == [f"{PAGE}/"]


@pytest.mark.parametrize(
    ("record", "kind"),
    [
        (marc(f"008 {'s':>34}", kind="ngm"), "IMAGE"),
        (marc(f"008 {'v':>34}", kind="ngm"), "VIDEO"),
        (marc(f"008 {'d':>27}", kind="nmm"), "TEXT"),
        (marcxml("001 1", "115   $ab", "200 1 $aTitre", kind="ngm"), "IMAGE"),
        (marcxml("001 1", "135   $adr", "200 1 $aTitre", kind="nlm"), "TEXT"),
    ],
)
def test_coded_data_narrows_the_type(read, record, kind):
    assert read.values(record, "edm:type") == [kind]


def test_joint_and_combined_roles_are_understood(read):
    record = marc("700 1 $aFirst,$ejoint author.", "700 1 $aSecond,$eed. and tr.")
    assert read.triples(record) >= {
        ("<1>", "dc:creator", "First"),
        ("<1>", "marcrel:edt", "Second"),
        ("<1>", "marcrel:trl", "Second"),
    }


def test_in_is_an_abbreviation_only_after_a_number(read):
    record = marc("300   $a1 disc ;$c12 in.", title="Come in.")
    assert read.values(record, "dc:title") == ["Come in"]
    assert read.values(record, "dcterms:extent") == ["1 disc ; 12 in."]


def test_comarc_periods_forms_and_unknown_digits(read):
    record = marcxml(*COMARC, "100   $bd$c19??", "606   $aPoezija$wAntologije", "608   $a19. st")
    assert read.triples(record) >= {
        ("<1>", "dcterms:issued", "19XX"),
        ("<1>", "dc:subject", "Poezija--Antologije"),
        ("<1>", "dcterms:temporal", "19. st"),
    }


def test_unimarc_608_is_a_genre_and_584_an_inventor(read):
    record = marcxml("001 1", "200 1 $aTitre", "608   $aBrevets", "702  1$aNom$4584")
    assert read.triples(record) >= {("<1>", "dc:type", "Brevets"), ("<1>", "marcrel:inv", "Nom")}


def test_mods_languages_are_those_of_the_text(read):
    record = mods(
        "<language><languageTerm>und</languageTerm></language>"
        '<language objectPart="summary"><languageTerm>eng</languageTerm></language>'
        "<language><languageTerm>fin</languageTerm></language>"
    )
    assert read.values(record, "dc:language") == ["fi"]


def test_a_mods_display_date_is_kept(read):
    record = mods("<originInfo><displayDate>about 1900</displayDate></originInfo>")
    assert read.values(record, "dc:date") == ["about 1900"]


def test_a_lido_picture_for_zooming_shows_the_object(read):
    record = f"""<lido xmlns="http://www.lido-schema.org"><lidoRecID>1</lidoRecID>
    <administrativeMetadata><resourceWrap><resourceSet><resourceRepresentation type="zoomview">
    <linkResource>{PICTURE}</linkResource>
    </resourceRepresentation></resourceSet></resourceWrap></administrativeMetadata></lido>"""
    assert read.values(record, "edm:isShownBy") == [f"<{PICTURE}>"]


def test_a_bibtex_link_in_howpublished_is_the_page(read):
    entry = "@misc{a, title={Title}, howpublished={\\url{" + PAGE + "}}}"
    assert read.values(entry, "edm:isShownAt") == [f"<{PAGE}>"]
