"""Real files against the counts and first titles that were noted with them."""

import csv
import re

import pytest

from muniment.kg.errors import SourceError

# The notes count a finding aid as one record, and give its components apart. Each of those is a
# record here, except these, which are marked audience="internal" or lie within one that is.
WITHHELD = {"ead/stanford--pc0170.xml": 4}
# Its archdesc has no title, so the notes give the first component's. We use the header's.
TITLES = {
    "ead/niod--NIOD-38640.xml": "Stichting Centraal Bureau van Onderzoek inzake de Vererving van "
    "de Nalatenschappen van Vermiste Personen"
}


def expected(corpus, folder):
    top, _, name = folder.partition("/")
    with (corpus / top / "expected.tsv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [
            (corpus / top / row["file"], row) for row in rows if row["file"].startswith(f"{name}/")
        ]


@pytest.mark.parametrize(
    "folder", ["records/lido", "records/ead", "records/schema.org", "records/ese", "oai/kenom"]
)
def test_each_file_gives_its_count_and_first_title(muniment, corpus, folder):
    rows = [(path, row) for path, row in expected(corpus, folder) if row["well_formed"] != "no"]
    assert rows
    for path, row in rows:
        triples = "".join(muniment.convert(path, "ntriples"))
        components = re.search(r"(\d+) components", row["kind"])
        count = int(row["records"]) + (int(components[1]) if components else 0)
        assert triples.count("/edm/ProvidedCHO> .") == count - WITHHELD.get(row["file"], 0), path
        title = re.search(r'/1\.1/title> "(.*)"', triples)[1].replace('\\"', '"')
        assert TITLES.get(row["file"], row["first_title"]) in ("", " ".join(title.split())), path


def test_a_file_that_is_not_well_formed_names_the_cause(muniment, corpus):
    [path] = [path for path, row in expected(corpus, "records/ese") if row["well_formed"] == "no"]
    judgements = muniment.validate(path)
    assert "europeana::record" in next(judgements).findings[0].message
    with pytest.raises(SourceError, match="not well-formed"):
        next(judgements)
