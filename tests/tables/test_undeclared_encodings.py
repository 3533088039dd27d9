import sqlite3
from contextlib import closing

import pytest

from muniment.ingest.decoding import decode
from muniment.kg.errors import FormatError
from support.reading import read
from support.works import counts

DC = "http://purl.org/dc/elements/1.1/"
DOCUMENTS = {
    "a.xml": f'<dc xmlns:dc="{DC}"><dc:title>TITLE</dc:title></dc>',
    "a.ttl": "<http://example.org/a> a <http://www.europeana.eu/schemas/edm/ProvidedCHO> ;"
    f' <{DC}title> "TITLE" .',
    "manifest.json": '{"@context": "http://iiif.io/api/presentation/3/context.json", "type": '
    '"Manifest", "id": "http://example.org/a", "label": {"ru": ["TITLE"]}, "items": []}',
    "a.json": '{"@context": "https://schema.org", "@type": "Painting", "name": "TITLE"}',
}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Дом", "cp1251"),
        ("Война и мир", "koi8-r"),
        ("Χάρτης της Αθήνας", "cp1253"),
        ("中国地图", "gbk"),
        ("清明上河圖", "big5"),
        ("東京の地図", "shift_jis"),
        ("ポスター", "shift_jis"),
        ("서울 지도", "euc-kr"),
        ("ירושלים", "cp1255"),
    ],
)
def test_another_script_is_refused_until_it_is_named(text, encoding):
    with pytest.raises(FormatError, match="--encoding"):
        decode(text.encode(encoding), [])
    assert decode(text.encode(encoding), [], encoding) == text


@pytest.mark.parametrize(
    "text",
    [
        "Conceição",
        "jäääär",
        "«\xa0Été\xa0»…",
        "Größe 1½×¾",
        "“A”–“B” ———",
        "þýð. Jón á Íslandi, útg.",
    ],
)
def test_western_text_is_repaired(text):
    repairs = []
    assert decode(text.encode("cp1252"), repairs) == text
    assert [repair.rule for repair in repairs] == ["encoding"]


@pytest.mark.parametrize("stray", [b"\xff", b"\xd0", b"\xe2\x80", b"\xf0\x9f\x8e"])
def test_a_stray_byte_in_utf_8_is_repaired(stray):
    text = decode("Война".encode() + stray + " и мир".encode(), [])
    assert text.startswith("Война") and text.endswith(" и мир")


def test_western_letters_that_are_utf_8_by_chance_stay_western(saved):
    title = "„groß“ «\xa0Été\xa0»"
    outcome = saved("a.csv", f"id,title\n1,{title}\n".encode("cp1252"))
    assert outcome.rows[0]["title"] == title and "Windows-1252" in outcome.notices


def test_a_page_may_name_its_own_character_set():
    page = '<meta charset="windows-1251"><p>Война и мир'
    assert decode(page.encode("cp1251"), []) == page


@pytest.mark.parametrize("name", DOCUMENTS)
def test_such_a_record_fails_and_the_option_mends_it(muniment, tmp_path, name):
    (tmp_path / name).write_bytes(DOCUMENTS[name].replace("TITLE", "Война и мир").encode("cp1251"))
    summary = muniment.ingest(tmp_path / name, "art")
    assert summary.created == 0 and "--encoding" in repr(summary)
    assert counts(muniment.ingest(tmp_path / name, "art", encoding="cp1251")) == {"created": 1}
    assert "Война и мир" in "".join(muniment.export("art", "ntriples"))


def test_a_database_cell_in_another_script_asks_for_its_encoding(settings, tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db", isolation_level=None)) as database:
        database.execute("CREATE TABLE objects(title)")
        database.execute("INSERT INTO objects VALUES (CAST(? AS TEXT))", ["Война".encode("cp1251")])
    outcome = read(settings, tmp_path / "a.db")
    assert "--encoding" in outcome.error and not outcome.whole
    assert read(settings, tmp_path / "a.db", encoding="cp1251").rows == [{"title": "Война"}]
