import json

import pytest
from lxml import etree

from muniment.ingest.events import ROW
from muniment.kg.errors import UsageError

ROWS = [{"id": 1, "title": "Café", "tags": [{"a": 1.5}]}, {"id": 2, "title": "Map"}]
LINES = "".join(json.dumps(row) + "\n" for row in ROWS)


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ROWS),
        json.dumps(ROWS, indent=1, ensure_ascii=False).encode("utf-16"),
        json.dumps({"title": "Export", "response": {"count": 2, "docs": ROWS}}),
        json.dumps({"links": [{"rel": "self"}], "Kunstwerke": ROWS}),
        LINES,
        "\ufeff" + LINES.replace("\n", "\r\n\r\n"),
    ],
)
def test_the_records_of_a_json_file_are_found(saved, content):
    outcome = saved("a.json", content)
    assert outcome.rows == ROWS and {item.kind for item in outcome.items} == {ROW}


def test_one_object_with_a_list_in_it_is_one_record(saved):
    assert saved("a.json", json.dumps(ROWS[0])).rows == ROWS[:1]


def test_the_list_can_be_named(saved):
    text = json.dumps({"items": [{"id": 9}], "a": {"works": ROWS}, "by_id": {"x": {"n": 1}}})
    assert saved("a.json", text, records="$.a.works[*]").rows == ROWS
    assert saved("a.json", text, fields=("title",)).rows == ROWS
    assert saved("a.json", text, records="by_id.*").rows == [{"key": "x", "n": 1}]
    with pytest.raises(UsageError, match=r"nearest is “a\.works”"):
        saved("a.json", text, records="a.work")


def test_a_bad_line_fails_alone(saved):
    outcome = saved("a.jsonl", "{oops}\n" + LINES + "[1]\n")
    assert outcome.rows == ROWS and not outcome.error
    assert ["Line 1" in outcome.failures[0], "Line 4" in outcome.failures[1]] == [True, True]


@pytest.mark.parametrize("text", [json.dumps(ROWS)[:-6], LINES[:-6]])
def test_a_cut_file_keeps_its_whole_records(saved, text):
    outcome = saved("a.json", text)
    assert outcome.rows == ROWS[:1] and "breaks off" in outcome.error


def test_json_nested_without_end_is_refused(saved):
    assert "too deeply" in saved("a.json", '{"a":' * 5000).failures[0]


def test_lines_of_json_ld_are_ordinary_documents(saved):
    line = json.dumps({"@context": {}, "@id": "http://example.org/1"}) + "\n"
    assert [item.kind for item in saved("a.jsonl", line * 2).items] == ["", ""]


XML = """<export xmlns="urn:museum" xmlns:x="urn:extra"><head><made>today</made></head><list>
<object id="1" x:public="yes"><name>Map</name><tag>a</tag><tag>b</tag></object>
<object id="2"><name>Vase</name></object></list></export>"""


def ids(outcome):
    return [etree.fromstring(item.data).get("id") for item in outcome.items]


@pytest.mark.parametrize(
    "path",
    ["object", "//object", "/export/list/object", "list/*", "/export//m:object", "//object[name]"],
)
@pytest.mark.parametrize("namespaces", [(), (("m", "urn:museum"),), (("m", "urn:mistaken"),)])
def test_an_xpath_selects_records_whatever_the_namespaces(saved, path, namespaces):
    assert ids(saved("a.xml", XML, records=path, namespaces=namespaces)) == ["1", "2"]


def test_an_xpath_may_have_conditions(saved):
    assert ids(saved("a.xml", XML, records="//object[@public='yes']")) == ["1"]


def test_with_a_mapping_the_repeated_element_is_found(saved):
    assert ids(saved("a.xml", XML, fields=("name", "@id"))) == ["1", "2"]


@pytest.mark.parametrize(
    ("path", "said"),
    [("//objet", "nearest is “object”"), ("//a[", "no XPath"), ("//@id", "values")],
)
def test_a_mistaken_xpath_is_explained(saved, path, said):
    with pytest.raises(UsageError, match=said):
        saved("a.xml", XML, records=path)


def test_a_record_that_is_never_closed_does_not_take_the_next_with_it(saved):
    outcome = saved("a.xml", XML.replace("</object>", "</objet>", 1), records="object")
    assert etree.fromstring(outcome.items[1].data).get("id") == "2" and not outcome.error


def test_a_mismatched_end_tag_is_named_with_its_line(saved):
    record = '<r><title xmlns="http://purl.org/dc/elements/1.1/">A</title></r>'
    error = saved("a.xml", f"<list>\n{record}\n</lost>").error
    assert "</lost> in line 3 does not match <list>" in error
