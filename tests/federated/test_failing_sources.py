import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from muniment.ingest.federated import SourceFailed, collect, configuration, search
from muniment.ingest.federated.describing import Description
from muniment.plugins import FullRecord, Hit, Page, SearchSource
from support.accounts import make_user
from support.records import edm
from support.search_apis import KEY, KINDS, as_json
from support.web_server import Answer, WebServer


def statuses(page):
    return {source["name"]: source["status"] for source in page["sources"]}


def test_nothing_is_on_until_it_is_configured(settings):
    assert statuses(search(settings, "cat")) == {"local": "ok"}


def test_sources_are_asked_at_the_same_time(using, apis):
    together = threading.Barrier(3, timeout=10)
    for name in ("dpla", "trove", "flickr"):
        apis[name].instead = lambda asked: (together.wait(), None)[1]
    assert search(using("dpla", "trove", "flickr"), "cat")["complete"]


def test_a_slow_source_is_named_and_then_left_alone(using, apis):
    slow = apis["trove"]
    slow.instead = lambda asked: (slow.stopped.wait(), Answer())[1]
    settings = using("dpla", trove={"deadline": 0.2})
    page = search(settings, "cat")
    assert statuses(page) == {"local": "ok", "dpla": "ok", "trove": "slow"}
    assert not page["complete"] and len(page["items"]) == 10
    later = [statuses(search(settings, f"cat {n}"))["trove"] for n in range(12)]
    assert later[-1] == "unreachable" and len(slow.requests) < 12


def test_a_source_that_failed_is_asked_again_with_the_next_page(using, apis):
    settings = using("dpla", "flickr")
    apis["flickr"].instead = lambda asked: Answer(status=503)
    first = search(settings, "cat", per_source=2)
    apis["flickr"].instead = None
    second = search(settings, "cat", per_source=2, cursor=first["next"])
    assert statuses(second) == {"dpla": "ok", "flickr": "ok"}
    assert (apis["dpla"].sent("page"), apis["flickr"].sent("page")) == (["2"], ["1"])


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (Answer(b"<html>Hello</html>"), "unreadable"),
        (Answer(b"[" * 100_000), "unreadable"),
        (as_json([1, 2]), "unreadable"),
        (as_json({}), "unreadable"),
        (Answer(b'{"a": 1}', cut_at=3), "unreadable"),
        (Answer(b"", headers={"Content-Length": str(10**9)}), "unreadable"),
        (as_json({"error": "Not for you"}, 403), "refused"),
        (as_json({}, 429), "busy"),
        (Answer(status=429, headers={"Retry-After": "3600"}), "busy"),
        (Answer(b"oops", 500), "unreachable"),
    ],
)
def test_every_source_is_named_when_it_fails(using, apis, caplog, answer, status):
    caplog.set_level(logging.DEBUG)
    for api in apis.values():
        api.instead = lambda asked: answer
    page = search(using(*KINDS), "cat")
    assert statuses(page) == {"local": "ok"} | dict.fromkeys(KINDS, status)
    assert "youtube" in caplog.text and "s3cret" not in caplog.text + json.dumps(page)
    assert "127.0.0.1" not in json.dumps(page)


@pytest.mark.parametrize("name", [name for name, kind in KINDS.items() if kind.key_in])
def test_a_wrong_key_is_a_refusal_that_does_not_repeat_it(using, caplog, name):
    page = search(using(**{name: {"key": "wrong-key-123"}}), "cat")
    assert statuses(page)[name] == "refused"
    assert "wrong-key" not in json.dumps(page) + caplog.text


def test_a_key_is_not_sent_on_to_another_server(using, apis):
    with WebServer(lambda asked: as_json({})) as other:
        apis["europeana"].instead = lambda asked: Answer(b"", 302, {"Location": other.origin})
        assert statuses(search(using("europeana"), "cat"))["europeana"] == "refused"
        assert other.requests == []


def test_odd_entries_cost_only_themselves(using, apis):
    odd = {
        "id": "a1",
        "isShownAt": "javascript:alert(1)",
        "object": f"https://example.org/t.jpg?api_key={KEY}",
        "sourceResource": {"title": "Ca\ud800t\x00", "creator": [None, {}], "date": 5.5},
    }
    docs = [None, {"id": "b"}, odd | {"id": "../x"}, odd]
    apis["dpla"].instead = lambda asked: as_json({"count": 4, "docs": docs})
    (item,) = search(using("dpla"), "cat")["items"]
    assert (item["title"], item["is_shown_at"], item["creators"]) == ("Cat", None, [])
    assert item["thumbnail"] == "https://example.org/t.jpg?api_key=hidden"


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ({"key": ""}, "search_sources.dpla.key must be"),
        ({"deadline": "soon"}, "deadline must be a number"),
        ({"dedline": 3}, "Did you mean deadline?"),
        ({"kind": "unheard-of"}, "no such kind"),
    ],
)
def test_a_wrong_table_stops_only_its_own_source(using, table, advice):
    settings = using("trove", dpla=table)
    page = search(settings, "cat")
    assert statuses(page) == {"local": "ok", "trove": "ok", "dpla": "misconfigured"}
    assert advice in page["sources"][-1]["message"]
    with pytest.raises(SourceFailed):
        collect(settings, make_user(settings, "collector").actor, "dpla", "a1")


def test_answers_are_cached_and_shared(using, apis):
    settings = using("dpla", trove={"cache_seconds": 0})
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: search(settings, "cat", only=["dpla"]), range(4)))
    pages = [search(settings, "cat") for _ in range(2)]
    assert [source["cached"] for source in pages[1]["sources"]] == [False, True, False]
    assert (len(apis["dpla"].requests), len(apis["trove"].requests)) == (1, 2)


def test_a_source_is_asked_no_more_often_than_allowed(using):
    settings = using(youtube={"per_minute": 1})
    found = [statuses(search(settings, q))["youtube"] for q in ("cat", "dog", "cat")]
    assert found == ["ok", "busy", "ok"]


def test_a_source_has_only_so_many_questions_open(using, apis, monkeypatch):
    monkeypatch.setattr("muniment.ingest.federated.channels.MOST_AT_ONCE", 1)
    arrived, released = threading.Event(), threading.Event()
    apis["trove"].instead = lambda asked: (arrived.set(), released.wait(60), None)[2]
    settings = using(trove={"deadline": 30})
    with ThreadPoolExecutor() as pool:
        first = pool.submit(search, settings, "cat")
        assert arrived.wait(60)
        second = statuses(search(settings, "dog"))["trove"]
        released.set()
        assert (statuses(first.result())["trove"], second) == ("ok", "busy")


def test_a_source_need_not_speak_http(settings, monkeypatch):
    def ask_peers(call, query):
        record = Description("urn:peer:one", call.source.options["overlay"], "TEXT")
        record.text("dc:title", query.text)
        return Page([Hit("one", record.nodes)], None)

    def fetch(call, id):
        return FullRecord(edm().encode(), f"peer://{id}")

    plugin = SearchSource("Peers", ask_peers, fetch, r"\w+", options=("overlay",))
    monkeypatch.setitem(configuration.kinds(), "peers", plugin)
    settings = replace(settings, search_sources={"peers": {"overlay": "museums"}})
    (item,) = search(settings, "cat")["items"]
    assert (item["title"], item["provider"]) == ("cat", "museums")
    collector = make_user(settings, "collector").actor
    assert collect(settings, collector, "peers", item["id"]) == "/item/collected-peers/one"
