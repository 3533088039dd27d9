"""What a second run makes of new, changed, repeated and missing records."""

import threading

import pytest

from muniment import Muniment, MunimentError
from muniment.ingest.processing import Processor
from support.works import (
    BASE,
    counts,
    files,
    fill,
    in_journal,
    numbered,
    place,
    rdf,
    stored,
    timeless,
    titles,
    work,
)


def shared(data):
    return {
        quad.object.value
        for quad in stored(data, graph=f"{BASE}/graph/entities")
        if "example.org/place/" in quad.subject.value
    }


def test_unchanged_records_are_not_mapped_and_add_no_change(deliver, data, monkeypatch):
    members = files("a") | {"more.xml": rdf(work("b"), work("c", rights=""))}
    first = deliver(members)
    changes = in_journal(data, "SELECT count(*) FROM changes")
    monkeypatch.delattr(Processor, "process")
    second = deliver(members)
    assert counts(second) == {"unchanged": 3}
    assert (second.valid, second.findings) == (2, first.findings)
    assert in_journal(data, "SELECT count(*) FROM changes") == changes


def test_same_statements_in_other_bytes_are_unchanged(muniment, deliver):
    deliver(files("a"))
    respaced = rdf("\n\n", work("a"))
    assert counts(deliver({"renamed.xml": respaced})) == {"unchanged": 1}
    assert muniment.source("art", "a") == respaced


def test_changes_and_deletions_leave_the_graph_of_a_fresh_ingest(deliver, data, tmp_path):
    deliver(files("a", "c") | {"b.xml": rdf(work("b", **place()))})
    summary = deliver(files("a", "d") | {"b.xml": rdf(work("b", "Changed", rights=""))})
    assert counts(summary) == {"created": 1, "updated": 1, "unchanged": 1, "deleted": 1}
    Muniment(tmp_path / "fresh").ingest(tmp_path / "art", "art")
    assert timeless(data) == timeless(tmp_path / "fresh")
    assert in_journal(data, "SELECT count(*) FROM sources") == 4  # the deleted one's is kept


def test_deleted_record_can_come_back(deliver, data):
    deliver(files("a", "b"))
    deliver(files("a"))
    assert counts(deliver(files("a", "b"))) == {"created": 1, "unchanged": 1}
    assert titles(data) == ["Work a", "Work b"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (place(), place()),
        (place(latitude="1.50"), place(latitude="1.5")),
        (place(language="nl-BE"), place(language="NL-be")),
    ],
    ids=["same", "number", "tag"],
)
def test_shared_triples_stay_until_the_last_record_goes(muniment, deliver, data, one, other):
    deliver({"a.xml": rdf(work("a", **one))}, "first")
    statements = shared(data)
    assert len(statements) == 3
    deliver({"b.xml": rdf(work("b", **other))}, "second")
    muniment.remove("first")
    assert shared(data) == statements
    assert muniment.check() == []
    deliver(files("b"), "second")
    assert shared(data) == set()


def test_each_triple_lives_in_one_graph(deliver, data):
    for dataset in ("first", "second"):
        deliver({f"{id}.xml": rdf(work(id, **place())) for id in "ab"}, dataset)
    quads = stored(data)
    assert len({quad.triple for quad in quads}) == len(quads)
    assert {quad.graph_name.value.removeprefix(f"{BASE}/graph/") for quad in quads} == {
        *("dataset/first", "dataset/second", "links/first", "links/second"),
        *("entities", "catalog", "vocab"),
    }


def test_invalid_record_is_published_with_its_verdict(deliver, data):
    summary = deliver(files("a") | {"b.xml": rdf(work("b", rights=""))})
    assert (counts(summary), summary.valid) == ({"created": 2}, 1)
    (verdict,) = stored(data, "http://purl.org/dc/terms/conformsTo", f"{BASE}/graph/links/art")
    assert verdict.subject.value == f"{BASE}/item/art/a#aggregation"


def test_strict_holds_back_invalid_records_and_keeps_the_last_good_version(muniment, deliver, data):
    deliver(files("a", "b"), strict=True)
    spoilt = {f"{id}.xml": rdf(work(id, "Spoilt", rights="")) for id in "bc"}
    for _ in range(2):
        assert counts(deliver(files("a") | spoilt, strict=True)) == {"unchanged": 1, "held_back": 2}
        assert titles(data) == ["Work a", "Work b"]
    assert [found["id"] for found in muniment.report("art")["details"]] == ["b", "c"]
    assert counts(deliver(files("a"), strict=True)) == {"unchanged": 1, "deleted": 1}
    assert muniment.report("art")["held_back"] == 0


def test_repeated_id_is_unchanged_if_identical_and_fails_if_not(deliver, data):
    members = {"1.xml": rdf(work("a")), "2.xml": rdf(work("a")), "3.xml": rdf(work("a", "Other"))}
    summary = deliver(members)
    assert counts(summary) == {"created": 1, "unchanged": 1, "failed": 1}
    assert summary.findings[0].rule == "duplicate-id"
    assert "1.xml" in summary.findings[0].message
    assert counts(deliver(members)) == {"unchanged": 2, "failed": 1}
    assert titles(data) == ["Work a"]
    assert counts(deliver(members, id_from="dc:title"))["created"] == 2


def test_deleting_a_large_share_waits_for_the_flag(deliver, data):
    ids = numbered(15)
    deliver(files(*ids))
    stopped = deliver(files(*ids[:9]))
    assert counts(stopped, complete=False) == {"unchanged": 9}
    assert "6 of the dataset's 15" in stopped.error and "--allow-deletions" in stopped.error
    assert len(titles(data)) == 15
    assert counts(deliver(files(*ids[:9]), allow_deletions=True)) == {"unchanged": 9, "deleted": 6}
    assert counts(deliver(files(*ids[:4]))) == {"unchanged": 4, "deleted": 5}


def test_repeating_a_stopped_run_does_not_get_past_the_guard(muniment, deliver):
    deliver(files("a", "b"))
    assert counts(deliver(files(*numbered(30))), complete=False) == {"created": 30}
    assert counts(muniment.harvest("art"), complete=False) == {"unchanged": 30}


def test_keep_missing_adds_and_deletes_nothing(deliver, data):
    deliver(files("a", "b"))
    assert counts(deliver(files("c"), keep_missing=True)) == {"created": 1}
    assert len(titles(data)) == 3


def test_new_default_remaps_only_the_current_records_of_a_stored_file(deliver, data):
    deliver({"old.xml": rdf(work("a"), work("b"))})
    deliver({"new.xml": rdf(work("b", "Newer"))}, keep_missing=True)
    assert counts(deliver(files("c"), keep_missing=True, language="nl")) == {
        "created": 1,
        "updated": 2,
    }
    assert titles(data) == ["Newer", "Work a", "Work c"]


def test_bad_file_is_counted_once_when_a_default_changes(deliver):
    deliver(files("a", "b"))
    assert counts(deliver(files("a") | {"b.xml": b"<broken"}, language="nl")) == {
        "updated": 1,
        "failed": 1,
    }


def test_source_bytes_are_kept_as_sent_even_if_unreadable(muniment, deliver):
    latin = b'<?xml version="1.0" encoding="ISO-8859-1"?>' + rdf(work("a", "Caf")).replace(
        b"Caf", b"Caf\xe9"
    )
    deliver({"a.xml": latin, "b.xml": b"<broken"})
    assert muniment.source("art", "a") == latin
    assert muniment.source("art", "b.xml") == b"<broken"


def test_workers_give_the_same_graph_as_one_process(data, tmp_path, monkeypatch):
    folder = fill(tmp_path / "in", files(*numbered(300)))
    Muniment(tmp_path / "alone").ingest(folder, "art")
    monkeypatch.setattr("muniment.ingest.cores._BYTES_WITHOUT_WORKERS", 0)
    monkeypatch.delattr(Processor, "process")
    assert counts(Muniment(data, workers=2).ingest(folder, "art")) == {"created": 300}
    assert timeless(data) == timeless(tmp_path / "alone")


def test_second_run_on_a_dataset_is_refused_while_the_first_is_at_work(muniment, deliver):
    refusals = []

    def meanwhile(summary, expected):
        with pytest.raises(MunimentError, match="another run") as refusal:
            muniment.remove("art")
        refusals.append(refusal)

    assert counts(deliver(files("a"), progress=meanwhile)) == {"created": 1}
    assert refusals


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_interrupted_run_keeps_its_batches_and_leaves_no_thread(muniment, deliver, monkeypatch):
    def interrupt(summary, expected):
        raise KeyboardInterrupt

    monkeypatch.setattr("muniment.ingest.batches._BATCH_ITEMS", 2)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        deliver(files(*numbered(60)), progress=interrupt)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
    rest = counts(muniment.harvest("art"))
    assert rest["created"] + rest["unchanged"] == 60
