import pytest

from muniment.kg.errors import SourceError
from support.marc import iso2709, marcxml
from support.records import CC_BY, PAGE, PICTURE, Reader, oai_record

GERMAN = "008 200101s1901    gw            000 0 ger d"


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def book(id, title="Title", **options):
    return iso2709(f"001 {id}", f"245 10$a{title}", **options)


@pytest.mark.parametrize(
    "write",
    [
        iso2709,
        marcxml,
        lambda *fields: marcxml(*fields, namespace=""),
        lambda *fields: marcxml(*fields, namespace="info:lc/xmlns/marcxchange-v2"),
        lambda *fields: oai_record(marcxml(*fields)),
        lambda *fields: f"<collection>{marcxml(*fields, namespace='')}</collection>".encode(
            "utf-16"
        ),
    ],
)
def test_every_form_gives_the_same_description(read, write):
    record = write(
        "001 1",
        GERMAN,
        "245 10$aBrücken$h[microform] :$bein Atlas /$cvon niemand.",
        "260   $a[S.l.] :$bBrücken & Co.,$c[s.d.]",
        "650  0$aBridges$zGermany$vMaps.",
    )
    assert {(name, value) for _, name, value in read.triples(record)} >= {
        ("dc:title", "Brücken : ein Atlas"),
        ("dc:publisher", "Brücken & Co."),
        ("dcterms:issued", "1901"),
        ("dc:subject", "Bridges--Germany--Maps@en"),
        ("dc:language", "de"),
        ("edm:type", "TEXT"),
    }


def test_a_name_keeps_its_role_dates_scripts_and_authority(read):
    record = marcxml(
        "001 1",
        GERMAN.replace("ger", "rus"),
        "700 1 $6880-01$aTolstoy, Leo,$d1828-1910,$etranslator.$0(DE-588)11864291X",
        "880 1 $6700-01/(N$aТолстой, Лев,$d1828-1910.",
    )
    gnd = "<https://d-nb.info/gnd/11864291X>"
    assert read.triples(record) >= {
        ("<1>", "dc:contributor", gnd),
        ("<1>", "marcrel:trl", gnd),
        (gnd, "skos:prefLabel", "Tolstoy, Leo@ru-latn"),
        (gnd, "skos:prefLabel", "Толстой, Лев@ru-cyrl"),
        (gnd, "rdaGr2:dateOfDeath", "1910"),
    }


def test_years_of_activity_are_not_life_dates(read):
    record = marcxml("001 1", "100 0 $aMaster E. S.,$dactive 1450-1467.")
    assert read.values(record, "dc:creator") == ["Master E. S., active 1450-1467"]


def test_links_rights_and_holder(read):
    record = marcxml(
        "001 1",
        f"540   $aFree to use.$u{CC_BY}",
        "852   $aTown Library",
        "856 42$uhttps://example.org/review.pdf",
        "856 4 $3Table of contents$uhttps://example.org/toc.pdf",
        "856 42$3Thumbnail$uhttps://example.org/small.jpg",
        f"856 40$u{PAGE}",
        f"856 41$u{PICTURE}",
    )
    said = {name: value for _, name, value in read.triples(record)}
    names = ("rights", "dataProvider", "isShownAt", "isShownBy", "object")
    assert [said[f"edm:{name}"].strip("<>") for name in names] == [
        *(CC_BY, "Town Library", PAGE, PICTURE, "https://example.org/small.jpg")
    ]


def test_what_is_left_out_is_named_once(read):
    record = marcxml("001 1", "245 10$aTitle$zodd", "561 0 $aSecret", "852   $aDLC", "999   $ax")
    [note] = [one.message for one in read.findings(record) if one.rule == "not-mapped"]
    assert "245$z, 561, 852, 999." in note
    assert "Secret" not in read.convert(record)
    assert not read.values(record, "edm:dataProvider")


@pytest.mark.parametrize(
    ("written", "options", "title"),
    [
        (b"Br\xe8ucke \xa1\xe2od\xe2z", {}, "Brücke Łódź"),
        (b"\x1b(NmIR\x1b(B &#x2603; H\x1bb2\x1bsO", {}, "Мир ☃ H₂O"),
        (b"\x1b$1!04\x1b(B", {}, "中"),
        ("Brücke".encode(), {}, "Brücke"),
        ("Brücke am Café".encode("cp1252"), {}, "Brücke am Café"),
        ("Основы расчета".encode("cp1251"), {}, "Основы расчета"),
        ("Γέφυρες".encode("cp1253"), {"encoding": "cp1253"}, "Γέφυρες"),
    ],
)
@pytest.mark.parametrize("flag", " a")
def test_the_character_set_is_found_whatever_the_leader_says(read, written, options, title, flag):
    record = book(1, written.decode("latin-1"), encoding="latin-1", flag=flag)
    assert read.values(record, "dc:title", **options) == [title]


def test_a_guessed_character_set_is_a_warning(read):
    assert ("warning", "encoding") in read.rules(book(1, "Основы", encoding="cp1251"))


def test_padding_and_wrong_lengths_lose_nothing(read):
    recoded = book(2, "Café", encoding="latin-1").decode("latin-1").encode()
    file = (
        b"\xef\xbb\xbf" + book(1, "One") + b"\r\n" + recoded + b"\n \0" + book(3, "Six") + b"\x1a"
    )
    assert read.values(file, "dc:title") == ["Café", "One", "Six"]


def test_a_broken_record_fails_alone_and_a_cut_file_is_incomplete(read, muniment):
    file = read.file(book(1) + book(2).replace(b"2450", b"2?") + book(3) + book(4)[:-9])
    summary = muniment.ingest(file, dataset="books")
    assert (summary.created, summary.failed, summary.complete) == (2, 1, False)


@pytest.mark.parametrize("write", [iso2709, marcxml])
def test_a_record_with_the_status_deleted_is_withdrawn(read, muniment, write):
    path = read.file(write("001 1", "245 10$aTitle"))
    muniment.ingest(path, dataset="books")
    path.write_bytes(read.file(write("001 1", "245 10$aTitle", kind="dam")).read_bytes())
    assert muniment.ingest(path, dataset="books").deleted == 1


def test_records_of_two_agencies_and_records_without_a_number_stay_apart(read, muniment):
    heads = (["001 1", "003 AA"], ["001 1", "003 BB"], [], [])
    file = b"".join(
        iso2709(*head, f"245 10$aNo. {n}", "852   $hA 1") for n, head in enumerate(heads)
    )
    assert muniment.ingest(read.file(file), dataset="books").created == 4


@pytest.mark.parametrize(("kind", "word"), [("nz ", "authority"), ("nx ", "holdings")])
def test_other_kinds_of_record_are_named(read, kind, word):
    record = iso2709("001 1", GERMAN, "100 1 $aName", kind=kind)
    assert f"MARC {word} record" in read.findings(record)[0].message
    with pytest.raises(SourceError):
        read.convert(record)
