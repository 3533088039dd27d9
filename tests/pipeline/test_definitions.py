import os

import pytest

from muniment import UsageError
from support.works import CC0, counts, files, fill, rdf, stored, work

SHAPE = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:example:dated> a sh:NodeShape ;
  sh:targetClass <http://www.europeana.eu/schemas/edm/ProvidedCHO> ;
  sh:property [ sh:path <http://purl.org/dc/elements/1.1/date> ; sh:minCount 1 ;
    sh:message "Give a date." ] .
"""


@pytest.fixture
def definition(deliver, data):
    deliver({"a.xml": rdf(work("a", rights=""))})
    return data / "datasets" / "art.toml"


def test_harvest_follows_an_edited_definition_and_leaves_it_as_written(muniment, definition, data):
    edited = f'\ufeffsource = "../../art"  # relative\nstrict = false\nrights = "{CC0}"\n'
    definition.write_text(edited + 'title = "Prints"\n')
    summary = muniment.harvest("art")
    assert (counts(summary), summary.valid) == ({"updated": 1}, 1)
    assert definition.read_text().startswith(edited)
    catalog = stored(data, "http://purl.org/dc/terms/title", "http://localhost:8000/graph/catalog")
    assert [quad.object.value for quad in catalog] == ["Prints"]


def test_ingest_replaces_options_but_not_the_title_and_says_which_went(deliver, definition):
    definition.write_text(definition.read_text() + f'# Mine\ntitle = "Prints"\nrights = "{CC0}"\n')
    summary = deliver(files("a"), language="Dutch")
    assert "rights" in summary.notices[0] and "title" not in summary.notices[0]
    assert definition.read_text().endswith('# Mine\ntitle = "Prints"\nlanguage = "nl"\n')


def test_datasets_own_shapes_decide_its_verdicts(muniment, deliver, tmp_path):
    shapes = tmp_path / "dated.ttl"
    shapes.write_text(SHAPE)
    summary = deliver(files("a"), shapes=[shapes])
    assert summary.valid == 0 and "Give a date." in summary.findings[0].message
    shapes.write_text(SHAPE.replace("minCount 1", "maxCount 1"))
    assert muniment.harvest("art").valid == 1


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (b'rigths = "x"', "Did you mean rights"),
        (b"rights = ", "not valid TOML.*line 3"),
        (b'rights = "free"', "Give a URI"),
        (b'strict = "yes"', "true or false"),
        (b"title = 1900", "quotation marks"),
        (b'type = "picture"', "IMAGE"),
        (b'language = "??"', "language code"),
        (b'encoding = "none-such"', "character set"),
        (b'id_from = "number"', "dc:identifier"),
        (b"shapes = [1]", "list of file names"),
        (b'title = "Caf\xe9"', "line 3: not UTF-8"),
    ],
)
def test_faulty_definition_names_the_file_and_the_way_out(muniment, data, line, advice):
    (data / "datasets").mkdir(parents=True)
    (data / "datasets/art.toml").write_bytes(b'# Mine\nsource = "in"\n' + line + b"\n")
    with pytest.raises(UsageError, match=f"art.toml.*{advice}"):
        muniment.harvest("art")


def test_file_name_that_cannot_be_part_of_an_iri_is_no_dataset(muniment, definition):
    definition.rename(definition.with_name("my art.toml"))
    with pytest.raises(UsageError, match="cannot name a dataset"):
        muniment.harvest("my art")
    with pytest.raises(UsageError, match=r"art\.toml is missing.*muniment ingest"):
        muniment.harvest("art")


def test_path_that_toml_cannot_hold_is_refused(muniment, tmp_path):
    folder = fill(tmp_path / os.fsdecode(b"caf\xe9"), files("a"))
    with pytest.raises(UsageError, match="not UTF-8"):
        muniment.ingest(folder, "art")
    assert muniment.datasets() == []
