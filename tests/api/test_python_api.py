import re

import pytest
from rdflib import Graph

import muniment as package
from muniment import Muniment, MunimentError, QueryError, UsageError
from support.works import files, fill, place, rdf, work


@pytest.fixture
def folder(tmp_path):
    return fill(tmp_path / "in", {f"{id}.xml": rdf(work(id, **place())) for id in "ab"})


def test_public_names_are_these_and_no_others():
    assert [getattr(package, name).__name__ for name in package.__all__] == [
        *("Finding", "Judgement", "Muniment", "MunimentError"),
        *("QueryError", "Summary", "UsageError"),
    ]
    assert {name for name in vars(Muniment) if not name.startswith("_")} == {
        *("probe", "remap", "suggest_mapping"),
        *(
            "ingest",
            "harvest",
            "validate",
            "convert",
            "query",
            "search",
            "export",
            "dump",
            "source",
        ),
        *(
            "datasets",
            "status",
            "report",
            "remove",
            "rebuild",
            "check",
            "serve",
            "backup",
            "restore",
        ),
        *("load_authorities", "analyse_media", "links", "accept_link", "reject_link", "undo_link"),
    }
    assert not hasattr(package, "Journal")


def test_query_gives_rows_truth_or_triples(muniment, folder):
    muniment.ingest(folder, "art")
    rows = muniment.query(
        "SELECT DISTINCT ?t { ?w dc:title ?t ; dcterms:spatial/skos:prefLabel ?p }"
    )
    assert sorted(str(row.t) for row in rows) == ["Work a", "Work b"]
    assert not muniment.query('ASK { ?item dc:title "Work c" }')
    assert len(muniment.query("CONSTRUCT WHERE { ?item dc:title ?title }").graph) == 2
    with pytest.raises(QueryError):
        muniment.query("DROP ALL")


def test_search_takes_words_and_filters(muniment, folder):
    muniment.ingest(folder, "art")
    assert muniment.search("delft", type="IMAGE")["total"] == 2
    assert muniment.search("delft", type="TEXT")["items"] == []


@pytest.mark.parametrize(
    ("to", "parser"), [("turtle", "turtle"), ("rdfxml", "xml"), ("jsonld", "json-ld")]
)
def test_convert_and_export_say_the_same_in_every_syntax(muniment, folder, to, parser):
    def read(pieces, parser):
        return set(Graph().parse(data="".join(pieces), format=parser))

    converted = read(muniment.convert(folder, to, dataset="art"), parser)
    muniment.ingest(folder, "art")
    exported = read(muniment.export("art", to), parser)
    assert exported == read(muniment.export("art", "ntriples"), "nt")
    ours = re.compile("conformsTo|/entity/|/link/")
    assert converted == {triple for triple in exported if not ours.search(" ".join(triple))}


def test_mistakes_get_the_nearest_right_name(muniment, tmp_path):
    folder = fill(tmp_path / "in", files("a"))
    with pytest.raises(UsageError, match="Did you mean rights"):
        muniment.ingest(folder, "prints", right="x")
    muniment.ingest(folder, "prints")
    with pytest.raises(MunimentError, match="Did you mean prints"):
        muniment.harvest("print")
