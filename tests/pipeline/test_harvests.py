"""A live repository, from the first request to the graph."""

import json

import pytest

from support.oai_server import Answer, OaiServer, dublin_core, oai_error
from support.works import CC0, counts, in_journal, stored, titles

RIGHTS = "http://www.europeana.eu/schemas/edm/rights"
ENTITIES = "http://rdfs.org/ns/void#entities"


@pytest.fixture
def server():
    with OaiServer(page_size=3) as server:
        server.fill(9)
        yield server


def refuse_page(server, number):
    server.fault = lambda params, _: server.page_number(params) == number and Answer(status=403)


def recover(server):
    server.fault = lambda params, answer: None
    server.requests.clear()


def state(data):
    return json.loads(in_journal(data, "SELECT state FROM datasets"))


def test_later_harvest_asks_only_for_changes_and_follows_deletions(muniment, server, data):
    assert counts(muniment.ingest(server.url, "oai")) == {"created": 9}
    assert counts(muniment.harvest("oai")) == {}
    server.add("oai:test:1", title="Changed")
    server.add("oai:test:10")
    server.delete("oai:test:2")
    assert counts(muniment.harvest("oai")) == {"created": 1, "updated": 1, "deleted": 1}
    assert titles(data) == sorted(["Changed", *(f"oai:test:{n}" for n in range(3, 11))])
    assert muniment.check() == []


def test_record_that_vanished_goes_only_with_a_full_harvest(muniment, server):
    muniment.ingest(server.url, "oai")
    server.vanish("oai:test:5")
    assert counts(muniment.harvest("oai")) == {}
    assert counts(muniment.harvest("oai", full=True)) == {"unchanged": 8, "deleted": 1}


def test_interrupted_first_harvest_goes_on_from_its_last_page(muniment, server, data):
    refuse_page(server, 3)
    assert counts(muniment.ingest(server.url, "oai"), complete=False) == {"created": 6}
    assert len(titles(data)) == 6
    recover(server)
    assert counts(muniment.harvest("oai")) == {"created": 3}
    assert [server.page_number(asked) for asked in server.asked("ListRecords")] == [3]


def test_twice_resumed_list_deletes_only_what_no_part_of_it_had(muniment, server, data):
    server.fill(12)
    muniment.ingest(server.url, "oai")
    server.vanish("oai:test:2")
    for page in (2, 3):
        refuse_page(server, page)
        assert counts(muniment.harvest("oai", full=True), complete=False) == {"unchanged": 3}
    recover(server)
    assert counts(muniment.harvest("oai")) == {"unchanged": 5, "deleted": 1}
    assert titles(data) == sorted(server.records)


def test_list_begun_anew_forgets_what_the_interrupted_one_saw(muniment, server, data):
    refuse_page(server, 2)
    muniment.ingest(server.url, "oai")
    server.vanish("oai:test:3")  # its token named this record
    recover(server)
    assert counts(muniment.harvest("oai")) == {"created": 6, "unchanged": 2, "deleted": 1}


def test_resume_that_was_not_taken_up_is_dropped(muniment, server, data):
    refuse_page(server, 2)
    muniment.ingest(server.url, "oai")
    assert state(data)["resume"]

    def fault(params, answer):
        if "resumptionToken" in params:
            return oai_error("badResumptionToken")
        if params["verb"] == "ListRecords":
            return Answer(answer.body[: answer.body.rindex(b"<record>")])
        return params["verb"] == "ListIdentifiers" and Answer(status=403)

    server.fault = fault
    assert counts(muniment.harvest("oai"), complete=False) == {"unchanged": 2}
    assert not state(data)["resume"]


def test_resume_outlasts_a_run_that_cannot_reach_the_repository(muniment, server):
    refuse_page(server, 3)
    muniment.ingest(server.url, "oai")
    server.fault = lambda params, answer: Answer(status=503)
    assert counts(muniment.harvest("oai"), complete=False) == {}
    recover(server)
    assert counts(muniment.harvest("oai")) == {"created": 3}


def test_incomplete_run_leaves_the_mark_where_it_was(muniment, server, data):
    muniment.ingest(server.url, "oai")
    mark = state(data)["mark"]
    server.fill(9, title="Changed")
    refuse_page(server, 2)
    assert counts(muniment.harvest("oai"), complete=False) == {"updated": 3}
    assert state(data)["mark"] == mark
    recover(server)
    assert counts(muniment.harvest("oai")) == {"updated": 6}
    assert state(data)["mark"]["since"] > mark["since"]


def test_record_that_the_repository_cannot_send_is_not_taken_for_deleted(muniment, server, data):
    muniment.ingest(server.url, "oai")
    server.fault = lambda params, answer: (
        params["verb"] != "ListIdentifiers" and b"oai:test:5<" in answer.body and Answer(status=500)
    )
    assert counts(muniment.harvest("oai", full=True)) == {"unchanged": 8, "failed": 1}
    assert len(titles(data)) == 9


def test_one_bad_record_in_an_update_does_not_hold_the_mark_back(muniment, server):
    muniment.ingest(server.url, "oai")
    server.add("oai:test:1", "<unknown><thing/></unknown>")
    assert counts(muniment.harvest("oai")) == {"failed": 1}
    assert counts(muniment.harvest("oai")) == {}


def test_many_announced_deletions_wait_for_the_flag(muniment, server, data):
    muniment.ingest(server.url, "oai")
    for number in range(1, 8):
        server.delete(f"oai:test:{number}")
    assert counts(muniment.harvest("oai"), complete=False) == {}
    assert counts(muniment.harvest("oai", allow_deletions=True)) == {"deleted": 7}
    assert {quad.object.value for quad in stored(data, ENTITIES)} == {"2"}


def test_new_default_is_applied_from_stored_bytes(muniment, server, data):
    muniment.ingest(server.url, "oai")
    server.requests.clear()
    assert counts(muniment.ingest(server.url, "oai", rights=CC0)) == {"updated": 9}
    assert all("from" in asked for asked in server.asked("ListRecords"))
    assert [quad.object.value for quad in stored(data, RIGHTS)] == [CC0] * 9
    assert counts(muniment.harvest("oai")) == {}


def test_held_back_records_are_published_once_a_default_makes_them_valid(muniment, server):
    picture = dublin_core(title="Dawn", type="Image", identifier="https://example.org/dawn.jpg")
    server.fill(9, metadata=picture)
    options = {"strict": True, "provider": "Aggregator", "data_provider": "Museum"}
    assert counts(muniment.ingest(server.url, "oai", **options)) == {"held_back": 9}
    assert counts(muniment.ingest(server.url, "oai", rights=CC0, **options)) == {"created": 9}
    assert muniment.report("oai")["held_back"] == 0


def test_another_set_is_listed_from_its_beginning(muniment, server):
    server.add("oai:test:map", sets=["maps"])
    server.add("oai:test:print", sets=["prints"])
    muniment.ingest(server.url, "oai", set="maps")
    assert counts(muniment.ingest(server.url, "oai", set="prints")) == {"created": 1, "deleted": 1}
