from concurrent.futures import ThreadPoolExecutor

import pytest
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, Store, parse

from muniment.api.http.callers import COOKIE, CSRF_HEADER, csrf_token
from muniment.kg.access import credentials, users
from muniment.kg.journal.database import Journal
from support.web_server import Answer, WebServer

PREFIX = "PREFIX : <urn:x:> PREFIX graph: <urn:x:>\n"
START = 'INSERT DATA { GRAPH :a { :s :p 1, 2.5, "x"@en, [ :q :s ] } GRAPH :b { :t :p 1 } }'


def canonical(quads):
    dataset = Dataset(quads)
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


@pytest.mark.parametrize(
    "update",
    [
        "",
        'DELETE DATA { GRAPH :a { :s :p 2.50, "x"@EN, 7 } } ;',
        "INSERT DATA { GRAPH :a { _:n :p '} ; LOAD <urn:x> #' } GRAPH :c { _:n :p '''\n{''' } }",
        "delete where{graph ?g{?s :p 1}}",
        "WITH :a DELETE { ?s :p ?o } INSERT { ?o :of ?s } WHERE { ?s :p ?o }",
        "WITH :c INSERT { ?s :new [ :v $o ] } USING :a USING :b WHERE { ?s :p ?o }",
        "INSERT { GRAPH ?s { ?g :p ?no, ?o } } USING NAMED :b WHERE { GRAPH ?g { ?s :p ?o } }",
        "WITH :a DELETE { ?b :q :s } INSERT { ?b :q :t } WHERE { ?b :q :s FILTER(1<2 && 3>2) }",
        "INSERT { GRAPH :c { :n :is ?n } } WHERE {SELECT (COUNT(*) AS ?n) {GRAPH :a {?s ?p ?o}}}",
        "COPY graph:a TO GRAPH :b ; DELETE WHERE { GRAPH :b { :s :p 1 } } ; ADD :b TO :c",
        "MOVE :a TO :c ; WITH :c INSERT { :t :p ?o } WHERE { :s :p ?o } ; DROP GRAPH :b ;"
        "WITH :c DELETE { :s :p ?o } WHERE { :t :p ?o }",
        "CLEAR GRAPH :a ; INSERT DATA { GRAPH graph:a { :s :p 1 } }",
        "DROP SILENT GRAPH :none ; CREATE SILENT GRAPH :a ; MOVE :a TO :a # done",
    ],
)
def test_an_update_does_what_the_store_itself_would(site, update):
    oracle = Store()
    for text in (START, update):
        assert (response := site.update(PREFIX + text)).status_code == 204, response.text
        oracle.update(PREFIX + text)
    found = {f"urn:x:{name}": site.get(f"urn:x:{name}") for name in "abct"}
    text = "".join(f"<{iri}> {{ {got.text} }}" for iri, got in found.items() if got.is_success)
    assert canonical(parse(text, RdfFormat.TRIG)) == canonical(oracle)
    assert site.muniment.check() == []


def test_where_reads_harvested_data_and_all_means_the_administrators_graphs(site):
    site.update(
        "INSERT { GRAPH <urn:links> { ?s <urn:about> <urn:c> } } WHERE { ?s a edm:ProvidedCHO } ;"
        "INSERT { ?s <urn:p> 1 } WHERE { ?s a edm:ProvidedCHO } ;"
        f"COPY <{site.harvested}> TO <urn:c>"
    ).raise_for_status()
    default = f"{site.url}/graph-store/default"
    assert site.triples("urn:links") == {f"<{site.item}> <urn:about> <urn:c> ."}
    assert site.triples("urn:c") == site.triples(site.harvested)
    assert not site.ask("ASK { ?s <urn:p> 1 }")
    site.update("DROP NAMED").raise_for_status()
    assert (site.get("urn:links").status_code, len(site.triples(default))) == (404, 1)
    site.update("DELETE WHERE { ?s <urn:p> ?o }").raise_for_status()
    assert not site.triples(default)
    site.update("DROP ALL").raise_for_status()
    assert site.ask("ASK { ?s a edm:ProvidedCHO }")


@pytest.mark.parametrize(
    ("update", "status", "said"),
    [
        ("INSERT DATA { GRAPH <graph/dataset/museum> { <urn:s> a 1 } }", 403, "it is harvested"),
        ("DELETE WHERE { GRAPH ?g { ?s a edm:ProvidedCHO } }", 403, "it is harvested"),
        ("DELETE WHERE { ?s a edm:ProvidedCHO }", 403, "it is harvested"),
        ("DROP SILENT GRAPH <graph/vocab>", 403, "read-only"),
        ("MOVE <graph/dataset/museum> TO <urn:b>", 403, "read-only"),
        ("DROP GRAPH <urn:none>", 404, "SILENT"),
        ("CREATE GRAPH <urn:a>", 409, "SILENT"),
        ("INSERT DATA { <urn:s> a\n\n 1 2 3 . <urn:s> a 1, 2, 3, 4 }", 400, "line 4"),
        ("INSERT DATA { ?s a 1 }", 400, "no variables"),
        ("DELETE { [] a 1 } WHERE {}", 400, "no blank nodes"),
        ("INSERT DATA { <urn:s> a 1", 400, "never closed"),
        ("CLEAR ALL CLEAR ALL", 400, "expected ;"),
        ("SELECT * {}", 400, "expected INSERT"),
        (f"INSERT DATA {{ <urn:s> a {'(' * 500}{')' * 500} }}", 400, "nested"),
        (
            "INSERT { [] <urn:p> ?o } WHERE { ?s ?p ?x . ?o ?q ?y }",
            422,
            "MB",
        ),
    ],
    ids=range(15),
)
def test_a_refused_update_says_why_and_changes_nothing(site, update, status, said):
    refusal = site.update(f"INSERT DATA {{ GRAPH <urn:a> {{ <urn:s> a 1 }} }} ;\n{update}")
    assert (refusal.status_code, said in refusal.text) == (status, True), refusal.text
    assert site.get("urn:a").status_code == 404


def test_declarations_hold_until_a_later_operation_replaces_them(site):
    insert = "INSERT DATA { GRAPH g: { <s> :p :o } }"
    first = "BASE <http://example.org/> PREFIX g: <urn:a> PREFIX : <urn:x:>"
    site.update(f"{first} {insert} ; PREFIX : <urn:y:> BASE <b/> {insert}").raise_for_status()
    assert site.triples("urn:a") == {
        "<http://example.org/s> <urn:x:p> <urn:x:o> .",
        "<http://example.org/b/s> <urn:y:p> <urn:y:o> .",
    }


def test_concurrent_updates_lose_nothing(site):
    site.put("urn:a", "<urn:s> <urn:n> 0 .")
    count = "WITH <urn:a> DELETE {?s ?p ?n} INSERT {?s ?p ?m} WHERE {?s ?p ?n BIND(?n + 1 AS ?m)}"
    with ThreadPoolExecutor(4) as threads:
        assert {answer.status_code for answer in threads.map(site.update, [count] * 12)} == {204}
    assert [line.split('"')[1] for line in site.triples("urn:a")] == ["12"]


def test_a_browser_needs_the_csrf_token(site):
    with Journal(site.settings.data) as journal:
        session = credentials.start_session(journal, users.named(journal, "curator"), 1).secret
    cookie, form = {"Cookie": f"{COOKIE}={session}"}, {"update": "CREATE GRAPH <urn:a>"}
    assert site.anybody.post("/sparql", data=form, headers=cookie).status_code == 403
    assert site.anybody.get("/sparql", params=form, headers=cookie).status_code == 400
    assert site.anybody.put("/graph-store?graph=urn:a", headers=cookie).status_code == 403
    assert site.get("urn:a").status_code == 404
    headers = cookie | {CSRF_HEADER: csrf_token(session)}
    assert site.anybody.post("/sparql", data=form, headers=headers).status_code == 204


def test_load_and_service_reach_only_listed_hosts_and_time_is_limited(open_site, tmp_path):
    def respond(asked):
        if asked.path == "/away":
            return Answer(status=302, headers={"Location": f"{unlisted.origin}/a.ttl"})
        return Answer(b"<urn:s> <urn:p> <#it> .", 200 if asked.path == "/a.ttl" else 404)

    (file := tmp_path / "a.ttl").write_text("<urn:s> <urn:p> 1 .")
    with (
        WebServer(respond) as listed,
        WebServer(respond) as unlisted,
        open_site(service_hosts=(f"127.0.0.1:{listed.port}",), query_timeout=3) as site,
    ):
        for update, status in {
            f"LOAD <{listed.origin}/a.ttl> INTO GRAPH <urn:a>": 204,
            f"LOAD <{listed.origin}/none>": 502,
            f"LOAD SILENT <{listed.origin}/none>": 204,
            f"LOAD <{listed.origin}/away>": 403,
            f"\\u004cOAD <{unlisted.origin}/a.ttl>": 403,
            f"LOAD <{file.as_uri()}>": 403,
            f"INSERT {{ ?s a 1 }} WHERE {{ SERVICE <{unlisted.origin}> {{ ?s ?p ?o }} }}": 403,
            "DROP ALL; INSERT { <urn:s> a ?n } WHERE { SELECT (COUNT(*) AS ?n) "
            "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l } }": 504,
        }.items():
            assert site.update(update).status_code == status, update
        assert site.triples("urn:a") == {f"<urn:s> <urn:p> <{listed.origin}/a.ttl#it> ."}
        assert not unlisted.requests
