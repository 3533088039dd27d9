import random
import shutil

import pytest
from pyoxigraph import Store
from rdflib import Dataset, Graph, URIRef
from rdflib.compare import isomorphic

from muniment import Muniment
from muniment.kg.graphs import storage
from muniment.kg.graphs.edits import Edit
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.store import union
from muniment.kg.store.snapshots import GraphFolder
from support.web_server import Answer, WebServer

G = "http://example.org/thesaurus"
THESAURUS = r"""
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
<urn:c:1> a skos:Concept ; skos:prefLabel "Ђорђе </b> \"x\"\r\n\u2028"@sr, "" ;
    skos:notation "01"^^xsd:nonNegativeInteger, "x"^^<urn:type> ;
    skos:note [ skos:note "inner"@en, 1.50 ; skos:related _:loop ] ; <urn:list> (1 2) .
_:loop skos:related _:loop .
"""
RDF_XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="urn:s"><rdf:value>{}</rdf:value></rdf:Description></rdf:RDF>"""
FORMATS = ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]


def numbered(numbers):
    return [f'<urn:s> <urn:p> "{number}" .' for number in numbers]


@pytest.mark.parametrize("media_type", [*FORMATS, "application/n-quads", "application/trig"])
def test_a_graph_comes_back_as_it_was_put_in_every_format(site, media_type):
    assert site.put(G, THESAURUS).status_code == 201
    assert site.put(G, site.get(G, media_type).content, media_type).status_code == 204
    text = site.get(G).text
    assert isomorphic(Graph().parse(data=text), Graph().parse(data=THESAURUS))
    assert '"01"^^<http://www.w3.org/2001/XMLSchema#nonNegativeInteger>' in text


def test_a_graph_joins_the_default_graph_only_on_request(site):
    site.put(G, f"<{site.item}> a <urn:T> ; <urn:p> [] .")
    both = "{ ?s a edm:ProvidedCHO ; <urn:p> ?o FILTER isBlank(?o) }"
    assert site.ask("ASK { ?s a edm:ProvidedCHO }")
    assert not site.ask("ASK { ?s <urn:p> ?o }")
    assert not site.ask("ASK { ?s <urn:p> ?o GRAPH ?g { ?s ?p ?x } }")
    assert site.ask("ASK { ?s a edm:ProvidedCHO GRAPH ?g { ?s <urn:p> ?o } }")
    assert site.ask(f"PREFIX g: <{G}> ASK {{ ?s a edm:ProvidedCHO graph#\ng:{{ ?s a <urn:T> }} }}")
    assert site.ask(f"ASK FROM <{G}> FROM <{site.harvested}> {both}")
    assert site.ask(f"ASK {both}", **{"default-graph-uri": [G, site.harvested]})


def test_harvests_go_on_beside_administrators_graphs(site):
    site.put(G, THESAURUS)
    site.muniment.ingest(site.settings.data.parent / "record.xml", "second")
    question = "ASK { <item/second/one> a edm:ProvidedCHO }"
    assert site.ask(question)
    site.muniment.remove("second")
    assert not site.ask(question)
    assert site.muniment.check() == []


def test_our_graphs_can_be_read_and_not_written(site):
    assert any(line.startswith(f"<{site.item}>") for line in site.triples(site.harvested))
    assert site.get(f"{site.url}/graph/dataset/none").status_code == 404
    for method in ("PUT", "POST", "DELETE"):
        refusal = site.put(site.harvested, "", method=method)
        assert refusal.status_code == 403
        assert "read-only: it is harvested" in refusal.json()["detail"]


@pytest.mark.parametrize(
    ("body", "media_type", "status", "said"),
    [
        ("<urn:s> <urn:p> 1 .\n<urn:s> oops", "text/turtle", 400, "line 2"),
        (b'<urn:s> <urn:p> "\xff" .', "text/turtle", 400, "UTF-8"),
        ("<urn:s> <urn:p> <<( <urn:s> <urn:p> 1 )>> .", "text/turtle", 400, "RDF 1.2"),
        ("<urn:other> { <urn:s> <urn:p> 1 }", "application/trig", 400, "another graph"),
        (RDF_XML.removesuffix("</rdf:RDF>"), "application/rdf+xml", 400, "RDF/XML"),
        ("[" * 100_000, "application/ld+json", 400, ""),
        ("a,b", "text/csv", 415, "text/turtle"),
        ("nonsense", "multipart/form-data; boundary=x", 400, ""),
        ("#" * 1_100_000, "text/turtle", 413, "graph_max_mb"),
    ],
    ids=range(9),
)
def test_a_bad_upload_is_explained_and_changes_nothing(site, body, media_type, status, said):
    site.put(G, numbered([1])[0])
    refusal = site.put(G, body, media_type)
    assert (refusal.status_code, said in refusal.json()["detail"]) == (status, True), refusal.text
    assert site.triples(G) == set(numbered([1]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_understood(site, encoding):
    assert site.put(G, numbered(["Ђорђе"])[0].encode(encoding)).status_code == 201
    assert site.triples(G) == set(numbered(["Ђорђе"]))


def test_check_finds_damage_to_the_copy_for_the_default_graph(muniment, settings):
    edit = Edit()
    edit.add([f'<urn:s> <urn:p> "1" <{G}> .'])
    with Journal(settings.data) as journal:
        storage.save(journal, {G: edit}, settings.base_url)
    assert muniment.check() == []
    copy = Store(GraphFolder(settings.data).store / union.FOLDER)
    copy.remove(next(iter(copy)))
    del copy
    [problem] = muniment.check()
    assert "another default graph" in problem
    muniment.rebuild()
    assert muniment.check() == []


def test_bad_requests(site):
    for target in ("", "?graph=relative", "?graph=urn:a&default", "/a?graph=urn:a"):
        assert site.admin.get(f"/graph-store{target}").status_code == 400
    assert site.admin.patch("/graph-store?default").status_code == 405
    site.put(G, "<urn:s> <http://example.org/1> 1 .")
    assert site.get(G, "image/png").status_code == 406
    assert site.get(G, "application/rdf+xml").status_code == 406


def test_entities_are_bounded_and_nothing_is_fetched(site, tmp_path):
    def put(declarations, encoding="utf-8"):
        head = f'<?xml version="1.0" encoding="{encoding}"?><!DOCTYPE rdf:RDF [{declarations}]>'
        return site.put(G, (head + RDF_XML.format("&e9;")).encode(encoding), "application/rdf+xml")

    for encoding in ("utf-8", "iso-8859-1", "utf-16"):
        assert put('<!ENTITY e9 "Dürer">', encoding).is_success
    doubling = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    assert put(f'<!ENTITY e0 "ha">{doubling}').status_code == 400
    (tmp_path / "note").write_text("private")
    with WebServer(lambda asked: Answer(b"{}")) as elsewhere:
        for address in ((tmp_path / "note").as_uri(), elsewhere.origin):
            assert put(f'<!ENTITY e9 SYSTEM "{address}">').status_code == 400
        remote = site.put(G, f'{{"@context": "{elsewhere.origin}"}}', "application/ld+json")
        assert "remote context" in remote.json()["detail"]
        assert not elsewhere.requests
    assert [line.split('"')[1] for line in site.triples(G)] == ["Dürer"]


def test_an_etag_serves_caches_and_guards_against_lost_writes(site):
    assert site.put(G, "", **{"If-None-Match": "*"}).status_code == 201
    assert site.put(G, "", **{"If-None-Match": "*"}).status_code == 412
    tag = site.get(G).headers["etag"]
    assert site.get(G, **{"If-None-Match": tag}).status_code == 304
    assert site.put(G, THESAURUS, **{"If-Match": tag}).status_code == 204
    assert site.put(G, "", **{"If-Match": tag}).status_code == 412


def test_a_small_change_to_a_large_graph_rewrites_one_piece(site):
    site.put(G, "\n".join(numbered(range(6000))))
    with Journal(site.settings.data) as journal:
        before = changes.head(journal)
        site.update(f"DELETE DATA {{ GRAPH <{G}> {{ {numbered([77])[0]} }} }}")
        assert changes.head(journal) == before + 1
        assert len(changes.lines_of(journal, before + 1)) < 500
    assert site.triples(G) == set(numbered(range(6000))) - set(numbered([77]))
    assert site.muniment.check() == []


def test_pieces_hold_exactly_what_any_run_of_edits_leaves(settings, muniment, monkeypatch):
    monkeypatch.setattr(storage, "_PIECE_LINES", 2)
    chance, expected = random.Random(6), set()
    lines = [f"{line[:-1]}<{G}> ." for line in numbered(range(40))]
    with Journal(settings.data) as journal:
        for turn in range(80):
            gone, new = (chance.sample(lines, chance.randrange(size)) for size in (30, 15))
            edit = Edit(cleared=chance.random() < 0.1)
            edit.remove(gone)
            edit.add(new)
            storage.save(journal, {G: edit}, settings.base_url)
            expected = (set() if edit.cleared else expected - set(gone)) | set(new)
            assert list(storage.lines_of(journal, G)) == sorted(expected)
            if turn % 20 == 0:
                assert muniment.check() == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
def test_graphs_survive_a_rebuild_a_crash_and_a_move_and_are_exported(open_site):
    moved_to = "https://data.example.org/heritage"
    with open_site() as site:
        site.put(G, THESAURUS)
        site.put(f"{site.url}/graph-store/links", f"<{site.item}> <urn:p> <{moved_to}/x> .")
        site.muniment.rebuild()
        assert site.ask(f"ASK {{ GRAPH <{G}> {{ ?s skos:related ?s }} }}")
        graph = GraphFolder(site.settings.data)
        old_state = (graph.path / "state.json").read_text()
        with graph.lease() as lease:
            shutil.copytree(lease.path, kept := site.settings.data.parent / "snapshot")
        site.update(f"DELETE WHERE {{ GRAPH <{G}> {{ ?s skos:related ?s }} }}").raise_for_status()
        assert site.muniment.check() == []
        expected = Graph().parse(data=site.get(G).text)
    # As if the process had died after changing the store, and before it could say so.
    shutil.copytree(kept, lease.path, dirs_exist_ok=True)
    (graph.path / "state.json").write_text(old_state)
    shutil.rmtree(graph.store / "union")
    assert site.muniment.check() == []

    moved = Muniment(site.settings.data, base_url=moved_to)
    assert moved.check() == []
    assert moved.query("ASK { GRAPH <graph-store/links> { <item/museum/one> <urn:p> <x> } }")
    assert not moved.query("ASK { ?s <urn:p> ?o }")
    for syntax in ("nquads", "trig"):
        exported = Dataset().parse(data="".join(moved.export(to=syntax)), format=syntax)
        assert len(exported.graph(URIRef(G))) == len(expected)
    for syntax, name in {"turtle": "turtle", "rdfxml": "xml", "jsonld": "json-ld"}.items():
        exported = Graph().parse(data="".join(moved.export(to=syntax)), format=name)
        assert isomorphic(exported.cbd(URIRef("urn:c:1")), expected)

    with Journal(site.settings.data) as journal:
        storage.follow_base_url(journal, moved_to)
        assert list(storage.lines_of(journal, "/graph-store/links")) == [
            "</item/museum/one> <urn:p> </x> </graph-store/links> ."
        ]
    assert moved.check() == []
