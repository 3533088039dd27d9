import gzip
from itertools import islice
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_tates_artworks_become_valid_edm(desk, muniment, corpus):
    with gzip.open(corpus / "museum" / "tate-artworks.jsonl.gz", "rt", encoding="utf-8") as file:
        source = desk.write("tate.jsonl", "".join(islice(file, 0, 10_000, 100)))
    summary = muniment.ingest(source, "art", mapping=EXAMPLES / "tate/mapping.toml", provider="Us")
    assert (summary.created, summary.failed) == (100, 0)
    assert summary.valid == 100
    found = desk.published()
    artist = found[found["A00001"]["dc:creator"][0]]
    assert (artist["skos:prefLabel"], artist["rdaGr2:dateOfDeath"]) == (["Robert Blake"], ["1787"])
    assert "kneeling@en" in found["A00001"]["dc:subject"]


def test_williams_table_is_mapped_and_its_cut_off_row_reported(desk, muniment, corpus):
    text = gzip.decompress((corpus / "museum" / "wcma-collection.csv.gz").read_bytes()).decode()
    lines = text.split("\n")
    source = desk.write("wcma.csv", "\n".join([*lines[:51], lines[-1]]))
    summary = muniment.ingest(source, "art", mapping=EXAMPLES / "williams/mapping.toml")
    assert (summary.created, summary.failed, summary.complete) == (50, 1, False)
    assert "line 52" in summary.error
    found = desk.published()
    assert found["2"]["dc:creator"] == ["http://vocab.getty.edu/ulan/500007852"]
    assert found["2"]["dc:type"] == ["print@en", "screenprint@en"]
