"""Harvesting repositories that misbehave as real ones do."""

import itertools
import re
from dataclasses import replace

import pytest

from muniment.ingest.events import Deletion, Item, Unreadable
from muniment.ingest.sources.oai.harvest import MOST_RESTARTS
from muniment.ingest.xml_parsing import parse_xml
from support.oai_server import Answer, OaiServer, envelope, oai_error, read_source

TOKEN = rb"(<resumptionToken[^>]*>)([^<]*)"
WEB_PAGE = Answer(b"<!DOCTYPE html><html><title>Maintenance</title></html>")


@pytest.fixture
def server():
    with OaiServer(page_size=2) as server:
        yield server


@pytest.fixture
def keys(server):
    return server.fill(6)


@pytest.fixture
def harvest(server, settings):
    quick = replace(settings, http_retries=2, http_backoff=0)
    return lambda **options: read_source(server.url, quick, prefix="oai_dc", **options)


def edited(answer, pattern, replacement):
    return replace(answer, body=re.sub(pattern, replacement, answer.body))


def on_page(server, number, change, times=None, verbs=("ListRecords",)):
    """A fault that replaces one page of a list, so many times or always."""
    hits = itertools.count()

    def fault(params, answer):
        is_hit = params["verb"] in verbs and server.page_number(params) == number
        if is_hit and (times is None or next(hits) < times):
            return change(answer) if callable(change) else change
        return None

    return fault


def cut_in_second_record(answer):
    return replace(answer, body=answer.body[: answer.body.rindex(b"<datestamp>")])


def hang_up_in_second_record(answer):
    return replace(answer, cut_at=answer.body.rindex(b"<datestamp>"))


def cut_before_token(answer):
    return replace(answer, body=answer.body[: answer.body.index(b"<resumptionToken")])


def same_identifier(answer):
    return edited(answer, rb"<identifier>[^<]*", b"<identifier>same")


def test_blank_token_ends_the_list_whatever_its_attributes(server, keys, harvest):
    blank = b'<resumptionToken cursor="0" expirationDate="2099-01-01T00:00:00Z">\n  '
    server.fault = on_page(server, 3, lambda answer: edited(answer, TOKEN, blank))
    assert harvest().end.whole
    assert len(server.asked("ListRecords")) == 3


@pytest.mark.parametrize("written", ["a+b c", "a%3D1%26b", "a&amp;b=/é#", "a&b=1"])
def test_token_comes_back_exactly_as_it_was_meant(server, keys, harvest, written):
    def fault(params, answer):
        if "resumptionToken" in params:
            return envelope("<ListRecords/>")
        return edited(answer, TOKEN, b"<resumptionToken>" + written.encode())

    server.fault = fault
    harvest()
    token = written.replace("&amp;", "&")
    assert server.asked("ListRecords")[1] == {"verb": "ListRecords", "resumptionToken": token}


@pytest.mark.parametrize(
    "refusal",
    [
        oai_error("badResumptionToken"),
        oai_error("badResumptionToken", status=422),
        oai_error("badArgument"),
        oai_error("noRecordsMatch"),
        Answer(status=404),
    ],
)
def test_expired_token_restarts_the_list_and_no_record_comes_twice(server, keys, harvest, refusal):
    def expire(answer):
        server.add(keys[0], title="Changed meanwhile")
        return refusal

    server.fault = on_page(server, 3, expire, times=1)
    run = harvest()
    assert (run.keys, run.end.whole) == (keys, True)
    assert "started over" in run.notices
    server.fault = lambda params, answer: None
    assert harvest(mark=run.end.mark).keys == keys[:1]


@pytest.mark.parametrize("code", ["badResumptionToken", "noRecordsMatch"])
def test_restarts_are_bounded(server, keys, harvest, code):
    server.fault = on_page(server, 2, oai_error(code))
    run = harvest()
    assert run.keys == keys[:2]
    assert "incomplete" in run.error
    assert len(server.asked("ListRecords")) == 2 * (MOST_RESTARTS + 1)


def test_list_that_is_empty_when_started_over_is_incomplete(server, keys, harvest):
    def expire(answer):
        server.records.clear()
        return oai_error("badResumptionToken")

    server.fault = on_page(server, 3, expire)
    assert "the list ends, though it had 4 before" in harvest().error


def test_records_that_share_an_identifier_all_come_once_across_a_restart(server, keys, harvest):
    expire = on_page(server, 2, oai_error("badResumptionToken"), times=1)
    server.fault = lambda params, answer: expire(params, answer) or same_identifier(answer)
    titles = [re.search(rb"title>([^<]+)", item.data)[1].decode() for item in harvest().of(Item)]
    assert titles == keys


def test_page_over_ten_megabytes_keeps_its_records_and_its_token(server, keys, harvest):
    server.add(keys[0], description="long " * 2_200_000)
    run = harvest()
    assert run.keys == keys
    assert len(run.of(Item)[0].data) > 11_000_000


@pytest.mark.parametrize(
    "damage",
    [cut_in_second_record, hang_up_in_second_record, cut_before_token, Answer(), WEB_PAGE],
)
def test_damaged_page_is_asked_for_again(server, keys, harvest, damage):
    server.fault = on_page(server, 2, damage, times=2)
    run = harvest()
    assert (run.keys, run.end.whole) == (keys, True)
    assert len(server.asked("ListRecords")) == 5


@pytest.mark.parametrize(
    ("damage", "whole_records", "cause"),
    [
        (cut_in_second_record, 3, "cut short"),
        (hang_up_in_second_record, 3, "cut short"),
        (WEB_PAGE, 2, "a web page (“Maintenance”)"),
        (envelope(""), 2, "no ListRecords element"),
        (Answer(status=500), 2, "HTTP 500"),
        (Answer(status=503), 2, "HTTP 503"),
        (Answer(), 2, "empty"),
    ],
)
def test_lasting_damage_is_never_taken_for_the_end(
    server, keys, harvest, damage, whole_records, cause
):
    server.fault = on_page(server, 2, damage, verbs=("ListRecords", "ListIdentifiers"))
    run = harvest()
    assert run.keys == keys[:whole_records]
    assert cause in run.error
    server.fault = lambda params, answer: None
    assert harvest(resume=run.resume).keys == keys[2:]
    assert not server.asked("GetRecord")


def test_forbidden_stops_the_harvest_at_once(server, keys, harvest):
    server.fault = on_page(server, 2, Answer(status=403))
    run = harvest()
    assert run.keys == keys[:2]
    assert "HTTP 403 Forbidden. Ask the provider" in run.error
    assert len(server.requests) == 3


def test_no_records_under_422_is_an_empty_success(server, keys, harvest):
    mark = harvest().end.mark
    server.fault = lambda params, answer: replace(
        answer, status=422 if b"<error" in answer.body else 200
    )
    assert harvest(mark=mark).end


@pytest.mark.parametrize(
    ("declares_seconds", "accepted", "sent"),
    [(True, 10, [20, 10]), (False, 20, [10, 20]), (True, 0, [20, 10, 0])],
)
def test_refused_date_is_sent_in_the_other_granularity_and_then_left_out(
    server, harvest, declares_seconds, accepted, sent
):
    server.add("a")
    mark = harvest().end.mark
    server.add("a")

    def fault(params, answer):
        if params["verb"] == "Identify":
            return answer if declares_seconds else edited(answer, b"Thh:mm:ssZ", b"")
        return None if len(params.get("from", "")) == accepted else oai_error("badArgument")

    server.fault = fault
    run = harvest(mark=mark)
    assert [len(params.get("from", "")) for params in server.asked("ListRecords")[1:]] == sent
    assert (run.keys, run.end.whole) == (["a"], not accepted)


@pytest.mark.parametrize(("byte", "rule"), [(b"\x1a", "illegal-character"), (b"\xe9", "encoding")])
def test_bad_byte_costs_no_record_and_is_left_for_the_parser_to_report(
    server, keys, harvest, byte, rule
):
    server.fault = lambda params, answer: edited(answer, b"<(dc:title|request)>", b"<\\1>" + byte)
    run = harvest()
    assert run.keys == keys
    assert "read all the same" in run.notices
    parse_xml(run.of(Item)[0].data, repairs := [])
    assert [repair.rule for repair in repairs] == [rule]


@pytest.mark.parametrize(
    "change",
    [
        lambda body: b"\n" + body,
        lambda body: b"<br /><b>Warning</b>: line 7<br>" + body + b"<p>0.2 s",
        lambda body: body.replace(b' xmlns="http://www.openarchives.org/OAI/2.0/"', b""),
        lambda body: body.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda body: re.sub(rb"<responseDate>[^<]*", b"<responseDate>today", body),
        lambda body: re.sub(rb'cursor="\d+"', b'cursor="999"', body),
    ],
    ids=["newline", "stray text", "no namespace", "UTF-16", "bad date", "wrong cursor"],
)
def test_sloppy_envelope_is_read(server, keys, harvest, change):
    server.fault = lambda params, answer: replace(answer, body=change(answer.body))
    run = harvest()
    assert (run.keys, run.end.whole) == (keys, True)


@pytest.mark.parametrize("varying", [rb"(never)", rb"(<resumptionToken[^>]*>)", rb"(<dc:title>)"])
def test_same_page_for_ever_stops_as_incomplete(server, keys, harvest, varying):
    pages = []

    def fault(params, answer):
        if params["verb"] != "ListRecords":
            return None
        pages.append(answer)
        return edited(pages[0], varying, b"\\g<1>%d" % len(pages))

    server.fault = fault
    run = harvest()
    assert (run.keys, run.resume) == (keys[:2], {})
    assert "keeps sending the same pages" in run.error


def test_empty_page_with_a_token_is_not_the_end(server, keys, harvest):
    server.fault = on_page(server, 2, lambda answer: edited(answer, rb"<record>.*</record>", b""))
    assert harvest().keys == keys[:2] + keys[4:]


def test_empty_pages_for_ever_stop_as_incomplete(server, harvest, monkeypatch):
    monkeypatch.setattr("muniment.ingest.sources.oai.listing._MOST_EMPTY_PAGES", 5)
    page = envelope("<ListRecords><resumptionToken>on</resumptionToken></ListRecords>")
    server.fault = lambda params, answer: page
    assert "keeps sending empty pages" in harvest().error


@pytest.mark.parametrize(
    "spent", [oai_error("badResumptionToken"), oai_error("noRecordsMatch"), Answer()]
)
def test_empty_answer_to_a_token_that_works_once_starts_a_new_list(server, keys, harvest, spent):
    server.announces_size = False

    def fault(params, answer):
        lists = [asked for asked in server.asked("ListRecords") if "metadataPrefix" in asked]
        if len(lists) == 1 and server.page_number(params) == 2:
            return Answer() if len(server.asked("ListRecords")) == 2 else spent
        return None

    server.fault = fault
    run = harvest()
    assert (run.keys, run.end.whole) == (keys, True)
    assert not server.asked("GetRecord")


def test_page_lost_by_a_cursor_on_the_server_is_not_skipped(server, harvest):
    position = 0
    lost = iter([False, True])

    def fault(params, answer):
        nonlocal position
        if params["verb"] != "ListRecords":
            return None
        position = position + 1 if "resumptionToken" in params else 1
        record = f"<record><header><identifier>{position}</identifier></header></record>"
        token = "<resumptionToken>session</resumptionToken>" if position < 4 else ""
        page = envelope(f"<ListRecords>{record}{token}</ListRecords>")
        return Answer(status=500) if next(lost, False) else page

    server.fault = fault
    assert harvest().keys == ["1", "2", "3", "4"]


def break_on(key):
    def fault(params, answer):
        return Answer(status=500) if f"<dc:title>{key}<".encode() in answer.body else None

    return fault


@pytest.mark.parametrize("bad", [0, 2, 4])
def test_record_that_breaks_its_page_is_the_only_one_lost(server, keys, harvest, bad):
    server.delete(keys[5])
    server.fault = break_on(keys[bad])
    run = harvest()
    assert run.keys == keys[:bad] + keys[bad + 1 : 5]
    assert [failure.item.key for failure in run.of(Unreadable)] == [keys[bad]]
    assert (run.of(Deletion), run.end.whole) == ([Deletion(keys[5])], True)


def test_lost_record_is_asked_for_until_it_comes(server, keys, harvest):
    server.fault = break_on(keys[2])
    second = harvest(mark=harvest().end.mark)
    assert [failure.item.key for failure in second.of(Unreadable)] == [keys[2]]
    server.fault = lambda params, answer: None
    third = harvest(mark=second.end.mark)
    assert third.keys == [keys[2]]
    assert harvest(mark=third.end.mark).keys == []


def test_fetching_one_by_one_is_resumed_too(server, keys, harvest):
    broken, busy = break_on(keys[2]), on_page(server, 3, Answer(status=503), 3, ["ListIdentifiers"])
    server.fault = lambda params, answer: broken(params, answer) or busy(params, answer)
    run = harvest(resume=harvest().resume)
    assert (run.keys, run.end.whole, run.end.mark["missing"]) == (keys[4:], True, [keys[2]])


@pytest.mark.parametrize("page", [1, 2])
def test_outage_of_get_record_is_not_blamed_on_the_records(server, keys, harvest, page):
    broken = on_page(server, page, Answer(status=500))
    server.fault = lambda params, answer: (
        Answer(status=500) if params["verb"] == "GetRecord" else broken(params, answer)
    )
    assert "GetRecord fails too" in harvest().error


@pytest.mark.parametrize("answer", [oai_error("noRecordsMatch"), oai_error("badVerb")])
def test_broken_page_is_not_made_up_for_by_a_list_without_identifiers(
    server, keys, harvest, answer
):
    broken = break_on(keys[2])
    server.fault = lambda params, correct: (
        answer if params["verb"] == "ListIdentifiers" else broken(params, correct)
    )
    assert "HTTP 500, and ListIdentifiers" in harvest().error


def test_records_that_share_an_identifier_cannot_be_fetched_one_by_one(server, keys, harvest):
    broken = break_on(keys[2])
    server.fault = lambda params, answer: broken(params, answer) or same_identifier(answer)
    assert "do not tell the records apart" in harvest().error


def announce(size):
    return lambda params, answer: edited(answer, rb'Size="\d+"', b'Size="%d"' % size)


def test_list_a_little_short_warns_and_never_proves_an_absence(server, harvest):
    server.page_size = 10
    server.fill(20)
    server.fault = announce(21)
    first = harvest()
    assert "announced 21 records and delivered 20" in first.notices
    assert not first.end.whole
    assert harvest(mark=first.end.mark).keys == []
    assert not harvest(mark=first.end.mark, full=True).end.whole


def test_list_that_loses_its_token_far_from_its_announced_end_is_not_complete(server, muniment):
    server.page_size = 10
    server.fill(40)

    def drop_token(params, answer):
        if server.page_number(params) == 2:
            return edited(answer, rb"<resumptionToken.*</resumptionToken>", b"")
        return None

    server.fault = drop_token
    summary = muniment.ingest(server.url, "short")
    assert (summary.created, summary.complete) == (20, False)


def test_list_far_short_removes_nothing_and_is_asked_for_again(server, keys, harvest):
    server.fault = announce(600)
    second = harvest(mark=harvest().end.mark)
    assert (second.keys, second.end.whole) == (keys, False)


def test_list_longer_than_announced_is_whole(server, keys, harvest):
    server.fault = announce(3)
    assert harvest().end.whole


@pytest.mark.parametrize(
    ("count", "announces_size", "whole"), [(6, True, True), (5, False, True), (6, False, False)]
)
def test_token_too_many_ends_the_list_but_proves_no_absence_after_a_full_page(
    server, harvest, count, announces_size, whole
):
    keys = server.fill(count)
    server.announces_size = announces_size

    def fault(params, answer):
        if params.get("resumptionToken") == "more":
            return oai_error("noRecordsMatch")
        return edited(answer, b"></resumptionToken>", b">more</resumptionToken>")

    server.fault = fault
    run = harvest()
    assert (run.keys, run.end.whole) == (keys, whole)
