"""Harvesting a repository that keeps to the protocol."""

import threading
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from muniment.ingest.events import Checkpoint, Deletion, End, Expected, Item, Request, Resumed
from muniment.ingest.sources.oai import SOURCE
from muniment.kg.namespaces import PREFIXES
from support.oai_server import Answer, OaiServer, oai_error, read_source


@pytest.fixture
def server():
    with OaiServer(page_size=2) as server:
        yield server


@pytest.fixture
def harvest(server, settings):
    def run(days=30, **options):
        changed = replace(settings, http_retries=1, full_harvest_days=days)
        return read_source(server.url, changed, **options)

    return run


def interrupt(server, harvest, page, **options):
    def busy(params, answer):
        if server.page_number(params) == page:
            return Answer(status=429, headers={"Retry-After": "86400"})
        return None

    server.fault = busy
    run = harvest(**options)
    server.fault = lambda params, answer: None
    server.requests.clear()
    return run


def test_first_harvest_lists_everything_with_a_checkpoint_between_pages(server, harvest):
    keys = server.fill(5)
    server.delete(keys[2])
    run = harvest(prefix="oai_dc")
    kinds = [Expected, Item, Item, Checkpoint, Deletion, Item, Checkpoint, Item, End]
    assert [type(event) for event in run.events] == kinds
    assert run.events[0] == Expected(5)
    assert [(item.position, item.encoding) for item in run.of(Item)][-1] == (5, "utf-8")
    assert server.asked("ListRecords")[0] == {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
    assert run.end.whole


def test_next_harvest_brings_only_changes_and_deletions(server, harvest):
    keys = server.fill(5)
    mark = harvest().end.mark
    server.add(keys[0], title="Changed")
    server.delete(keys[1])
    run = harvest(mark=mark)
    assert (run.keys, run.of(Deletion), run.end.whole) == ([keys[0]], [Deletion(keys[1])], False)
    quiet = harvest(mark=run.end.mark)
    assert (quiet.keys, quiet.end.whole) == ([], False)
    assert quiet.end.mark["since"] > run.end.mark["since"]


@pytest.mark.parametrize(
    ("takes_seconds", "expected"), [(True, "2024-06-01T23:58:59Z"), (False, "2024-05-31")]
)
def test_from_is_one_unit_before_the_first_page_of_the_last_run(
    server, harvest, takes_seconds, expected
):
    server.takes_seconds = takes_seconds
    server.fill(5)
    server.now = datetime(2024, 6, 1, 23, 57, tzinfo=UTC)
    mark = harvest(prefix="oai_dc").end.mark
    server.requests.clear()
    harvest(mark=mark)
    assert [params["from"] for params in server.asked("ListRecords")] == [expected]


@pytest.mark.parametrize(
    ("policy", "options", "whole"),
    [
        ("transient", {}, True),
        ("no", {}, True),
        ("persistent", {}, False),
        ("persistent", {"set": "maps"}, True),
        ("persistent", {"full": True}, True),
        ("transient", {"days": 32}, False),
        ("transient", {"days": 0}, False),
    ],
)
def test_vanished_records_are_found_by_a_periodic_list(server, harvest, policy, options, whole):
    server.deleted_record = policy
    keys = server.fill(3, sets=["maps"])
    month_ago = datetime.now(UTC) - timedelta(days=31)
    mark = harvest(**options).end.mark | {"listed": month_ago.isoformat()}
    server.vanish(keys[0])
    run = harvest(mark=mark, **options)
    assert (run.end.whole, run.keys) == (whole, keys[1:] if whole else [])
    assert not harvest(mark=run.end.mark, **options | {"full": False}).end.whole


def test_empty_repository_removes_nothing_unless_a_full_harvest_is_asked_for(harvest):
    run = harvest()
    assert not run.end.whole
    assert "the list is empty" in run.notices
    assert harvest(full=True).end.whole


def test_long_retry_after_stops_the_run_and_the_next_goes_on_from_there(server, harvest):
    keys = server.fill(5)
    first = interrupt(server, harvest, page=2)
    assert first.keys == keys[:2]
    assert "Run again after" in first.error
    run = harvest(resume=first.resume)
    assert run.events[:2] == [Resumed(), Expected(3)]
    assert (run.keys, run.end.whole) == (keys[2:], True)
    assert run.end.mark["since"] == first.resume["started"]


@pytest.mark.parametrize(
    "expired",
    [oai_error("badResumptionToken"), oai_error("noRecordsMatch"), Answer(status=500), Answer()],
)
def test_saved_token_that_has_expired_starts_the_list_anew(server, harvest, expired):
    keys = server.fill(5)
    resume = interrupt(server, harvest, page=2).resume
    server.fault = lambda params, answer: None if server.asked("Identify") else expired
    run = harvest(resume=resume)
    assert (run.of(Resumed), run.keys, run.end.whole) == ([], keys, True)


def test_interrupted_list_of_changes_is_not_whole_and_gives_way_to_a_full_one(server, harvest):
    server.add("old")
    mark = harvest().end.mark
    keys = server.fill(3)
    resume = interrupt(server, harvest, page=2, mark=mark).resume
    resumed = harvest(mark=mark, resume=resume)
    assert (resumed.keys, resumed.end.whole) == (keys[2:], False)
    full = harvest(mark=mark, resume=resume, full=True)
    assert (full.of(Resumed), full.keys, full.end.whole) == ([], ["old", *keys], True)


@pytest.mark.parametrize(
    ("offered", "chosen"),
    [
        ({"q": PREFIXES["dcterms"], "s": PREFIXES["ese"], "e": PREFIXES["edm"]}, "e"),
        ({"s": PREFIXES["ese"], "rdf": PREFIXES["rdf"], "edm": PREFIXES["rdf"]}, "edm"),
        ({"q": PREFIXES["dcterms"], "s": PREFIXES["ese"].rstrip("/")}, "s"),
        ({"q": PREFIXES["dcterms"], "edm": "urn:something-else"}, "q"),
        ({"marc": "urn:marc"}, "oai_dc"),
    ],
)
def test_richest_format_is_chosen_by_namespace(server, harvest, offered, chosen):
    server.formats |= offered
    server.add("a", dict.fromkeys(server.formats, "<payload/>"))
    run = harvest()
    assert server.asked("ListRecords")[0]["metadataPrefix"] == chosen
    assert f"{chosen} is harvested" in run.notices


def test_format_without_records_is_passed_over_and_the_choice_is_kept(server, harvest):
    server.formats["edm"] = PREFIXES["edm"]
    server.add("a")
    mark = harvest().end.mark
    server.add("b", {"edm": "<payload/>", "oai_dc": "<payload/>"})
    harvest(mark=mark)
    assert {params["metadataPrefix"] for params in server.asked("ListRecords")} == {"oai_dc"}


def test_prefix_that_is_not_offered_names_those_that_are(server, harvest):
    server.formats = {"marc": "urn:marc", "mods": "urn:mods"}
    assert 'prefix "lido" (it offers marc, mods)' in harvest(prefix="lido").error
    assert "(it offers marc, mods). Choose one with --prefix" in harvest().error


def test_removed_set_is_an_error_and_not_an_empty_success(server, harvest):
    server.add("a", sets=["maps"])
    server.add("b", sets=["prints"])
    mark = harvest(set="maps").end.mark
    server.vanish("a")
    assert harvest(set="maps", mark=mark).end
    server.sets.remove("maps")
    assert 'no set "maps" (it has prints)' in harvest(set="maps", mark=mark).error
    server.sets.clear()
    assert "has no sets" in harvest(set="maps").error


def test_set_that_works_without_being_listed_is_no_error(server, harvest):
    server.add("a", sets=["hidden"])
    server.sets = ["prints"]
    assert harvest(set="hidden", mark=harvest(set="hidden").end.mark).end


@pytest.mark.parametrize("stall", ["no", "silence", "flow control"])
def test_one_page_is_fetched_ahead_and_closing_stops_the_fetching(server, settings, stall):
    server.fill(20)
    second_page_asked = threading.Event()

    def watch(params, answer):
        if server.page_number(params) != 2:
            return None
        second_page_asked.set()
        if stall == "silence":
            server.stopped.wait()
        return Answer(status=503, headers={"Retry-After": "200"}) if stall != "no" else None

    server.fault = watch
    before = set(threading.enumerate())
    events = SOURCE.read(Request(server.url, settings))
    next(event for event in events if isinstance(event, Item))
    assert second_page_asked.wait(30)
    (fetcher,) = [t for t in set(threading.enumerate()) - before if t.name == "oai-prefetch"]
    server.stopped.wait(0.1)
    events.close()
    fetcher.join(30)
    assert not fetcher.is_alive()
    assert len(server.asked("ListRecords")) == 2
