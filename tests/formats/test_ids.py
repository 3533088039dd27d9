"""The IRIs that records and their parts get."""

import re

from hypothesis import example, given
from hypothesis import strategies as st

from muniment.kg import iris
from support.records import (
    NAMESPACES,
    PAGE,
    TURTLE_PREFIXES,
    described,
    dublin_core,
    edm,
    link,
    rdf,
    resource,
    text,
)

IDS = st.text(min_size=1) | st.text("a/_-~.: %", min_size=1, max_size=4)


@given(st.sets(IDS, min_size=2))
@example({"a/b", "a_b", "a-b", "a b", "a%2Fb", "A/b"})
@example({"http://a.example/1", "https://a.example/1", "http://b.example/1"})
@example({"x" * 200 + "1", "1" + "x" * 200, "2" + "x" * 200})
def test_two_source_ids_never_get_the_same_iri(ids):
    ids |= {iris.local_id(id) for id in ids}  # an id may look like one that we made
    assert len({iris.local_id(id) for id in ids}) == len(ids)


@given(IDS)
@example("..")
@example("record.json")
def test_an_id_is_one_url_segment_that_chooses_no_format(id):
    local = iris.local_id(id)
    assert re.fullmatch(r"[\w~][\w.:~-]*", local, re.ASCII)
    assert not local.endswith(iris.SUFFIXES)


def test_relative_iris_of_two_records_stay_apart(read):
    def record(id):
        agent = resource("edm:Agent", "#agent", text("skos:prefLabel", f"maker of {id}"))
        return edm(link("dc:creator", "#agent") + link("dc:subject", "a b/c"), rest=agent, id=id)

    triples = read.triples(f"<list>{record('a')}{record('b')}</list>")
    for id in "ab":
        assert (f"<{id}>", "dc:creator", f"<{id}#agent>") in triples
        assert (f"<{id}#agent>", "skos:prefLabel", f"maker of {id}") in triples
        assert (f"<{id}>", "dc:subject", f"<{id}#ref:a%20b/c>") in triples


def test_a_providers_fragment_cannot_be_taken_for_our_aggregation(read):
    document = edm(link("dc:relation", "#aggregation"))
    assert read.values(document, "dc:relation") == ["<one#ref:%23aggregation>"]


def test_blank_nodes_get_iris_that_are_the_same_in_every_run(read):
    document = TURTLE_PREFIXES + "".join(
        f'<{id}> a edm:ProvidedCHO ; dc:creator [ a edm:Agent ; skos:prefLabel "{id}" ] .\n'
        for id in "ab"
    )
    assert read.values(document, "dc:creator") == ["<a#node:1>", "<b#node:1>"]
    assert ("<b#node:1>", "skos:prefLabel", "b") in read.triples(document)


def test_a_relative_link_to_another_record_of_the_file_leads_to_that_record(read):
    document = rdf(described(id="a"), described(link("dcterms:isPartOf", "a"), id="b"))
    assert read.values(document, "dcterms:isPartOf") == ["<a>"]


def test_an_inventory_number_is_an_id_but_no_iri(read):
    document = dublin_core(text("dc:identifier", "ISSN 1234-5678"), text("dc:identifier", "Inv:12"))
    assert read.judge(document)[0].id == "Inv:12"
    assert read.values(document, "owl:sameAs") == []


def test_the_operator_can_choose_the_property_that_gives_the_id(read):
    assert read.judge(edm(), id_from="edm:isShownAt")[0].id == PAGE
    assert ("warning", "no-id") in read.rules(edm(), id_from="dc:identifier")


def test_records_without_ids_go_by_their_content_whatever_the_order_and_defaults(read):
    def ids(names, **defaults):
        rows = "".join(f"<row>{text(name, 'Harbour')}</row>" for name in names)
        return {each.id for each in read.judge(f"<rows {NAMESPACES}>{rows}</rows>", **defaults)}

    first = ids(["dc:title", "dc:subject"])
    assert len(first) == 2
    assert first == ids(["dc:subject", "dc:title"], provider="Regional Hub")
