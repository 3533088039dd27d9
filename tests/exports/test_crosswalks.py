import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from muniment import Muniment
from muniment.kg import edm as model
from muniment.kg import quads
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import expand, shorten
from muniment.kg.serialise.crosswalks import CROSSWALKS
from support.records import CC_BY, PAGE, PICTURE, edm, link, resource, text, triples_of

BASE = "https://hub.example/data"
TERM = "https://terms.example/harbours"
OBJECT = (
    '<owl:sameAs rdf:resource="https://museum.example/id/1"/>'
    + text("edm:currentLocation", "Room 4")
    + text("dc:creator", "Dürer, Albrecht, 1471-1528")
    + text("dcterms:created", "1514")
    + text("dcterms:medium", "oil &amp; canvas", "en")
    + text("marcrel:egr", "An engraver")
    + link("dc:subject", TERM)
    + link("edm:wasPresentAt", "#sale")
)
REST = (
    resource(
        "skos:Concept",
        TERM,
        *(text("skos:prefLabel", "Häfen", "de"), text("skos:prefLabel", "harbours", "en")),
        link("rdf:type", "https://terms.example/Term"),
    )
    + resource("edm:Event", "#sale", text("skos:prefLabel", "A sale"))
    + resource(
        "edm:WebResource",
        PICTURE,
        *(text("ebucore:height", "tall"), text("ebucore:width", "800"), text("dc:format", "jpeg")),
    )
)


def name_of(element):
    return shorten(element.tag[1:].replace("}", ""))


def fields(element):
    return [(name_of(child), child.text) for child in element]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crosswalks")
    (folder / "one.xml").write_text(edm(OBJECT, text("dc:rights", "© Town"), REST), "utf-8")
    assert Muniment(folder / "data").ingest(folder / "one.xml", "art").valid == 1
    with Journal(folder / "data") as journal:
        lines = records.find(journal, "art", "one").lines
    return {name: etree.fromstring(walk.write(lines, BASE)) for name, walk in CROSSWALKS.items()}


def test_each_element_is_in_its_stated_namespace(written):
    for name, element in written.items():
        assert etree.QName(element).namespace == CROSSWALKS[name].namespace


def test_edm_has_only_what_the_schema_allows_in_its_order(written):
    cho, picture, *entities, aggregation = written["edm"]
    assert [*map(name_of, entities[:2]), name_of(entities[-1])] == [
        "edm:Agent",
        "edm:Place",
        "skos:Concept",
    ]
    names = [name_of(child) for child in cho]
    assert names[-4:] == ["edm:currentLocation", "edm:hasMet", "edm:type", "owl:sameAs"]
    assert all(name.startswith("dc") for name in names[:-4])
    assert [name_of(child) for child in aggregation] == [
        *("edm:aggregatedCHO", "edm:dataProvider", "edm:isShownAt", "edm:isShownBy"),
        *("edm:provider", "dc:rights", "edm:rights"),
    ]
    assert fields(picture) == [("dc:format", "jpeg"), ("ebucore:width", "800")]
    assert picture[1].values() == [expand("xsd:integer")]
    whole = etree.tostring(written["edm"]).decode()
    assert not re.search('dqv|/link/|/vocab|conformsTo|rdf:type|#sale|="/', whole)


def test_edm_has_our_entity_beside_the_providers_words(written):
    words, linked = written["edm"][0].findall("{*}creator")
    agent = written["edm"].find("{*}Agent")
    assert words.text == "Dürer, Albrecht, 1471-1528"
    assert linked.values() == agent.values()
    assert agent.values()[0].startswith(f"{BASE}/entity/agent/")
    assert ("rdaGr2:dateOfBirth", "1471") in fields(agent)


def test_dublin_core_is_text_under_the_fifteen_elements(written):
    assert fields(written["oai_dc"]) == [
        *(("dc:title", "Harbour at dusk"), ("dc:creator", "Dürer, Albrecht, 1471-1528")),
        *(("dc:subject", "harbours"), ("dc:date", "1514"), ("dc:type", "painting")),
        *(("dc:type", "Image"), ("dc:format", "oil & canvas"), ("dc:identifier", PAGE)),
        *(("dc:identifier", PICTURE), ("dc:rights", "© Town"), ("dc:rights", CC_BY)),
    ]


def test_ese_keeps_refinements_and_ends_with_its_own_elements(written):
    assert ("dcterms:created", "1514") in fields(written["ese"])
    assert fields(written["ese"])[-6:] == [
        *(("ese:provider", "Regional Hub"), ("ese:type", "IMAGE"), ("ese:rights", CC_BY)),
        *(("ese:dataProvider", "Town Museum"), ("ese:isShownBy", PICTURE), ("ese:isShownAt", PAGE)),
    ]


def test_an_entity_that_two_names_lead_to_has_one_of_each():
    agent = "/entity/agent/a"
    nodes = [Node("/item/a/1", model.CHO, {"dc:creator": [agent]})]
    for name, year in (("Jan <1>", "1600"), ("Johannes", "1601")):
        said = {"skos:prefLabel": [Literal(name)], "rdaGr2:dateOfBirth": [Literal(year)]}
        nodes.append(Node(agent, "edm:Agent", said))
    lines = list(dict.fromkeys(quads.lines(nodes, "/graph/entities")))
    assert fields(etree.fromstring(CROSSWALKS["edm"].write(lines, BASE))[1]) == [
        *(("skos:prefLabel", "Jan <1>"), ("skos:altLabel", "Johannes")),
        ("rdaGr2:dateOfBirth", "1600"),
    ]


def test_an_entity_without_a_name_is_left_out_with_our_links_to_it(muniment, tmp_path):
    term = "http://vocab.getty.edu/aat/300041273"
    (tmp_path / "one.xml").write_text(edm(link("dc:subject", term)), "utf-8")
    muniment.ingest(tmp_path / "one.xml", "art")
    assert "/entity/concept/aat-300041273" in "".join(muniment.export("art"))
    (tmp_path / "out.zip").write_bytes(b"".join(muniment.dump("art", "europeana")))
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        written = archive.read(archive.namelist()[0]).decode()
    assert term in written and "/entity/" not in written


@pytest.mark.parametrize(
    ("given", "expected"), [("sRGB", "sRGB"), ("CIELab", "Lab"), ("Adobe RGB", "other")]
)
def test_a_colour_space_is_one_that_the_schema_lists(given, expected):
    node = Node(PICTURE, model.WEB_RESOURCE, {"edm:hasColorSpace": [Literal(given)]})
    written = CROSSWALKS["edm"].write(quads.lines([node], "/graph/entities"), BASE)
    assert fields(etree.fromstring(written)[0]) == [("edm:hasColorSpace", expected)]


def test_a_dcmi_type_is_added_only_if_the_provider_gave_none(muniment, tmp_path):
    (tmp_path / "one.xml").write_text(edm(text("dc:type", "image", "en")), "utf-8")
    muniment.ingest(tmp_path / "one.xml", "art")
    (tmp_path / "out.zip").write_bytes(b"".join(muniment.dump("art", "dspace")))
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        item = etree.fromstring(archive.read("item_000001/dublin_core.xml"))
    assert sorted(item.xpath("*[@element='type']/text()")) == ["image", "painting"]


PIECES = st.sampled_from(['"', "\\", "</", '="/', "> <", " <", "]]>", "&", "\r", "\0", "\uffff"])


@given(st.lists(PIECES | st.text(max_size=3), min_size=1).map("".join).filter(bool))
def test_any_text_comes_back_from_well_formed_xml(title):
    node = Node("/item/a/1", model.CHO, {"dc:title": [Literal(title, "en-GB")]})
    expected = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", title)
    for walk in CROSSWALKS.values():
        written = walk.write(quads.lines([node], "/graph/dataset/a"), BASE)
        found = etree.fromstring(written).find(".//{*}title")
        assert (found.text, found.values()) == (expected, ["en-GB"])


def test_real_records_stay_valid_and_are_read_back_the_same(corpus, tmp_path):
    (tmp_path / "in").mkdir()
    for number, path in enumerate(sorted(corpus.glob("edm/*ternal/*.zip"))):
        with zipfile.ZipFile(path) as archive:
            for place, name in enumerate(archive.namelist()[:3]):
                if archive.getinfo(name).file_size < 100_000:
                    (tmp_path / "in" / f"{number}-{place}.xml").write_bytes(archive.read(name))
    first, second = Muniment(tmp_path / "first"), Muniment(tmp_path / "second")
    first.ingest(tmp_path / "in", "art", provider="Hub", data_provider="Museum", rights=CC_BY)
    valid = first.status()["datasets"][0]["valid"]
    for form in ("edm", "europeana"):
        (tmp_path / f"{form}.zip").write_bytes(b"".join(first.dump("art", form)))
    assert valid > 20
    assert [found.valid for found in first.validate(tmp_path / "europeana.zip")] == [True] * valid
    assert second.ingest(tmp_path / "edm.zip", "art").valid == valid

    def said(installation):
        triples = triples_of("".join(installation.export("art", "ntriples")))
        objects = {s for s, _, value in triples if value == f"<{model.CHO}>"}
        wanted = model.CLASSES[model.CHO].keys() - {"owl:sameAs"}
        values = [(p, value) for s, p, value in triples if s in objects and p in wanted]
        return sorted((p, re.sub(r"(?<=/item/art/)[^#>]*", "", value)) for p, value in values)

    assert said(second) == said(first)
