import pytest

from support.marc import iso2709, marcxml
from support.records import Reader


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def coded(sets="50  "):
    return f"100   $a20200101d1862    k  y0frey{sets}    ba"


@pytest.mark.parametrize("write", [iso2709, marcxml])
def test_it_is_told_from_marc_21_by_its_fields(read, write):
    record = write(
        "001 1",
        coded(),
        "101 0 $afre",
        "200 1 $a\x88Les \x89misérables$eroman$hTome 1",
        "410  0$1001X9$12001 $a<<La >>Pléiade$v85",
        "700  1$aHugo$bVictor$f1802-1885$4070$oISNI0000000121200982",
    )
    hugo = "<https://isni.org/isni/0000000121200982>"
    assert read.triples(record) >= {
        ("<1>", "dc:title", "Les misérables : roman. Tome 1"),
        ("<1>", "dcterms:isPartOf", "La Pléiade ; 85"),
        ("<1>", "dcterms:issued", "1862"),
        ("<1>", "dc:language", "fr"),
        ("<1>", "marcrel:aut", hugo),
        (hugo, "skos:prefLabel", "Hugo, Victor"),
        (hugo, "rdaGr2:dateOfBirth", "1802"),
    }


@pytest.mark.parametrize(
    ("sets", "written", "title"),
    [
        ("0103", b"\xc2Et\xc2e, c\xfaur, gar\xd0con", "Été, cœur, garçon"),
        ("0102", b"\xed\xc9\xd2", "Мир"),
        ("0102", b"\x0emIR\x0f I", "Мир I"),
        ("0105", b"\xc1\xe2", "\u0391\u03b2"),
        ("0103", "Été".encode(), "Été"),
        ("0103", "Canção do país".encode("cp1252"), "Canção do país"),
    ],
)
def test_declared_character_sets(read, sets, written, title):
    record = iso2709(
        "001 1", coded(sets), f"200 1 $a{written.decode('latin-1')}", encoding="latin-1"
    )
    assert read.values(record, "dc:title") == [title]


def test_a_comarc_name_in_two_scripts_is_one_agent(read):
    record = marcxml(
        "000   $x77",
        "001   $an$bk$cm",
        "100   $bd$c1937$hsrp",
        "101 0 $asrp",
        "200 0 $a≠Krvavo ≠zlato",
        "700  1$35$aAndrejević-Kun$bĐorđe$f1904-1964$4040",
        "702  1$36$aPopović$bJovan$f1905-1952$4080",
        "904  1$35$aАндрејевић-Кун$bЂорђе$f1904-1964",
    )
    [creator] = read.values(record, "dc:creator")
    assert read.triples(record) >= {
        ("<77>", "dc:title", "Krvavo zlato"),
        ("<77>", "edm:type", "IMAGE"),
        ("<77>", "dcterms:issued", "1937"),
        (creator, "skos:prefLabel", "Andrejević-Kun, Đorđe@sr-latn"),
        (creator, "skos:prefLabel", "Андрејевић-Кун, Ђорђе@sr-cyrl"),
        (creator, "rdaGr2:dateOfDeath", "1964"),
    }
    assert len(read.values(record, "dc:contributor")) == 1
