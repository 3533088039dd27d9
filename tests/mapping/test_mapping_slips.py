import tomllib

import pytest

from muniment import UsageError
from muniment.ingest.events import Request
from muniment.ingest.mapping.suggesting import suggest

TABLE = "no,name,Price\n1,Jug,10\n2,Map,20\n"


def test_a_wrong_id_field_does_not_change_every_iri(desk, muniment):
    desk.ingest(desk.write("a.csv", TABLE), 'id = "no"\ntitle = "name"')
    desk.options('id = "Inventory"\ntitle = "name"')
    with pytest.raises(UsageError, match="id: the first records have no 'Inventory'"):
        muniment.remap("art")
    assert desk.ids() == ["1", "2"]


def test_an_id_that_no_json_record_has_is_refused(desk):
    with pytest.raises(UsageError, match="every record has"):
        desk.convert(desk.write("a.jsonl", [{"no": 1, "name": "Jug"}]), 'id="uid"\ntitle="name"')


@pytest.mark.parametrize(
    ("mapping", "said"),
    [
        ('title = "name"\ntitle = "no"', r"(?s)line 2.*only once"),
        ('title = { from = "name", lookup = "C:\\Users\\a.csv" }', "backslash"),
        ('title =\xa0"name"', "no-break space"),
        ('title = "name"\nfilter = { field = "Price", equals = "10" }', "not the source's fields"),
        ('id = "no"', "--id-from"),
        ('lang = "en"', 'action = "language"'),
    ],
)
def test_a_slip_is_explained(desk, mapping, said):
    with pytest.raises(UsageError, match=said):
        desk.convert(desk.write("a.csv", TABLE), mapping)


def test_a_look_up_file_in_a_code_page_is_named(desk):
    (desk.folder / "t.csv").write_bytes("Jug,Кувшин".encode("cp1251"))
    with pytest.raises(UsageError, match=r"t\.csv is not UTF-8"):
        desk.convert(desk.write("a.csv", TABLE), 'title = { from = "name", lookup = "t.csv" }')


def test_without_a_mapping_the_root_of_a_tree_is_no_subject(desk):
    tree = {"name": "subject", "children": [{"name": "sea"}]}
    row = {"id": 1, "title": "Jug", "Dated": "1850", "all_artists": "Meissen", "subjects": tree}
    found = desk.convert(desk.write("a.jsonl", [row]), None)["1"]
    assert (found["dc:date"], found["dc:creator"]) == (["1850"], ["Meissen"])
    assert "dc:subject" not in found


def test_a_draft_takes_no_price_for_an_id_and_no_caption_for_a_description(desk, settings):
    rows = [{"title": "Jug", "Price": n, "extraImages": {"caption": "Verso"}} for n in (10, 20)]
    draft = suggest(Request(str(desk.write("a.jsonl", rows)), settings))
    assert tomllib.loads(draft)["fields"] == {"dc:title": "title"}


def test_a_row_with_only_its_id_is_not_blamed_on_the_headers(desk, muniment):
    assert desk.ingest(desk.write("a.csv", "id,title\n1,Jug\n2,\n"), None).failed == 1
    assert "nothing but its number" in str(muniment.report("art"))
