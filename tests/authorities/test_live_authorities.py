import json
import logging
from contextlib import closing
from dataclasses import replace

import pytest

from muniment import Muniment
from muniment.ingest.authorities.live import look_up
from muniment.kg.linking.authorities import open_index, version
from muniment.kg.linking.model import AGENT, PLACE, Authority, Match, Mention
from muniment.kg.model import Literal
from support.web_server import Answer, WebServer, in_turn

WD = "http://www.wikidata.org/entity/"
USER = "secret_account"


def reply(body, status=200, **headers):
    return Answer(json.dumps(body).encode(), status, headers)


def claim(value):
    return [{"rank": "normal", "mainsnak": {"datavalue": {"value": value}}}]


GOGH = {
    "id": "Q5582",
    "labels": {"mul": {"language": "mul", "value": "Vincent van Gogh"}},
    "claims": {
        "P31": claim({"id": "Q5"}),
        "P569": claim({"time": "+1853-03-30T00:00:00Z", "precision": 11}),
        "P570": claim({"time": "+1890-07-29T00:00:00Z", "precision": 11}),
        "P245": claim("500115588"),
    },
}


def wikidata(asked):
    params = asked.params
    if asked.path == "/sparql":
        row = {"property": "http://www.wikidata.org/prop/direct/P245", "value": "500115588"}
        row = {key: {"value": value} for key, value in (row | {"item": WD + "Q5582"}).items()}
        return reply({"results": {"bindings": [row]}})
    if params["action"] == "wbsearchentities":
        hits = [{"id": "Q5582"}] if "Gogh" in params["search"] else []
        return reply({"search": hits, "warnings": {"main": {}}})
    ids = params["ids"].split("|")
    if "Q999999999" in ids:
        return reply({"error": {"code": "no-such-entity"}})
    found = {qid: GOGH if qid == "Q5582" else {"id": qid, "missing": ""} for qid in ids}
    return reply({"entities": found})


@pytest.fixture
def server():
    with WebServer(wikidata) as running:
        yield running


@pytest.fixture
def options(server):
    return {
        "live_authorities": ("wikidata", "geonames"),
        "contact": "curator@example.org",
        "wikidata_api_url": server.origin + "/api",
        "wikidata_query_url": server.origin + "/sparql",
        "geonames_url": server.origin,
        "geonames_user": USER,
        "wikidata_per_minute": 1e6,
        "geonames_per_hour": 1e8,
        "http_retries": 1,
        "http_backoff": 0.001,
    }


@pytest.fixture
def live(settings, options):
    return replace(settings, **options)


def name(text, kind=AGENT):
    return Mention(kind, text, (), (Literal(text, ""),))


def given(iri, kind=AGENT):
    return Mention(kind, iri, (), match=Match(Authority(iri, kind, {}), 1.0, "provider-iri"))


def find(settings, iri):
    with closing(open_index(settings.data)) as index:
        return index.find(iri)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"live_authorities": ()}, ""),
        ({"contact": ""}, "setting contact"),
        ({"live_authorities": ("geonames",), "geonames_user": "demo"}, "geonames_user"),
    ],
)
def test_nothing_is_asked_unless_enabled_and_identified(live, server, change, told):
    answered, notices = look_up(replace(live, **change), [name("Gogh"), name("Ulm", PLACE)])
    assert (answered, server.requests) == (set(), [])
    assert told in notices[0] if told else not notices


def test_hits_and_misses_are_asked_once_until_they_expire(live, server):
    mentions = [name("Gogh"), name("van Gogh"), name("Nobody"), name("Nobody")]
    assert look_up(live, mentions) == ({(AGENT, "Gogh"), (AGENT, "van Gogh")}, [])
    assert len(server.requests) == 4
    assert "curator@example.org" in server.requests[0].headers["User-Agent"]
    assert find(live, WD + "Q5582").facts["birth"] == ["1853-03-30"]
    assert version(live.data) == ""
    assert look_up(live, mentions) == (set(), [])
    assert len(server.requests) == 4
    look_up(replace(live, live_cache_days=1e-12), mentions)
    assert len(server.requests) == 8


def test_items_come_fifty_a_call_and_an_invalid_id_spoils_no_other(live, server):
    look_up(live, [given(f"{WD}Q{number}") for number in range(1, 61)])
    assert [len(asked.params["ids"].split("|")) for asked in server.requests] == [50, 10]
    mentions = [given(WD + qid) for qid in ("Q999999999", "Q5582", "Q0", "Q" + "9" * 30)]
    assert look_up(live, mentions) == ({(AGENT, WD + "Q5582")}, [])


def test_other_authorities_ids_share_one_query(live, server):
    ulan = "http://vocab.getty.edu/ulan/500115588"
    assert look_up(live, [given(ulan), given("http://viaf.org/viaf/1")])[0] == {(AGENT, ulan)}
    assert [asked.path for asked in server.requests] == ["/sparql", "/api"]
    assert '(wdt:P214 "1")' in server.requests[0].params["query"]
    assert find(live, ulan).iri == WD + "Q5582"


def test_names_are_found_while_the_query_service_is_down(live, server):
    server.respond = lambda asked: Answer(b'{"res') if asked.path == "/sparql" else wikidata(asked)
    answered, notices = look_up(live, [given("http://viaf.org/viaf/1"), name("Gogh")])
    assert answered == {(AGENT, "Gogh")}
    assert "query service" in notices[0]


@pytest.mark.parametrize(
    "failure",
    [
        reply({"error": {"code": "internal_api_error"}}),
        reply({"error": {"code": "maxlag", "lag": 9}}, **{"Retry-After": "0"}),
        Answer(b"<html>Slow down", 429, {"Retry-After": "0"}),
        Answer(b"<html>Maintenance"),
        reply({"search": []}, 500),
        reply({"search": []}, 404),
        Answer(b'{"search": []}', cut_at=4),
    ],
)
def test_a_failure_is_told_and_never_cached_as_no_match(live, server, failure):
    server.respond = in_turn(failure)
    answered, notices = look_up(live, [name("Gogh")])
    assert not answered
    assert "given up" in notices[0]
    server.respond = wikidata
    assert look_up(live, [name("Gogh")]) == ({(AGENT, "Gogh")}, [])


def test_a_passing_refusal_is_waited_out(live, server):
    busy = Answer(b"", 429, {"Retry-After": "0"})
    server.respond = lambda asked: busy if len(server.requests) == 1 else wikidata(asked)
    assert look_up(live, [name("Gogh")]) == ({(AGENT, "Gogh")}, [])


def test_a_long_retry_after_holds_for_later_runs_too(live, server):
    server.respond = in_turn(Answer(b"", 429, {"Retry-After": "9000"}))
    for _ in range(2):
        assert "left alone" in look_up(live, [name("Gogh")])[1][0]
    assert len(server.requests) == 1


def test_the_rate_leaves_the_rest_for_the_next_run(live, server):
    _, notices = look_up(replace(live, wikidata_per_minute=0.01), [name("One"), name("Two")])
    assert len(server.requests) == 1
    assert "wait for Wikidata: 1." in notices[1]


def test_a_silent_service_costs_no_more_than_the_runs_time(live, server):
    server.respond = lambda asked: server.stopped.wait() and Answer()
    _, notices = look_up(replace(live, live_max_seconds=0.2), [name("Gogh")])
    assert "live_max_seconds" in notices[0]


@pytest.mark.parametrize(
    ("failure", "calls", "told"),
    [
        (reply({"status": {"value": 19, "message": f"limit for {USER}"}}), 1, "hourly quota"),
        (reply({"status": {"value": 10, "message": USER}}, 401), 1, "geonames_user"),
        (reply({"status": {"value": 22, "message": USER}}), 2, "error 22"),
        (Answer(b"", 503, {"Retry-After": "0"}), 2, "HTTP 503"),
        (Answer(b"{}", cut_at=1), 2, "broke off"),
    ],
)
def test_geonames_failures_never_show_the_user(live, server, caplog, failure, calls, told):
    caplog.set_level(logging.DEBUG)
    server.respond = in_turn(failure)
    _, notices = look_up(live, [name("Ulm", PLACE), name("Graz", PLACE)])
    assert told in notices[0]
    assert [asked.params["username"] for asked in server.requests] == [USER] * calls
    assert USER not in f"{notices} {caplog.text} {live}"


def test_an_unknown_geonames_id_is_a_miss(live, server):
    server.respond = in_turn(reply({"status": {"value": 11}}, 404))
    for _ in range(2):
        assert look_up(live, [given("https://sws.geonames.org/7/", PLACE)]) == (set(), [])
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("recording", "mention", "iri", "label"),
    [
        ("wikidata/wbgetentities-redirect", WD + "Q32063953", WD + "Q1040", "Karlsruhe"),
        ("wikidata/wbgetentities-Q65-place", WD + "Q65", WD + "Q65", "Los Angeles"),
        ("wikidata/wbgetentities-Q6-Q42-P31", WD + "Q42", WD + "Q42", "Douglas Adams"),
        ("geonames/get-2088122", "https://sws.geonames.org/2088122/", "", "Port Moresby"),
        ("geonames/search-london-full", "London", "https://sws.geonames.org/2643743/", "London"),
        ("geonames/search-port", "Port", "https://sws.geonames.org/934154/", "Port Louis"),
    ],
)
def test_recorded_replies_are_understood(live, server, corpus, recording, mention, iri, label):
    server.respond = in_turn(Answer((corpus / f"linking/api/{recording}.json").read_bytes()))
    is_iri = mention.startswith("http")
    answered = look_up(live, [(given if is_iri else name)(mention, PLACE)])
    assert answered == ({(PLACE, mention)}, [])
    entry = find(live, mention if is_iri else iri)
    assert entry.iri == (iri or mention)
    assert label in entry.labels.values()
    assert not {"link", "post", "iata", "wkdt"} & entry.labels.keys()


@pytest.mark.parametrize(
    ("recording", "kind", "told"),
    [
        ("wikidata/error-maxlag", AGENT, "maxlag"),
        ("geonames/error-10-no-username", PLACE, "geonames_user"),
    ],
)
def test_recorded_errors_are_told(live, server, corpus, recording, kind, told):
    server.respond = in_turn(Answer((corpus / f"linking/api/{recording}.json").read_bytes()))
    assert told in look_up(replace(live, http_retries=0), [name("Ulm", kind)])[1][0]


def test_an_outage_delays_a_link_until_the_next_harvest(settings, options, server, tmp_path):
    table = tmp_path / "works.csv"
    table.write_text("id,title,creator\n1,Irises,Vincent van Gogh (1853-1890)\n")
    muniment = Muniment(settings.data, **options)
    server.respond = in_turn(Answer(b"", 502))
    summary = muniment.ingest(table, "works")
    assert summary.complete
    assert any("HTTP 502" in notice for notice in summary.notices)
    server.respond = wikidata
    muniment.ingest(table, "works")
    assert muniment.query(f"ASK {{ ?work dc:creator/owl:sameAs <{WD}Q5582> }}")
