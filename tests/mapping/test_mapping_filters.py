import pytest

from support.works import rdf, work

CREATOR = '<dc:creator rdf:resource="https://example.org/a"/>'
AGENT = """<edm:Agent rdf:about="https://example.org/a">
<skos:prefLabel>The Chamber</skos:prefLabel></edm:Agent>"""
WORKS = rdf(
    work("a", "Map of Delft", more=CREATOR, beside=AGENT),
    work("b", "Jug", more="<dc:language>gre</dc:language><dc:subject>x; y</dc:subject>"),
    work("c", "JUG", rights=""),
).decode()


@pytest.mark.parametrize(
    ("mapping", "kept"),
    [
        ('filter = { field = "creator", equals = "the chamber" }', "a"),
        ('filter = { field = "language", equals = ["el", "la"] }', "b"),
        ('filter = { field = "edm:rights", exists = false }', "c"),
        ('filter = { not = { field = "title", matches = "^J" } }', "a"),
        ('filter.or = [{field="creator", exists=true}, {field="title", matches="G"}]', "ac"),
        ('filter.and = [{field="title", contains="ju"}, {field="licence", exists=true}]', "b"),
        ('duplicates.key = "title"', "ab"),
        ('duplicates.key = "creator"', "abc"),
    ],
)
def test_filters_work_on_edm_of_any_origin(desk, muniment, mapping, kept):
    judged = muniment.validate(desk.write("a.xml", WORKS), **desk.options(mapping))
    assert "".join(record.id for record in judged) == kept


@pytest.mark.parametrize(
    ("keys", "name", "expected"),
    [
        ('action="set", field="type", value="map"', "dc:type", ["map"]),
        ('action="add", field="type", template="{title}s"', "dc:type", ["Jugs", "print"]),
        ('action="remove", field="type", equals="print"', "dc:type", None),
        ('action="replace", field="title", pattern="J", with="M"', "dc:title", ["Mug"]),
        ('action="move", field="type", to="medium"', "dcterms:medium", ["print"]),
        ('action="lookup", field="type", lookup={Print="Druck"}', "dc:type", ["Druck"]),
        ('action="split", field="subject", at=";"', "dc:subject", ["x", "y"]),
        ('action="language", field="title", lang="en"', "dc:title", ["Jug@en"]),
        (
            'action="remove", field="type", when={field="creator", exists=true}',
            "dc:type",
            ["print"],
        ),
    ],
)
def test_modifiers_change_the_record(desk, keys, name, expected):
    found = desk.convert(desk.write("a.xml", WORKS), f"modify = [{{ {keys} }}]")
    assert found["b"].get(name) == expected


def test_a_removed_agent_leaves_no_trace(desk):
    found = desk.convert(
        desk.write("a.xml", WORKS), 'modify = [{action="remove", field="creator"}]'
    )
    assert "Chamber" not in str(found)
