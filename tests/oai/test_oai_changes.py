"""An incremental harvester misses nothing, whatever happens meanwhile."""

import random
from dataclasses import replace

from muniment.kg.journal.database import Journal
from support.oai_client import Mirror, providing
from support.works import CC0, work


def test_harvesters_keep_up_while_records_come_change_and_go(settings, publish, shift_clock):
    chance = random.Random(6)
    truth = {f"w{n}": ("first", CC0) for n in range(10)}

    def change():
        for id in chance.sample([f"w{n}" for n in range(16)], 4):
            truth[id] = (f"title {chance.random()}", chance.choice([CC0, CC0, ""]))
        del truth[chance.choice(sorted(truth))]
        shift_clock(chance.choice([-3600, -2, 0, 2, 3600]))
        publish(*(work(id, title, rights=rights) for id, (title, rights) in truth.items()))

    change()
    with providing(replace(settings, oai_page_size=6)) as oai:
        for spec in (None, "europeana.valid"):
            mirror = Mirror(set=spec)
            for _ in range(2):
                mirror.update(oai, between_pages=change)
                wanted = {
                    id: t
                    for id, (t, rights) in truth.items()
                    if rights or spec != "europeana.valid"
                }
                assert mirror.update(oai) == wanted
                change()


def test_a_list_has_each_record_once_as_it_is_by_then(settings, publish):
    publish(*(work(id) for id in "abcde"))
    with providing(replace(settings, oai_page_size=2)) as oai:
        first = next(oai.pages())
        publish(work("a", "New"), work("c", "New"), work("e"), work("f"))
        second = oai.ask("ListRecords", resumptionToken=first.token)
    assert [(r.id, r.title) for r in second.records] == [("c", "New"), ("d", None)]
    with providing(settings) as oai:
        last = oai.ask("ListRecords", resumptionToken=second.token)
    assert ([record.id for record in last.records], last.token) == (["e"], "")


def test_a_change_dated_before_it_could_be_seen_is_not_missed(settings, publish, shift_clock):
    publish(work("a"), work("b"))
    shift_clock(100)
    with providing(settings) as oai:
        since = oai.ask("Identify").date
    shift_clock(-5000)
    publish(work("a"), work("b", "Late"))
    with providing(settings) as oai:
        assert list(oai.records(since=since)) == ["b"]
        assert oai.ask("Identify").date >= since


def test_datestamps_tell_when_a_record_changed_and_move_only_then(
    settings, muniment, publish, shift_clock
):
    publish(work("a"), work("b"))
    shift_clock(86400)
    publish(work("a"), work("b", "Changed"))
    shift_clock(86400)
    with providing(settings) as oai:
        before = {id: record.datestamp for id, record in oai.records().items()}
        assert before["a"][:10] < before["b"][:10] < oai.ask("Identify").date[:10]
        assert list(oai.records(until=before["a"][:10])) == ["a"]
        muniment.harvest("art", full=True)
        muniment.rebuild()
    with providing(settings) as oai:
        assert {id: record.datestamp for id, record in oai.records().items()} == before


def test_deletions_outlast_the_dataset(settings, muniment, publish):
    publish(work("a"), work("b"))
    with providing(settings) as oai:
        mirrors = [Mirror(set=spec) for spec in (None, "art", "europeana.valid")]
        assert [len(mirror.update(oai)) for mirror in mirrors] == [2, 2, 2]
        muniment.remove("art")
        assert [mirror.update(oai) for mirror in mirrors] == [{}, {}, {}]
        [gone] = oai.ask(
            "GetRecord", identifier="oai:localhost:art:a", metadataPrefix="edm"
        ).records
        assert (gone.deleted, gone.metadata, gone.sets) == (True, None, ["art", "europeana.valid"])
        publish(work("b", "Back"))
        assert [mirror.update(oai) for mirror in mirrors] == [{"b": "Back"}] * 3


def test_a_new_base_url_changes_every_record_and_no_identifier(settings, publish, shift_clock):
    publish(work("a"))
    shift_clock(100)
    with providing(settings) as oai:
        since = oai.ask("Identify").date
    with providing(replace(settings, base_url="https://localhost/heritage")) as oai:
        [record] = oai.records(prefix="edm", since=since).values()
    assert record.identifier == "oai:localhost:art:a"
    assert record.metadata[0].values() == ["https://localhost/heritage/item/art/a"]


def test_ingest_leaves_the_providers_tables_alone(settings, publish):
    publish(work("a"))
    with Journal(settings.data) as journal:
        assert journal.value("SELECT count(*) FROM oai_items") == 0
