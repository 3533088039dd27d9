"""What `convert` writes means the same to every reader."""

import json
import re

import pytest
import rdflib
from pyld import jsonld

from muniment.kg import edm as model
from muniment.kg import iris
from muniment.kg.namespaces import PREFIXES
from muniment.kg.serialise import json_ld
from support.records import ITEMS, PICTURE, described, edm, link, rdf, resource, text, triples_of

RDFLIB_NAMES = {"ntriples": "nt", "turtle": "turtle", "rdfxml": "xml", "jsonld": "json-ld"}
AWKWARD = '"a" \\ &lt;/x&gt; ]]&gt;&#13;\n\t\u2028 𝄞 end'
OBJECT = "".join(
    [
        *(text("dc:title", "Haven", "nl-BE"), text("dc:description", AWKWARD)),
        *(link("dc:creator", "urn:agent:1"), text("dc:creator", "School of Delft", "en")),
        *(link("dc:subject", "http://x.example/?a=1&amp;b=é"), link("dc:subject", "dc:odd")),
        '<o:shelf-mark xmlns:o="http://other.example/">B 12</o:shelf-mark>',
        link("rdf:type", "http://other.example/Painting"),
    ]
)
RESOURCES = "".join(
    [
        resource(
            *("edm:Agent", "urn:agent:1", text("skos:prefLabel", "Workshop", "en")),
            link("rdaGr2:placeOfBirth", "urn:place:1"),
        ),
        resource(
            *("edm:Place", "urn:place:1", text("skos:prefLabel", "Delft")),
            f'<wgs84_pos:lat rdf:datatype="{PREFIXES["xsd"]}decimal">52.01</wgs84_pos:lat>',
        ),
        resource("edm:WebResource", PICTURE, link("svcs:has_service", "urn:service:1")),
        resource(
            "svcs:Service", "urn:service:1", link("dcterms:conformsTo", "http://iiif.io/api/image")
        ),
    ]
)
TWO_RECORDS = rdf(described(OBJECT, id="a"), RESOURCES, described(OBJECT, id="b"))


def graph(data, syntax):
    return set(rdflib.Graph().parse(data=data, format=RDFLIB_NAMES[syntax]))


def refuse_to_fetch(url, options):
    raise AssertionError(f"{url} would be fetched")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("syntax", ["turtle", "rdfxml", "jsonld"])
def test_rdflib_reads_the_same_triples_from_every_syntax(read, syntax):
    expected = graph(read.convert(TWO_RECORDS), "ntriples")
    assert len(expected) == 48
    assert graph(read.convert(TWO_RECORDS, syntax), syntax) == expected


@pytest.mark.parametrize("syntax", [*RDFLIB_NAMES, "nquads", "trig"])
def test_we_read_back_what_we_wrote(read, syntax):
    again = read.convert(read.convert(TWO_RECORDS, syntax))
    # The records are new ones, whose provider's ids are our first IRIs.
    renamed = re.sub(rf"{ITEMS}[\w-]*-(a|b)~\w+", rf"{ITEMS}\1", again)
    kept = {(s, p, o) for s, p, o in triples_of(renamed) if (p, o) != ("owl:sameAs", s)}
    assert kept == read.triples(TWO_RECORDS)


def test_pyld_expands_the_json_ld_to_the_triples_of_the_turtle(read):
    options = {"format": "application/n-quads", "documentLoader": refuse_to_fetch}
    expanded = jsonld.to_rdf(json.loads(read.convert(TWO_RECORDS, "jsonld")), options)
    assert graph(expanded, "ntriples") == graph(read.convert(TWO_RECORDS, "turtle"), "turtle")


def test_json_ld_keys_have_one_shape_for_one_value_and_for_many(read):
    [plain] = json.loads(read.convert(edm(text("dc:creator", "Unknown")), "jsonld"))["@graph"]
    rich = json.loads(read.convert(TWO_RECORDS, "jsonld"))["@graph"][0]
    assert plain["@type"] == ["ProvidedCHO"]
    assert plain["title"] == {"@none": ["Harbour at dusk"]}
    assert rich["title"] == {"@none": ["Harbour at dusk"], "nl-BE": ["Haven"]}
    assert plain["creator"] == [{"@value": "Unknown"}]
    assert rich["creator"][0]["prefLabel"] == {"en": ["Workshop"]}
    assert rich["creator"][1] == {"@value": "School of Delft", "@language": "en"}
    assert plain["aggregation"]["isShownBy"] == [{"@id": PICTURE}]
    assert [node["@id"] for node in rich["included"]] == ["urn:place:1"]


def test_a_link_to_our_context_is_resolved_without_fetching(read):
    document = {"@context": f"https://peer.example{iris.CONTEXT}", "@id": "a"}
    document |= {"@type": ["ProvidedCHO"], "title": {"nl": ["Haven"]}}
    assert read.values(json.dumps(document), "dc:title") == ["Haven@nl"]


def test_every_edm_property_has_a_plain_key_and_only_strings_have_language_maps():
    terms = [term for term in json_ld.context().values() if isinstance(term, dict)]
    containers = {term.get("@id"): term.get("@container") for term in terms}
    for name in {name for table in model.CLASSES.values() for name in table}:
        is_string = name in model.STRING_PROPERTIES
        assert containers[name] == (["@language", "@set"] if is_string else "@set"), name


def test_the_rdf_xml_of_a_mended_record_is_valid_as_delivered(read, cli):
    faulty = edm('<dc:subject lang="en_GB">a</dc:subject>' + OBJECT, rest=RESOURCES)
    cli.run("validate", read.file(faulty), expect=1)
    written = cli.run("convert", read.file(faulty), "--to", "rdfxml").stdout
    assert cli.json("validate", read.file(written))[0]["valid"]
    order = ["dc:title", "edm:type", "edm:dataProvider", "edm:isShownAt", "edm:provider"]
    assert sorted(order, key=written.index) == order
