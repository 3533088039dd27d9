from concurrent.futures import ThreadPoolExecutor

import pytest

from muniment.ingest.depositing import Deposit, edm_item
from muniment.ingest.events import Item
from muniment.kg.errors import Conflict, FormatError, UsageError
from muniment.kg.model import Literal, Node
from support.records import edm


def item(key, title):
    cho = Node("#object", "edm:ProvidedCHO", {"dc:title": [Literal(title)]})
    aggregation = Node("#aggregation", "ore:Aggregation", {"edm:aggregatedCHO": [cho.id]})
    return edm_item(key, [cho, aggregation])


def titles(muniment):
    query = "SELECT ?t { ?s <http://purl.org/dc/elements/1.1/title> ?t }"
    return sorted(str(row[0]) for row in muniment.query(query))


@pytest.fixture
def uploads(settings):
    return Deposit(settings, "uploads", "Uploads")


def test_a_record_is_added_replaced_withdrawn_and_added_again(uploads, muniment):
    assert uploads.add(item("one", "Draft")) == "/item/uploads/one"
    uploads.add(item("one", "Final <&>"))
    assert titles(muniment) == ["Final <&>"]
    assert uploads.withdraw("one")
    assert (uploads.find("one"), titles(muniment), muniment.search()["total"]) == (None, [], 0)
    assert not uploads.withdraw("one") and not uploads.withdraw("never")
    uploads.add(item("one", "Final <&>"))
    assert titles(muniment) == ["Final <&>"]


def test_deposits_outlast_harvest_remap_and_rebuild(uploads, muniment, settings):
    uploads.add_all([item("one", "One"), item("two", "Two"), item("three", "Three")])
    uploads.withdraw("three")
    summary = muniment.harvest("uploads", full=True, allow_deletions=True)
    assert (summary.complete, summary.deleted) == (True, 0)
    with (settings.data / "datasets" / "uploads.toml").open("a") as definition:
        definition.write('provider = "Town archive"\n')
    assert muniment.remap("uploads").updated == 2
    muniment.rebuild()
    assert titles(muniment) == ["One", "Two"]
    assert muniment.check() == []


def test_one_bad_item_does_not_stop_the_others(uploads):
    uploads.add(item("kept", "Kept"))
    good, bad = uploads.add_all([item("one", "One"), Item(b"<a/>", "kept", "kept")])
    assert good == "/item/uploads/one"
    assert isinstance(bad, FormatError) and "no record" in str(bad)
    assert uploads.find("kept")


def test_depositors_and_a_harvest_wait_their_turn(uploads, muniment):
    uploads.add(item("first", "First"))
    with ThreadPoolExecutor(5) as pool:
        added = pool.map(lambda n: uploads.add(item(f"n{n}", f"Title {n}")), range(4))
        assert pool.submit(muniment.harvest, "uploads").result().complete
        assert len(set(added)) == 4
    assert len(titles(muniment)) == 5


def test_harvested_and_deposited_datasets_do_not_mix(uploads, muniment, settings, tmp_path):
    (source := tmp_path / "record.xml").write_text(edm(), "utf-8")
    uploads.add(item("one", "One"))
    with pytest.raises(UsageError, match="an ingest would delete"):
        muniment.ingest(source, "uploads")
    muniment.ingest(source, "museum")
    with pytest.raises(Conflict, match="harvested from a source"):
        Deposit(settings, "museum").add(item("two", "Two"))
