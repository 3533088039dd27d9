"""The shapes files themselves, and shapes that users add."""

import pyshacl
import pytest
import rdflib

from muniment.kg import edm
from muniment.kg.errors import UsageError
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import PREFIXES
from muniment.kg.validation import PROFILES, Validator, shapes_text
from support import records

OWN = f"""@prefix sh: <http://www.w3.org/ns/shacl#> . {records.TURTLE_PREFIXES}
<urn:house:needs-creator> a sh:PropertyShape ; sh:targetClass edm:ProvidedCHO ;
    sh:path dc:creator ; sh:minCount 1 ; sh:message "Name the maker." """


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("profile", PROFILES)
def test_the_shapes_are_valid_shacl(profile):
    shapes = rdflib.Graph().parse(data=shapes_text("common", profile, "resources"), format="turtle")
    conforms, _, report = pyshacl.entrypoints.meta_validate(shapes, inference="none")
    assert conforms, report


def errors_about(kind, name, values):
    """The errors that these values bring, beyond those of a resource with one value fewer."""
    before, after = (
        Validator().check([Node("/item/a/1", kind, {name: some})]) for some in (values[:-1], values)
    )
    return [found for found in after if found not in before and found.severity == "error"]


@pytest.mark.parametrize("kind", edm.CLASSES)
def test_the_table_of_properties_agrees_with_the_shapes(kind):
    def table_of_shapes(name):
        def says(advice, values):
            return any(advice in found.message for found in errors_about(kind, name, values))

        text_only = says("Give text here", ["urn:a"]) or says("Use TEXT", ["urn:a"])
        text_only |= says("Use the plain text", ["urn:a"])
        link_only = says("Give a link here", [Literal("a")])
        takes = edm.Takes.TEXT if text_only else edm.Takes.LINK if link_only else edm.Takes.EITHER
        two = [Literal("a"), Literal("b")] if text_only else ["urn:a", "urn:b"]
        # A second edm:ugc could only be a value that is refused.
        single = says("Keep one", two) or says("exactly one", two) or name == "edm:ugc"
        return edm.Property(takes, single)

    assert {name: table_of_shapes(name) for name in edm.CLASSES[kind]} == edm.CLASSES[kind]


@pytest.mark.parametrize("kind", edm.CLASSES)
def test_the_shapes_know_the_properties_of_the_table_and_few_others(kind):
    # The newer guidelines or Europeana's own aggregation bring these.
    tolerated = {
        edm.CHO: {"edm:year"},
        edm.AGGREGATION: {
            *edm.ALL_CLASSES[edm.EUROPEANA_AGGREGATION],
            *("owl:sameAs", "dcterms:conformsTo"),
        },
        edm.WEB_RESOURCE: {"edm:isRepresentationOf"},
        **{kind: {"skos:hiddenLabel"} for kind in ("edm:Agent", "edm:Place", "skos:Concept")},
    }
    names = {name for table in edm.ALL_CLASSES.values() for name in table}
    findings = Validator().check([Node("/item/a/1", kind, {name: ["urn:a"] for name in names})])
    unknown = {
        found.message.split(", ")[1].split()[0]
        for found in findings
        if found.rule.startswith("unknown-on")
    }
    assert names - unknown == {*edm.CLASSES[kind], *tolerated.get(kind, ())}


def test_a_users_shape_decides_the_verdict_in_its_own_words(read):
    shapes = read.file(f"{OWN}.")
    [finding] = read.findings(records.edm(), shapes=[shapes])
    assert finding == ("error", "needs-creator", "ProvidedCHO, dc:creator: Name the maker.")
    assert read.findings(records.edm(records.text("dc:creator", "a")), shapes=[shapes]) == []


def test_a_users_shape_can_be_a_warning_and_have_a_relative_name(read):
    turtle = f"{OWN}; sh:severity sh:Warning .".replace("urn:house:", "#")
    assert read.rules(records.edm(), shapes=[read.file(turtle)]) == {("warning", "needs-creator")}


def test_a_users_shape_can_use_sparql(read):
    turtle = f"""@prefix sh: <http://www.w3.org/ns/shacl#> .
        <urn:house:no-dusk> a sh:NodeShape ; sh:targetClass <{PREFIXES["edm"]}ProvidedCHO> ;
        sh:sparql [ sh:select "SELECT $this {{ $this ?p ?v FILTER CONTAINS(STR(?v), 'dusk') }}" ] .
    """
    assert read.rules(records.edm(), shapes=[read.file(turtle)]) == {("error", "no-dusk")}


@pytest.mark.parametrize(
    ("turtle", "cause"),
    [
        (OWN, "not usable SHACL"),
        (OWN.replace("sh:targetClass", "rdfs:seeAlso") + ".", "would check nothing"),
        (
            "<urn:house:a> a <http://www.w3.org/ns/shacl#NodeShape> .",
            "would check nothing",
        ),
    ],
    ids=["bad Turtle", "no target", "node shape without target"],
)
def test_shapes_that_cannot_work_are_refused(read, turtle, cause):
    with pytest.raises(UsageError, match=cause):
        read.judge(records.edm(), shapes=[read.file(turtle)])
