from hypothesis import given, settings
from hypothesis import strategies as st

from muniment.kg import edm
from muniment.kg.layouts import layout
from muniment.kg.model import Literal, Node
from muniment.kg.validation import Validator

ITEM = "/item/d/1"
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
VALUES = [
    *(CC0, "http://example.org/a", "http://example.org/b", ITEM),
    *(Literal(text) for text in ("a", "b", "", " ", "\u00a0", "IMAGE", "TEXT", "true")),
    *(Literal(text, tag) for text in ("a", "b") for tag in ("en", "de")),
    Literal("1900", datatype="http://www.w3.org/2001/XMLSchema#gYear"),
]
PLACES = [(n, name) for n, kind in enumerate(edm.OWN_CLASSES[:2]) for name in edm.CLASSES[kind]]


def record(place=None, values=()):
    cho = {"dc:title": [Literal("t")], "dc:type": [Literal("map")], "edm:type": [Literal("IMAGE")]}
    aggregation = {
        "edm:aggregatedCHO": [ITEM],
        "edm:dataProvider": [Literal("d")],
        "edm:provider": [Literal("p")],
        "edm:rights": [CC0],
        "edm:isShownBy": ["http://example.org/1.jpg"],
    }
    nodes = [Node(ITEM, edm.CHO, cho), Node(f"{ITEM}#aggregation", edm.AGGREGATION, aggregation)]
    if place:
        nodes[place[0]].set(place[1], list(values))
    return nodes


def test_records_that_differ_only_in_their_words_share_a_layout():
    assert layout(record()) == layout(record((0, "dc:title"), [Literal("Other words")]))
    assert Validator().check(record()) == []


def test_no_single_value_is_judged_differently_after_others_have_passed():
    experienced = Validator()
    records = [record(place, [value]) for place in PLACES for value in VALUES]
    for nodes in records + records:
        assert experienced.check(nodes) == Validator().check(nodes)


@settings(max_examples=60)
@given(st.lists(st.lists(st.sampled_from(VALUES), max_size=3), min_size=10, max_size=20))
def test_no_list_of_values_is_judged_differently_after_others_have_passed(lists):
    experienced = Validator()
    for place in [(0, "dc:title"), (0, "dc:language"), (1, "edm:provider"), (1, "edm:object")]:
        for values in lists:
            nodes = record(place, values)
            assert experienced.check(nodes) == Validator().check(nodes)
