import secrets

import pytest

from muniment import Muniment
from muniment.kg import priority
from muniment.kg.journal.database import Journal
from muniment.kg.search import indexing
from muniment.kg.sparql import answers, refreshing
from muniment.kg.sparql.answers import AnswerCache
from muniment.kg.sparql.caching import CachingPool
from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.formats import Answer
from support.annotating import note
from support.records import edm

TITLES = "SELECT ?title { ?work dc:title ?title } ORDER BY ?title"


def ask(client, query, fields=None, **headers):
    """The lines of the answer, and how it came about."""
    headers = {"Accept": "text/csv"} | {k.replace("_", "-"): v for k, v in headers.items()}
    response = client.post("/sparql", data={"query": query, **(fields or {})}, headers=headers)
    status = response.raise_for_status().headers["cache-status"].removeprefix("Muniment; ")
    return response.text.splitlines(), status


def unique(query):
    return f"{query} #{secrets.token_hex(4)}"


def test_a_repeat_is_a_hit_unless_the_client_objects(site):
    query = unique(TITLES)
    rows, first = ask(site.anybody, query, Cache_Control="no-store")
    assert (rows, first) == (["title", "Harbour at dusk"], "fwd=miss")
    assert ask(site.anybody, query) == (rows, "fwd=miss")
    assert ask(site.anybody, query) == (rows, "hit")
    assert ask(site.anybody, query, Cache_Control="max-age=0, No-Cache") == (rows, "fwd=request")


def test_an_answer_larger_than_a_sockets_buffer_comes_whole(shared_site):
    numbers, text = " ".join(map(str, range(1000))), "x" * 900
    query = f"SELECT * {{ VALUES ?n {{ {numbers} }} BIND('{text}' AS ?text) }}"
    for _ in range(3):
        assert len(ask(shared_site.anybody, unique(query))[0]) == 1001


def test_formats_and_datasets_are_kept_apart(site):
    query = unique(TITLES)
    ask(site.anybody, query)
    assert ask(site.anybody, query, Accept="text/tab-separated-values")[0][0] == "?title"
    assert ask(site.anybody, query, {"default-graph-uri": "urn:none"})[0] == ["title"]
    assert ask(site.anybody, query, {"named-graph-uri": site.harvested})[0] == ["title"]
    assert len(ask(site.anybody, query, {"default-graph-uri": site.harvested})[0]) == 2


@pytest.mark.parametrize(
    "call",
    ["NOW()", "rand ( )", "Uuid()", "STRUUID()", "BNODE('a')", "NOW #\n()", r"R\u0041ND()"],
)
def test_what_changes_by_itself_is_never_kept(shared_site, call):
    query = f"SELECT ({call} AS ?x) {{}}"
    assert [ask(shared_site.anybody, query)[1] for _ in range(2)] == ["fwd=miss"] * 2


def test_every_acknowledged_write_shows(site, eventually):
    query = "SELECT (COUNT(*) AS ?n) { GRAPH <urn:g> { ?s ?p ?o } }"
    for number in range(1, 4):
        site.update(f"INSERT DATA {{ GRAPH <urn:g> {{ <urn:s> <urn:p> {number} }} }}")
        assert ask(site.anybody, query) == (["n", str(number)], "fwd=miss")
        eventually(lambda: ask(site.anybody, query)[1] == "hit")


def test_text_search_follows_tags(site):
    query = 'SELECT ?work { ?work <urn:muniment:matches> "zeppelin" }'
    ask(site.anybody, query)
    assert ask(site.anybody, query)[0] == ["work"]
    tag = note(site.item, "zeppelin", motivation="tagging")
    headers = {"Content-Type": "application/ld+json"}
    posted = site.admin.post("/annotations/", json=tag, headers=headers).raise_for_status()
    assert ask(site.anybody, query)[0] == ["work", site.item]
    site.admin.delete(posted.headers["location"]).raise_for_status()
    assert ask(site.anybody, query)[0] == ["work"]


def test_text_search_follows_an_index_that_lags_behind_the_graph(settings, tmp_path, monkeypatch):
    def ingest(dataset):
        (tmp_path / "record.xml").write_text(edm(), "utf-8")
        Muniment(settings.data).ingest(tmp_path / "record.xml", dataset)

    def consult():
        query = 'SELECT (COUNT(*) AS ?n) { ?work <urn:muniment:matches> "harbour" }'
        answer, origin, keep = pool.consult(Question(query, "text/csv", None, (), ())).finish(None)
        keep()
        return int(answer.body.split()[1]), origin

    ingest("first")
    with monkeypatch.context() as patched:
        patched.setattr(indexing, "catch_up", lambda *_, **__: None)
        patched.setattr(indexing, "follow", lambda *_: None)
        ingest("second")
    with CachingPool(settings, lambda: Journal(settings.data)) as pool:
        assert [consult(), consult()] == [(1, "store"), (1, "cache")]
        indexing.catch_up(settings)
        assert consult() == (2, "store")


def test_the_cache_can_be_turned_off(start):
    with start(query_cache_mb=0) as client:
        assert [ask(client, TITLES)[1] for _ in range(2)] == ["fwd=miss"] * 2


def test_a_large_answer_is_not_kept(start):
    query = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } LIMIT %d"
    with start(query_cache_mb=1) as client:
        assert [ask(client, query % 2000)[1] for _ in range(2)] == ["fwd=miss"] * 2
        assert [ask(client, query % 10)[1] for _ in range(2)] == ["fwd=miss", "hit"]


def test_the_cache_is_bounded_and_look_ups_spare_costly_answers():
    cache, answer = AnswerCache(200_000), Answer("select", "text/csv", b"x" * 9000)
    costly, *cheap = (Question(str(n), None, None, (), ()) for n in range(100))
    cache.put(costly, "v", answer, 1.0)
    for question in cheap:
        cache.put(question, "v", answer, 0.001)
        cache.get(cheap[0], "v")
    assert [q for q in cheap if cache.has(q, "v")] == [cheap[0], *cheap[-8:]]
    assert cache.favourites(5) == []
    assert cache.get(costly, "v") == answer
    assert cache.favourites(5) == [costly]


def test_an_idle_server_counts_the_graph_and_renews_favourites(
    settings, publish, eventually, monkeypatch
):
    monkeypatch.setattr(priority, "LOWEST", 0)
    monkeypatch.setattr(answers, "COSTLY_SECONDS", 0)
    for name in ("_QUIET_SECONDS", "_REST_PER_SECOND_OF_WORK", "_CHANGES_WORTH_COUNTING"):
        monkeypatch.setattr(refreshing, name, 0)
    monkeypatch.setattr(refreshing, "_POLL_SECONDS", 0.02)
    count = "SELECT (COUNT(*) AS ?n) { ?work dc:title ?title }"
    classes = "SELECT (COUNT(DISTINCT ?class) AS ?n) { GRAPH <urn:g> { ?s a ?class } }"

    def consult(query):
        answer, origin, keep = pool.consult(Question(query, "text/csv", None, (), ())).finish(None)
        keep()
        return answer.body.decode().splitlines()[1:], origin

    publish(settings)
    with CachingPool(settings, lambda: Journal(settings.data)) as pool:
        consult(TITLES), consult(TITLES)
        publish(settings, '<urn:g> { <urn:new> <http://purl.org/dc/elements/1.1/title> "A"; a [] }')
        favourite = Question(TITLES, "text/csv", None, (), ())
        with refreshing.refreshing(pool):
            eventually(lambda: pool.cache.has(favourite, pool.version_for(favourite)))
        titles, origin = consult(TITLES)
        assert (titles[0], origin) == ("A", "cache")
        assert consult(count) == ([str(len(titles))], "statistics")
        # A blank node cannot be written in a table.
        assert consult(classes) == (["1"], "store")
        publish(settings, '<urn:g> { <urn:new> <http://purl.org/dc/elements/1.1/title> "B" }')
        assert consult(count) == ([str(len(titles) + 1)], "store")
