"""Real files against the counts and first titles that were noted with them."""

import csv
import re
import unicodedata
from contextlib import nullcontext

import pytest

from muniment.kg.errors import SourceError

FOLDERS = [
    "records/marc21",
    "records/marcxml",
    "records/unimarc",
    "records/mods",
    "oai/csic",
    "oai/ulb-halle",
    "oai/harvard-library",
    "oai/qatar-digital-library",
]


def words(title):
    """Without ISBD punctuation, non-sort marks and differences of Unicode form."""
    return " ".join(
        re.findall(r"\w+", unicodedata.normalize("NFC", re.sub("[\x88\x89]", "", title)))
    )


@pytest.mark.parametrize("folder", FOLDERS)
def test_each_file_gives_its_count_and_first_title(muniment, corpus, folder):
    top, _, name = folder.partition("/")
    with (corpus / top / "expected.tsv").open(encoding="utf-8", newline="") as file:
        rows = [
            row
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            if row["file"].startswith(f"{name}/")
            and row["well_formed"] != "no"
            and row.get("payload_root", "mods") in ("mods", "mets", "record")
        ]
    assert rows
    for row in rows:
        triples = ""
        # One of this response's 50 results is a diagnostic, which is reported after the others.
        has_failure = row["file"].endswith("bnf_anywhere_all_peter.xml")
        with pytest.raises(SourceError, match="1 failed") if has_failure else nullcontext():
            for part in muniment.convert(corpus / top / row["file"], "ntriples"):
                triples += part
        # The notes count each MODS section of a METS file. It is one object, and they its contents.
        count = 1 if row["kind"] == "root mets" else int(row["records"]) - int(row["deleted"])
        assert triples.count("/edm/ProvidedCHO> .") == count, row["file"]
        title = re.search(r'/1\.1/title> "(.*)"', triples)[1]
        assert words(row["first_title"]) in words(title), row["file"]


def test_a_file_that_is_not_well_formed_names_the_cause(muniment, corpus):
    [judgement] = muniment.validate(corpus / "records/mods/dpla-hub--esdn.xml")
    assert "prefix oaiProvenance" in judgement.findings[0].message
