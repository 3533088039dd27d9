"""The single pass over a record's lines gives what a reading of the whole record does."""

from hypothesis import given
from hypothesis import strategies as st

from muniment.kg import quads
from muniment.kg.model import Literal, Node
from muniment.kg.serialise.crosswalks import dublin_core, ese
from muniment.kg.serialise.crosswalks.flat import FlatRecord

BASE, ITEM = "https://hub.example", "/item/art/1"
OTHERS = [f"{ITEM}0", f"{ITEM}#agent", "/entity/agent/x", "https://example.org/a?b&c"]
NAMES = [
    *("dc:title", "dc:creator", "dc:identifier", "dc:rights", "dcterms:medium", "edm:type"),
    *("edm:isShownAt", "edm:rights", "edm:hasType", "owl:sameAs"),
    *("skos:prefLabel", "odrl:inheritFrom"),
]
TEXTS = st.text() | st.sampled_from(['a "b"@en <c> .', "</item/art/1> ", "\\", "a\r\n", "\ufffe"])
VALUES = (
    st.sampled_from([ITEM, *OTHERS])
    | st.builds(Literal, TEXTS, st.sampled_from(["", "en", "sr-Latn"]))
    | st.builds(Literal, TEXTS, st.just(""), st.just("https://example.org/type"))
)
SUBJECTS = st.sampled_from([ITEM, f"{ITEM}#aggregation"]) | st.sampled_from(OTHERS)


@given(st.lists(st.tuples(SUBJECTS, st.sampled_from(NAMES), VALUES), max_size=8))
def test_both_give_the_same_elements(statements):
    nodes = [Node(subject, "", {name: [value]}) for subject, name, value in statements]
    lines = quads.lines([Node(ITEM, "edm:ProvidedCHO"), *nodes], "/graph/dataset/art")
    for fields in (dublin_core.FIELDS, ese.FIELDS):
        assert fields.read(lines, BASE) == fields.of_record(FlatRecord(lines, BASE))
