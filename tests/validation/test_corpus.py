"""Our verdicts on real records, against Europeana's and against a second SHACL engine."""

import csv
import os
import zipfile

import pytest

from muniment.ingest.events import Item
from muniment.ingest.processing import Processor
from muniment.ingest.recipe import Recipe
from muniment.ingest.results import Record
from muniment.kg.shacl_engines import compile_pyshacl, fastest
from muniment.kg.validation import Validator

# albertina-oai.zip has no expected verdicts.
JUDGED = (
    *("ekt-books", "ekt-paintings", "ekt-sculptures", "kassel", "kb-centsprenten"),
    *("kulturpool", "mimo", "ncsu", "sandbox-mixed", "singles"),
    # The largest, and the slowest.
    *(["bronbeek"] if os.environ.get("CORPUS_IN_FULL") else []),
)
# For each file on which we differ from Europeana, the reason. There is none at present.
EXPLAINED: dict[str, str] = {}


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_every_verdict_that_europeana_states_is_ours(corpus, muniment):
    folder = corpus / "edm" / "validation"
    rows = rows_of(folder / "expected.tsv")
    assert rows
    for row in rows:
        source = folder / row["file"].removesuffix("!*")
        verdicts = {each.valid for each in muniment.validate(source, profile=row["profile"])}
        assert verdicts == {row["verdict"] == "valid"}, row


@pytest.mark.parametrize("name", JUDGED)
def test_verdicts_agree_with_europeanas_schema_and_rules(corpus, muniment, name):
    folder = corpus / "edm" / "external"
    expected = {
        row["file"]: row["verdict"] == "valid"
        for row in rows_of(folder / "expected.tsv")
        if row["file"].startswith(f"{name}.zip!") and row["verdict"] != "unsure"
    }
    ours = {}
    for judgement in muniment.validate(folder / f"{name}.zip"):
        file = f"{name}.zip!{judgement.place.split(', record ')[0]}"
        ours[file] = ours.get(file, True) and judgement.valid
    differing = {file for file in expected if ours[file] != expected[file]}
    assert expected
    assert differing <= EXPLAINED.keys()
    assert len(differing) <= len(expected) / 100


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("profile", ["external", "internal"])
def test_the_fast_engine_and_pyshacl_find_the_same(corpus, profile):
    if fastest() is compile_pyshacl:
        pytest.skip("the shacl package has no wheel for this platform")
    fast, oracle = Validator(profile), Validator(profile, compiler=compile_pyshacl)
    processor = Processor(Recipe("sample", profile=profile, repair=False))
    rules = set()
    for path in sorted((corpus / "edm" / profile).glob("*.zip")):
        with zipfile.ZipFile(path) as archive:
            names = sorted(archive.namelist())
            items = [Item(archive.read(name), name) for name in names[:: len(names) // 6 + 1]]
        records = [processor.process(item)[0] for item in items]
        assert all(isinstance(record, Record) for record in records), path.name
        for record in records:
            found = sorted(finding[:2] for finding in fast.check(record.nodes))
            assert found == sorted(finding[:2] for finding in oracle.check(record.nodes)), path.name
            rules.update(found)
    assert len(rules) > 3, "the sample is too clean to compare anything"
