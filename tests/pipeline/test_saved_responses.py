import pytest

from support.oai_server import dublin_core, envelope, oai_error
from support.web_server import Answer, WebServer
from support.works import counts, titles


def record(id, title=None):
    header = f"<header><identifier>{id}</identifier></header>"
    return f"<record>{header}<metadata>{dublin_core(title=title or id)}</metadata></record>"


def deletion(id):
    return f'<record><header status="deleted"><identifier>{id}</identifier></header></record>'


def page(*records, asked="", token="", size=""):
    size = size and f' completeListSize="{size}"'
    content = f"{''.join(records)}<resumptionToken{size}>{token}</resumptionToken>"
    body = envelope(f"<ListRecords>{content}</ListRecords>").body
    return body.replace(b"<request>", f"<request {asked}>".encode())


def chain(*, echoes):
    """Three pages. A gap shows either in the tokens they answer, or against their size."""
    return {
        f"{number}.xml": page(
            record(id),
            asked=f'resumptionToken="t{number}"' if echoes and number else "",
            token=f"t{number + 1}" if id != "c" else "",
            size="" if echoes else 3,
        )
        for number, id in enumerate("abc")
    }


@pytest.mark.parametrize("echoes", [True, False])
def test_whole_saved_list_implies_deletions(deliver, echoes):
    deliver({"old.xml": page(record("a"), record("z"))})
    assert counts(deliver(chain(echoes=echoes))) == {"created": 2, "unchanged": 1, "deleted": 1}


@pytest.mark.parametrize("echoes", [True, False])
@pytest.mark.parametrize("lost", ["0.xml", "1.xml", "2.xml"])
def test_saved_list_without_a_page_is_complete_and_deletes_nothing(deliver, echoes, lost):
    pages = chain(echoes=echoes)
    deliver(pages)
    del pages[lost]
    summary = deliver(pages)
    assert counts(summary) == {"unchanged": 2}
    assert "counts as deleted" in summary.notices[-1]


def test_error_saved_in_place_of_a_page_deletes_nothing(deliver):
    deliver({"1.xml": page(record("a")), "2.xml": page(record("b"))})
    summary = deliver({"1.xml": page(record("a")), "2.xml": oai_error("badResumptionToken").body})
    assert counts(summary) == {"unchanged": 1}
    assert "badResumptionToken" in summary.notices[0]


def test_saved_update_implies_deletions_only_with_full(muniment, deliver):
    deliver({"all.xml": page(record("a"), record("b"))})
    assert counts(deliver({"update.xml": page(record("a"), asked='from="2024-01-01"')})) == {
        "unchanged": 1
    }
    assert counts(muniment.harvest("art")) == {"unchanged": 1}
    assert counts(muniment.harvest("art", full=True)) == {"unchanged": 1, "deleted": 1}


def test_folder_of_single_responses_is_a_folder_of_records(deliver):
    responses = {id: envelope(f"<GetRecord>{record(id)}</GetRecord>").body for id in "ab"}
    deliver(responses)
    assert counts(deliver({"a": responses["a"]})) == {"unchanged": 1, "deleted": 1}


def test_deletion_of_a_record_never_seen_counts_once(deliver):
    members = {"1.xml": page(record("a"), deletion("z"))}
    assert counts(deliver(members)) == {"created": 1, "deleted": 1}
    assert counts(deliver(members)) == {"unchanged": 1}


def test_record_changed_then_deleted_then_restored_in_one_run_stays(deliver, data):
    deliver({"1.xml": page(record("a"))})
    summary = deliver({"1.xml": page(record("a", "Changed"), deletion("a"), record("a"))})
    assert counts(summary) == {"updated": 2}
    assert titles(data) == ["a"]


def test_refused_deletions_do_not_block_later_runs(deliver):
    update = 'from="2024-01-01"'
    deliver({"1.xml": page(*map(record, "abcdefgh"))})
    assert not deliver({"1.xml": page(*map(deletion, "abcdefg"), asked=update)}).complete
    assert counts(deliver({"1.xml": page(record("i"), asked=update)})) == {"created": 1}


def test_saved_page_at_a_url_says_that_its_token_is_not_followed(muniment):
    with WebServer(lambda asked: Answer(page(record("a"), token="next"))) as server:
        summary = muniment.ingest(f"{server.origin}/saved.xml", "art")
    assert counts(summary) == {"created": 1}
    assert "saved.xml ends with a resumption token" in summary.notices[0]
    assert "further pages were not fetched" in summary.notices[0]
